"""Run the sidebar's settings under one line that says how it went, and offers what would help."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.components import signals, sliders
from dashboard.components.charts import Frame
from dashboard.compute import work
from dashboard.compute.study import Solution, Study, solve
from dashboard.views import drag, judgement, trail
from dashboard.views.judgement import Judgement
from dashboard.visitor import link, state
from psvd.checks import Array
from psvd.result import Diagnosis
from psvd.tuning.recording import Recording

REDRAW_SECONDS = 0.12
SHARED_REDRAW_SECONDS = 1.0  # drawing a run as it goes takes time from other visitors' runs
SYMBOLS = {"eta": "η"}
# The browser shows this in the verdict's place from the moment that a slider moves; see style.css.
CHECKING = '<p class="psvd-checking">Checking against X when the slider rests…</p>'

Watch = Callable[[Array, Array, bool], object]  # δ, δ per column, and whether the run goes on


class Verdict:
    """Make it where the line belongs, lay out the page, and then call `solve`.

    If it is `about_picture`, it waits for `about_components`, `about_copy` or `conclude`, and takes one
    quiet line when all is well.
    """

    def __init__(self, study: Study, *, about_picture: bool = False) -> None:
        self.study = study
        self.about_picture = about_picture
        self.hand = sliders.hand("solver")
        self.trail = trail.of(study)
        self.trail.note_change(study, state.settings(), self.hand)
        self.unjudged: Solution | None = None
        state.session.pop("open_verdict", None)  # that of a run which was cut short
        with st.container(key="verdict"):
            self.progress = st.container(key="checking").empty()
            self.progress.html(CHECKING)
            self.bar = st.container(key="outcome", horizontal=True, vertical_alignment="center")

    def solve(
        self,
        *,
        watch: Watch = lambda *_: None,
        sketchers: drag.Sketchers | None = None,
        stills: Mapping[str, Frame] | None = None,
    ) -> Solution:
        """During a drag this sends the frames of `sketchers`, and as a rule does not return."""
        settings, due = state.settings(), 0.0
        if self.hand.dragged:
            drag.answer(self.study, self.hand, sketchers or {}, stills or {})

        def show_progress(recording: Recording) -> None:
            nonlocal due
            running, delta = not recording.reaches(settings.itmax), recording.delta(settings.itmax)
            is_due = time.monotonic() >= due if running else self.study.heavy
            if len(delta) and is_due:
                so_far = f"Running: step {len(delta)}, at {delta[-1]:.1e}."
                words = so_far if running else "Checking the result against X…"
                self.progress.info(words, icon=":material/hourglass_top:")
                watch(delta, recording.deltas(settings.itmax), running)
                due = time.monotonic() + (SHARED_REDRAW_SECONDS if work.CORES.shared else REDRAW_SECONDS)

        solution = self.unjudged = solve(self.study, settings, show_progress)
        result = solution.pca.svd
        self.trail.last = (settings, result.delta)
        watch(result.delta, result.deltas, False)
        if due:
            self.progress.html(CHECKING)
        if self.about_picture:
            state.session["open_verdict"] = self
        else:
            self.conclude()
        return solution

    def conclude(self, judge: Callable[[Solution], Judgement] | None = None) -> None:
        """Draw the verdict, unless it is there already. By default it is on the whole run."""
        solution, self.unjudged = self.unjudged, None
        state.session.pop("open_verdict", None)
        if solution is None:
            return
        result = solution.pca.svd
        found = judge(solution) if judge else judgement.of_run(result)
        if found.all_is_well and self.about_picture:
            self.bar.caption(f":green[:material/check_circle:] {found.words.replace('**', '')}")
        elif result.diagnosis is None:
            self.bar.success(found.words, icon=":material/check_circle:")
        elif found.level == "close enough":
            self.bar.info(found.words, icon=":material/check:")
            self._offer_help(result.diagnosis, urgent=False)
        else:
            self.bar.warning(found.words, icon=":material/warning:")
            self._offer_help(result.diagnosis, urgent=True)

    def show_now(self) -> None:
        """Show the verdict in place of "checking" at once, on a page that goes on working for long."""
        signals.verified()

    def _offer_help(self, diagnosis: Diagnosis, *, urgent: bool) -> None:
        if remedy := within_reach(diagnosis):
            self.bar.button(_label(remedy), key="remedy", on_click=state.change, kwargs=remedy)
        if state.session["method"] == "power" and diagnosis.cause != "scale":
            look: dict[str, Any] = {"key": "exact", "type": "primary" if urgent else "secondary"}
            self.bar.button("Exact answer", on_click=state.change, kwargs={"method": "krylov"}, **look)


def about_components(drawn: Sequence[int]) -> None:
    """Say that the view draws just these components, counted from 0."""
    if verdict := state.session.get("open_verdict"):
        verdict.conclude(lambda solution: judgement.of_components(solution.pca.svd, drawn))


def about_copy(rank: int) -> None:
    """Say that the view draws the copy of that rank."""
    if verdict := state.session.get("open_verdict"):
        verdict.conclude(lambda solution: judgement.of_copy(solution, rank))


def about_exact(exact: Solution, why: str) -> None:
    """Say that the view draws from this run of the exact method, and not from the sidebar's."""
    if verdict := state.session.get("open_verdict"):
        verdict.unjudged = exact
        found = judgement.of_run(exact.pca.svd)
        verdict.conclude(lambda _: replace(found, words=f"{why} {found.words}"))


def within_reach(diagnosis: Diagnosis) -> dict[str, Any]:
    """Return the remedy as changes to the sidebar, or nothing if the sidebar cannot express all of it."""
    if diagnosis.cause == "scale":
        return {"prep": "standardised"}
    remedy = diagnosis.remedy
    is_expressible = (
        "method" not in remedy
        and remedy.get("itmax", 0) <= (link.MAX_ITMAX if state.session["method"] == "power" else 0)
        and remedy.get("q", 0) <= link.MAX_Q
        and remedy.get("tol", link.TOLERANCES[0]) in link.TOLERANCES
    )
    return remedy if is_expressible else {}


def _label(remedy: dict[str, Any]) -> str:
    if "prep" in remedy:
        return "Standardise"
    return "Set " + ", ".join(f"{SYMBOLS.get(name, name)} = {value:g}" for name, value in remedy.items())
