"""Runs that remember their steps, so that changing itmax or replaying them repeats next to no work."""

import time
from dataclasses import asdict, replace

import numpy as np

from psvd.checks import Array
from psvd.matrix import Matrix
from psvd.result import SVDResult
from psvd.settings import Settings
from psvd.solvers import power
from psvd.solvers.adapters import conclude
from psvd.solvers.driver import Run
from psvd.solvers.orthogonal import random_start
from psvd.tuning.draft import Basis, Draft

FRAME_BYTES = 24e6  # roughly the most that the kept copies of W take in 2000 steps
DOUBLINGS = 9  # about how often the gap between kept copies doubles in those steps
MOST_DENSITY = 64


class PowerRecording:
    """Algorithm 1 for any itmax: a lower one is a prefix of the run, and a higher one resumes it.

    δ is kept for every step. W is kept for each of the first steps, then for every 2nd, every 4th
    and so on, so memory grows with the logarithm of the length. A W in between is replayed.
    """

    def __init__(
        self, X: Matrix, settings: Settings, G: power.Gain | None = None, most_density: int = MOST_DENSITY
    ) -> None:
        self.X = X
        self.settings = settings
        self._G = G or power.Gain(X.tall, settings.eta, settings.q)
        start = random_start(X.tall.shape[1], settings.r, settings.seed)
        self._frames = {0: start}  # the kept copies of W, by step
        self._last = (0, start)  # the latest step, and its W
        self._deltas = np.empty((0, settings.r))
        self._clock = {0: 0.0}  # seconds spent by each step at which work paused
        # This many copies are kept between one doubling of the gap and the next.
        self._density = int(np.clip(FRAME_BYTES / (DOUBLINGS * start.nbytes), 1, most_density))

    def at_rank(self, r: int) -> "PowerRecording":
        """Start the same run at another r, without forming G again."""
        return PowerRecording(self.X, replace(self.settings, r=r), self._G)

    @property
    def nbytes(self) -> int:
        G = 0 if self._G.matrix is None else self._G.matrix.nbytes
        return G + (len(self._frames) + 1) * self._frames[0].nbytes + self._deltas.nbytes

    def deltas(self, itmax: int) -> Array:
        return self._deltas[:itmax]

    def delta(self, itmax: int) -> Array:
        return self.deltas(itmax).sum(axis=1)

    def reaches(self, itmax: int) -> bool:
        """Whether a run with that itmax has no step left to take."""
        deltas = self._deltas
        has_stopped = len(deltas) > 0 and power.stop_rule_met(deltas[-1].sum(), self.settings.tol)
        return bool(has_stopped or len(deltas) >= itmax)

    def advance(self, itmax: int, seconds: float) -> None:
        """Work towards itmax for about that long. One thread may advance while others read."""
        start = time.perf_counter()
        spent = self._clock[len(self._deltas)]
        while not self.reaches(itmax):
            t = len(self._deltas)
            to_next_copy = self._stride(t) - t % self._stride(t)
            count = min(to_next_copy, itmax - t) if self._G.is_small else 1
            W, deltas = power.advance(self._G, self._last[1], count, self.settings.tol)
            t += len(deltas)
            if t % self._stride(t) == 0:
                self._frames = self._frames | {t: W}
            self._last = (t, W)  # before the δ, which is what tells another thread that the step is there
            self._deltas = np.concatenate([self._deltas, deltas])
            if time.perf_counter() - start > seconds:
                break
        self._clock = {len(self._deltas): spent + time.perf_counter() - start} | self._clock

    def seconds(self, itmax: int) -> float:
        steps, times = zip(*sorted(self._clock.items()), strict=True)
        return float(np.interp(itmax, steps, times))

    def _stride(self, t: int) -> int:
        """Return the gap between kept copies at step t: the largest power of two within t / density."""
        return 1 << max(0, (t // self._density).bit_length() - 1)

    def W(self, t: int) -> Array:
        last, W = self._last
        if t == last:
            return W
        kept = max(step for step in self._frames if step <= t)
        if kept == t:
            return self._frames[t]
        return power.advance(self._G, self._frames[kept], t - kept, tol=-1)[0]  # no δ is below this tol

    def frames(self, itmax: int) -> dict[int, Array]:
        """Return the kept W by step, from the start to the last step."""
        last = len(self.deltas(itmax))
        return {t: W for t, W in self._frames.items() if t < last} | {last: self.W(last)}

    def draft(self, itmax: int) -> Draft:
        """Return the run as far as it has come towards that itmax, unverified."""
        running = not self.reaches(itmax)
        deltas = self.deltas(itmax)
        return Draft(replace(self.settings, itmax=itmax), deltas, Basis(self.X, self.W(len(deltas))), running)

    def result(self, itmax: int) -> SVDResult:
        deltas = self.deltas(itmax)
        return conclude(self.X, replace(self.settings, itmax=itmax), self.W(len(deltas)), deltas)


class KrylovRecording:
    """The Krylov method behind the same interface. It always runs to its own end, whatever itmax is."""

    def __init__(self, X: Matrix, settings: Settings) -> None:
        self.X = X
        self.settings = settings
        self._state: Run | SVDResult = Run(X, **asdict(settings))
        self._deltas = np.empty((0, settings.r))
        self._seconds = 0.0
        self.nbytes = 4 * 8 * sum(X.shape) * settings.r  # an estimate that covers the basis

    def at_rank(self, r: int) -> "KrylovRecording":
        return KrylovRecording(self.X, replace(self.settings, r=r))

    def deltas(self, itmax: int) -> Array:
        return self._deltas

    def delta(self, itmax: int) -> Array:
        return self._deltas.max(axis=1)

    def reaches(self, itmax: int) -> bool:
        state = self._state
        return isinstance(state, SVDResult) or (state.finished and len(self._deltas) == state.n_iter)

    def advance(self, itmax: int, seconds: float) -> None:
        start = time.perf_counter()
        while isinstance(run := self._state, Run) and not run.finished:
            self._deltas = np.vstack([self._deltas, next(run).deltas])
            if time.perf_counter() - start > seconds:
                break
        self._seconds += time.perf_counter() - start

    def seconds(self, itmax: int) -> float:
        return self._seconds

    def draft(self, itmax: int) -> Draft:
        state = self._state
        W = state.W if isinstance(state, Run) else self._shorter_vectors(state)
        return Draft(self.settings, self._deltas, Basis(self.X, W), running=not self.reaches(itmax))

    def _shorter_vectors(self, result: SVDResult) -> Array:
        return result.U if self.X.is_wide else result.Vt.T

    def result(self, itmax: int) -> SVDResult:
        """Make the pass over X. Once the run has ended, its result takes the place of its basis."""
        state = self._state
        if isinstance(state, SVDResult):
            return state
        start = time.perf_counter()
        result = state.result()
        if state.finished:
            self._state = result
            self._seconds += time.perf_counter() - start
        return result


Recording = PowerRecording | KrylovRecording


def record(X: Matrix, settings: Settings) -> Recording:
    """Start a recording of the run that the settings describe. It takes no step until it is advanced."""
    return PowerRecording(X, settings) if settings.method == "power" else KrylovRecording(X, settings)


def whole_draft(X: Matrix, settings: Settings, seconds: float) -> Draft:
    """Run for up to that long, for a caller who wants only the end. Few copies of W make it quicker."""
    is_power = settings.method == "power"
    recording = PowerRecording(X, settings, most_density=1) if is_power else KrylovRecording(X, settings)
    recording.advance(settings.itmax, seconds)
    return recording.draft(settings.itmax)
