"""Drafts of the sidebar's run at other positions of one slider, each for as little work as will do."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from dashboard.compute import study as studies
from dashboard.compute import work
from dashboard.compute.study import Study
from psvd.settings import Settings
from psvd.tuning.draft import Draft
from psvd.tuning.recording import Recording, whole_draft

WORK_SECONDS = 0.06  # the solver's share of each answer to a drag
LIGHT_SECONDS = 0.3  # time enough for any whole run on light data
LEAD = 1.25  # a wider run is begun while the hand is still this far short of the last one's r


class Drafts:
    """`work_towards` does a slice of work for the value in hand. `at` gives what is known of any value."""

    def __init__(self, study: Study, settings: Settings, slider: str, most: float) -> None:
        self.study = study
        self.settings = settings
        self.slider = slider
        self.most = most  # the slider's highest value
        self._in_hand: Draft | None = None  # of the run that `work_towards` advances
        self._widest = self._draft_of(studies.widest_recording(study, settings)) if slider == "r" else None

    def _with(self, value: Any) -> Settings:
        return replace(self.settings, **{self.slider: value})

    def _draft_of(self, recording: Recording | None) -> Draft | None:
        if recording is None or not len(recording.deltas(self.settings.itmax)):
            return None
        with work.turn(studies.run_key(self.study, recording.settings), self.study.heavy):
            return recording.draft(self.settings.itmax)

    def work_towards(self, value: Any) -> None:
        settings, widest = self._with(value), self._widest
        if widest and value <= widest.settings.r:
            if not widest.running:
                return
            settings = widest.settings
        elif widest:
            # Run ahead of the hand, so that one run serves many positions.
            r = 2 * widest.settings.r
            while r < LEAD * value:
                r *= 2
            settings = self._with(int(min(r, self.most)))
        recording = self._run if self.slider == "itmax" else studies.started(self.study, settings)
        studies.advance(self.study, recording, settings.itmax, WORK_SECONDS)
        if self.slider == "itmax":
            return
        draft = self._draft_of(recording)
        if draft and widest and draft.running and settings.r > widest.settings.r:
            draft = draft.keeping(widest)
        self._in_hand = draft

    def is_served(self, value: Any) -> bool:
        """Whether `at` has this value, and the hand could be there with no call for other work."""
        if not self.study.heavy:
            return True
        if self.slider == "itmax":
            return self._run.reaches(value)
        if self.slider != "r":
            return False
        computed = self._widest.settings.r if self._widest else 0
        ahead = self._in_hand.settings.r if self._in_hand else 0
        return value <= computed or min(LEAD * value, self.most) <= ahead

    @cached_property
    def _run(self) -> Recording:
        return studies.started(self.study, self.settings)

    def at(self, value: Any, *, unfinished: bool = False) -> Draft | None:
        """Return None if it would take real work. `unfinished` also allows a run that is short of itmax."""
        if self.slider == "itmax":
            if not self.study.heavy:
                studies.advance(self.study, self._run, value, LIGHT_SECONDS)
            return self._run.draft(value) if unfinished or self._run.reaches(value) else None
        if self.slider == "r":
            wide_enough = [
                draft for draft in (self._widest, self._in_hand) if draft and value <= draft.settings.r
            ]
            if wide_enough:
                return min(wide_enough, key=lambda draft: (draft.running, -len(draft.deltas))).narrowed(value)
        elif self._in_hand and self._in_hand.settings == self._with(value):
            return self._in_hand
        if self.study.heavy:
            return None
        # These runs are not kept: a hundred of them would push other visitors' runs out of the cache.
        work.stop_if_outdated()
        return whole_draft(self.study.matrix, self._with(value), LIGHT_SECONDS)
