"""The prepared matrix and the run that the sidebar describes, each computed once."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import TypeVar

from dashboard.compute import loading, work
from dashboard.compute.sharing import Store
from dashboard.visitor import state
from dashboard.visitor.source import Loaded
from psvd import Dataset, PCAResult, prepare, reconstruction_rate
from psvd.analysis import approximation
from psvd.matrix import Matrix
from psvd.settings import Settings
from psvd.solvers.reference import Reference, reference
from psvd.tuning.recording import Recording, record

T = TypeVar("T")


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
    def store(self) -> Store:
        return _store_for(self.loaded)

    @property
    def nbytes(self) -> int:
        tall = self.matrix.tall
        return self.matrix.nbytes + (tall.gram().nbytes if tall.has_gram else 0)

    def once(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Compute something of this study once, and keep it among the results."""
        return work.once(self.store.results, (self.key, key), compute, heavy=self.heavy)

    def largest_entry(self) -> float:
        return self.once("largest", lambda: approximation.largest_entry(self.data.X, **self.preparation))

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
    return m * n > 200_000 or min(m, n) > 64


def _store_for(loaded: Loaded) -> Store:
    return work.PUBLIC if loaded.source.is_public else work.private_store()


def current() -> Study:
    loaded = loading.loaded()
    assert loaded is not None, "app.py asks for the data before it runs a page that needs it"
    return study_of(loaded, state.session["prep"], state.session["max"])


def study_of(loaded: Loaded, prep: str, divide_by_max: bool = False) -> Study:
    preparation = {"center": prep != "raw", "scale": prep == "standardised", "divide_by_max": divide_by_max}
    key, heavy = f"{loaded.source.key} {prep} {divide_by_max}", _is_heavy(loaded.data)

    def build() -> Study:
        with work.progress("Forming XᵀX and the reference, once for this data") as show:
            tell = show if heavy else lambda share: None
            tell(0)
            matrix = prepare(loaded.data.X, **preparation)
            if matrix.tall.gram_fits:
                matrix.tall.gram(lambda share: tell(0.85 * share))
            return Study(loaded, preparation, key, matrix, reference(matrix))

    return work.once(_store_for(loaded).data, key, build, heavy=heavy)


def recording_of(
    study: Study, settings: Settings, watch: Callable[[Recording], object] | None = None
) -> Recording:
    """Return the run, taken as far as itmax. `watch` sees it after each slice of work."""
    runs, key = study.store.runs, (study.key, replace(settings, itmax=1))
    recording = work.once(runs, key, lambda: record(study.matrix, settings), heavy=study.heavy)
    while not recording.reaches(settings.itmax):
        with work.turn(key, study.heavy):
            recording.advance(settings.itmax, work.SLICE_SECONDS)
            runs.put(key, recording)
        if watch:
            watch(recording)
    return recording


def solve(study: Study, settings: Settings, watch: Callable[[Recording], object] | None = None) -> Solution:
    if (outcome := study.store.results.get((study.key, settings))) is None:
        recording = recording_of(study, settings, watch)
        steps = len(recording.deltas(settings.itmax))
        # Every itmax beyond the step at which the run stopped gives the same result.
        outcome = study.once(
            replace(settings, itmax=steps),
            lambda: _Outcome(PCAResult.of(study.matrix, recording.result(steps)), recording.seconds(steps)),
        )
    return Solution(study, settings, outcome.pca, outcome.seconds)
