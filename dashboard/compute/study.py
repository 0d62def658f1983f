"""The prepared matrix and the run that the sidebar describes, each computed once."""

import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import TypeVar

from dashboard.compute import loading, work
from dashboard.compute.sharing import PrivateStore, Store
from dashboard.visitor import state
from dashboard.visitor.source import Loaded
from psvd import Dataset, PCAResult, prepare, reconstruction_rate
from psvd.matrix import Matrix
from psvd.settings import Settings
from psvd.solvers.reference import Reference, reference
from psvd.tuning.recording import Recording, record

T = TypeVar("T")

# Up to these sizes a whole run takes milliseconds, and does not queue with the heavy work.
LIGHT_CELLS = 200_000
LIGHT_SIDE = 64


@dataclass(frozen=True, eq=False)
class Study:
    """One data set under one preparation."""

    loaded: Loaded
    preparation: dict[str, bool]  # the arguments of psvd.prepare
    key: str
    matrix: Matrix
    reference: Reference | None

    @property
    def data(self) -> Dataset:
        return self.loaded.data

    @property
    def heavy(self) -> bool:
        return _is_heavy(self.data)

    @property
    def store(self) -> Store | PrivateStore:
        return _store_for(self.loaded)

    @property
    def nbytes(self) -> int:
        tall = self.matrix.tall
        return self.matrix.nbytes + (tall.gram().nbytes if tall.has_gram else 0)

    def once(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Compute something of this study once, and keep it among the results."""
        return work.once(self.store.results, (self.key, key), compute, heavy=self.heavy)

    def rate(self, s: object) -> float | None:
        return None if self.reference is None else reconstruction_rate(s, self.reference.s)


@dataclass(frozen=True, eq=False)
class Solution:
    study: Study
    settings: Settings
    pca: PCAResult
    seconds: float

    def once(self, name: Hashable, compute: Callable[[], T]) -> T:
        return self.study.once((self.settings, name), compute)


@dataclass(frozen=True, eq=False)
class _Outcome:
    """What is cached of a solution. It must not hold on to the study, which has a cache of its own."""

    pca: PCAResult
    seconds: float

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in (self.pca.scores, *self.pca.svd, self.pca.svd.deltas))


def _is_heavy(data: Dataset) -> bool:
    m, n = data.X.shape
    return m * n > LIGHT_CELLS or min(m, n) > LIGHT_SIDE


def _store_for(loaded: Loaded) -> Store | PrivateStore:
    return work.PUBLIC if loaded.source.is_public else work.private_store()


def current() -> Study:
    loaded = loading.loaded()
    assert loaded is not None, "app.py asks for the data before it runs a page that needs it"
    return study_of(loaded, state.session["prep"], state.session["max"])


def would_take_long(loaded: Loaded) -> bool:
    """Whether `current` has heavy work to do for this data."""
    key = _study_key(loaded, state.session["prep"], state.session["max"])
    return _is_heavy(loaded.data) and _store_for(loaded).data.get(key) is None


def _study_key(loaded: Loaded, prep: str, divide_by_max: bool) -> str:
    return f"{loaded.source.key} {prep} {divide_by_max}"


def study_of(loaded: Loaded, prep: str, divide_by_max: bool = False) -> Study:
    preparation = {"center": prep != "raw", "scale": prep == "standardised", "divide_by_max": divide_by_max}
    key = _study_key(loaded, prep, divide_by_max)
    heavy = _is_heavy(loaded.data)

    def build() -> Study:
        with work.progress("Forming XᵀX and the reference, once for this data") as show:
            tell = show if heavy else lambda share: None
            tell(0)
            matrix = prepare(loaded.data.X, names=loaded.data.columns, **preparation)
            if matrix.tall.gram_fits:
                matrix.tall.gram(lambda share: tell(0.85 * share))
            return Study(loaded, preparation, key, matrix, reference(matrix))

    return work.once(_store_for(loaded).data, key, build, heavy=heavy)


def run_key(study: Study, settings: Settings) -> Hashable:
    return study.key, replace(settings, itmax=1)  # one recording serves every itmax


def _family_key(study: Study, settings: Settings) -> Hashable:
    return study.key, "widest", replace(settings, itmax=1, r=1)


def widest_recording(study: Study, settings: Settings) -> Recording | None:
    """Return the run with the highest r of those that were taken to the end with the other settings."""
    runs = study.store.runs
    r = runs.get(_family_key(study, settings))
    return None if r is None else runs.get(run_key(study, replace(settings, r=r)))


def started(study: Study, settings: Settings) -> Recording:
    """Return the run as far as anyone has taken it."""

    def start() -> Recording:
        sibling = widest_recording(study, settings)
        return sibling.at_rank(settings.r) if sibling else record(study.matrix, settings)

    return work.once(study.store.runs, run_key(study, settings), start, heavy=study.heavy)


def advance(study: Study, recording: Recording, itmax: int, seconds: float) -> None:
    """Take one turn of work on the run, unless it has come that far."""
    if not recording.reaches(itmax):
        key = run_key(study, recording.settings)
        with work.turn(key, study.heavy):
            recording.advance(itmax, seconds)
            study.store.runs.put(key, recording)


def recording_of(study: Study, settings: Settings) -> Recording:
    """Return the run, taken as far as itmax."""
    recording = started(study, settings)
    while not recording.reaches(settings.itmax):
        advance(study, recording, settings.itmax, work.SLICE_SECONDS)
    return recording


def solve(study: Study, settings: Settings, watch: Callable[[Recording], object] | None = None) -> Solution:
    """`watch` sees the run between turns of work, and once more before the pass over X."""
    if (outcome := study.store.results.get((study.key, settings))) is None:
        recording = started(study, settings)
        while (outcome := _known_outcome(study, recording, settings.itmax)) is None:
            with work.turn(run_key(study, settings), study.heavy):
                if outcome := _take_turn(study, recording, settings.itmax, watch):
                    break
            if watch:
                watch(recording)
        widest = widest_recording(study, settings)
        if widest is None or widest.settings.r < settings.r:
            study.store.runs.put(_family_key(study, settings), settings.r)
    return Solution(study, settings, outcome.pca.with_data(study.data), outcome.seconds)


def _outcome_key(study: Study, recording: Recording, itmax: int) -> Hashable:
    """Every itmax beyond the step at which the run stopped gives the same result."""
    return study.key, replace(recording.settings, itmax=len(recording.deltas(itmax)))


def _known_outcome(study: Study, recording: Recording, itmax: int) -> _Outcome | None:
    return (
        study.store.results.get(_outcome_key(study, recording, itmax)) if recording.reaches(itmax) else None
    )


def _take_turn(
    study: Study, recording: Recording, itmax: int, watch: Callable[[Recording], object] | None
) -> _Outcome | None:
    """Advance the run. If it ends, verify it in the same turn, rather than join the queue again."""
    deadline = time.monotonic() + (work.SHARED_TURN_SECONDS if work.CORES.shared else work.SLICE_SECONDS)
    while not recording.reaches(itmax):
        if time.monotonic() >= deadline:
            return None
        work.stop_if_outdated()
        recording.advance(itmax, work.SLICE_SECONDS)
        study.store.runs.put(run_key(study, recording.settings), recording)
    if outcome := _known_outcome(study, recording, itmax):  # another visitor got there first
        return outcome
    if watch:
        watch(recording)
    steps = len(recording.deltas(itmax))
    outcome = _Outcome(PCAResult.of(study.matrix, recording.result(steps)), recording.seconds(steps))
    study.store.results.put(_outcome_key(study, recording, itmax), outcome)
    return outcome
