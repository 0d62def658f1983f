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

FRAME_BYTES = 24e6  # roughly the most that the kept copies of W take in 2000 steps


class PowerRecording:
    """Algorithm 1 for any itmax: a lower one is a prefix of the run, and a higher one resumes it.

    δ is kept for every step. W is kept for each of the first steps, then for every 2nd, every 4th
    and so on, so memory grows with the logarithm of the length. A W in between is replayed.
    """

    def __init__(self, X: Matrix, settings: Settings) -> None:
        self.X, self.settings = X, settings
        self._G = power.Gain(X.tall, settings.eta, settings.q)
        start = random_start(X.tall.shape[1], settings.r, settings.seed)
        self._frames, self._last = {0: start}, (0, start)
        self._deltas = np.empty((0, settings.r))
        self._clock = {0: 0.0}  # seconds spent by each step at which work paused
        self._density = int(np.clip(FRAME_BYTES / (9 * start.nbytes), 1, 64))

    @property
    def nbytes(self) -> int:
        G = 0 if self._G.matrix is None else self._G.matrix.nbytes
        return G + (len(self._frames) + 1) * self._frames[0].nbytes + self._deltas.nbytes

    def deltas(self, itmax: int) -> Array:
        return self._deltas[:itmax]

    def delta(self, itmax: int) -> Array:
        return self.deltas(itmax).sum(axis=1)

    def reaches(self, itmax: int) -> bool:
        deltas = self._deltas
        return len(deltas) >= itmax or (len(deltas) > 0 and deltas[-1].sum() <= self.settings.tol)

    def advance(self, itmax: int, seconds: float) -> None:
        """Work towards itmax for about that long. One thread may advance while others read."""
        start, spent = time.perf_counter(), self._clock[len(self._deltas)]
        while not self.reaches(itmax):
            t = len(self._deltas)
            count = min(self._stride(t) - t % self._stride(t), itmax - t) if self._G.is_small else 1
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
        return 1 << max(0, (t // self._density).bit_length() - 1)

    def W(self, t: int) -> Array:
        last, W = self._last
        if t == last:
            return W
        kept = max(step for step in self._frames if step <= t)
        return self._frames[t] if kept == t else power.advance(self._G, self._frames[kept], t - kept, -1)[0]

    def frames(self, itmax: int) -> dict[int, Array]:
        """Return the kept W by step, from the start to the last step."""
        last = len(self.deltas(itmax))
        return {t: W for t, W in self._frames.items() if t < last} | {last: self.W(last)}

    def result(self, itmax: int) -> SVDResult:
        deltas = self.deltas(itmax)
        return conclude(self.X, replace(self.settings, itmax=itmax), self.W(len(deltas)), deltas)


class KrylovRecording:
    """The Krylov method behind the same interface. It always runs to its own end."""

    def __init__(self, X: Matrix, settings: Settings) -> None:
        self._state: Run | SVDResult = Run(X, **asdict(settings))
        self._deltas = np.empty((0, settings.r))
        self._seconds = 0.0
        self.nbytes = 4 * 8 * sum(X.shape) * settings.r  # an estimate that covers the basis

    def deltas(self, itmax: int) -> Array:
        return self._deltas

    def delta(self, itmax: int) -> Array:
        return self._deltas.max(axis=1)

    def reaches(self, itmax: int) -> bool:
        return isinstance(self._state, SVDResult)

    def advance(self, itmax: int, seconds: float) -> None:
        start = time.perf_counter()
        while isinstance(run := self._state, Run):
            if run.finished:
                self._state = result = run.result()
                self.nbytes = result.U.nbytes + result.Vt.nbytes
            else:
                self._deltas = np.vstack([self._deltas, next(run).deltas])
            if time.perf_counter() - start > seconds:
                break
        self._seconds += time.perf_counter() - start

    def seconds(self, itmax: int) -> float:
        return self._seconds

    def result(self, itmax: int) -> SVDResult:
        return self._state if isinstance(self._state, SVDResult) else self._state.result()


Recording = PowerRecording | KrylovRecording


def record(X: Matrix, settings: Settings) -> Recording:
    return PowerRecording(X, settings) if settings.method == "power" else KrylovRecording(X, settings)
