"""Real runs of Algorithm 1 over a grid of η and q."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from psvd import power, theory
from psvd.checks import Array, check_rank
from psvd.driver import conclude
from psvd.factors import GRAM_RESOLVES
from psvd.kernels import compiled, core
from psvd.matrix import Matrix
from psvd.orthogonal import random_start
from psvd.reference import Reference
from psvd.settings import Settings
from psvd.verify import ACCURACY

CONVERGED, OUT_OF_STEPS, FALSE_CONVERGENCE, BREAKDOWN = (
    "converged",
    "out of steps",
    "false convergence",
    "breakdown",
)


class Sweep:
    """`steps[i, j]` and `outcomes[i, j]` are for `qs[i]` and `etas[j]`; 0 and "" until they are run."""

    def __init__(
        self,
        X: Matrix,
        settings: Settings,
        etas: Sequence[float] | Array,
        qs: Sequence[int],
        truth: Reference | None,
    ) -> None:
        check_rank(settings.r, X.shape)
        self.etas, self.qs = np.array(etas, dtype=float), list(qs)
        if not (
            self.etas.ndim == 1
            and self.etas.size
            and self.qs
            and np.all(np.isfinite(self.etas) & (self.etas > 0))
        ):
            raise ValueError("A sweep needs at least one q and one eta, and every eta finite and above 0.")
        self.steps = np.zeros((len(self.qs), len(self.etas)), dtype=np.int64)
        self.outcomes = np.full(self.steps.shape, "", dtype=object)
        self.X, self._truth = X, truth
        self._rows = [replace(settings, q=q) for q in self.qs]
        self._start = random_start(min(X.shape), settings.r, settings.seed)
        self._work = self._run()

    @property
    def progress(self) -> float:
        return float(np.mean(self.outcomes != ""))

    def advance(self) -> bool:
        """Do a little more of the work, and say whether any was left."""
        return next(self._work, False)

    def _run(self) -> Iterator[bool]:
        n, r = self._start.shape
        for row, settings in enumerate(self._rows):
            if compiled and n <= power.SMALL:
                batch = max(1, int(2e8 / (n * n * r * settings.itmax)))
                for first in range(0, len(self.etas), batch):
                    self._run_compiled(row, slice(first, first + batch))
                    yield True
            else:
                for column in range(len(self.etas)):
                    yield from self._run_stepwise(row, column)

    def _run_compiled(self, row: int, cells: slice) -> None:
        settings, etas = self._rows[row], self.etas[cells]
        Ws = np.repeat(self._start.T[None], len(etas), axis=0)
        steps, delta = np.empty(len(etas), dtype=np.int64), np.empty(len(etas))
        Gs = power.gain_matrices(self.X.tall, etas, settings.q)
        core.iterate_each(Gs, Ws, float(settings.tol), int(settings.itmax), steps, delta)
        self._judge(row, cells, Ws, steps, delta)

    def _run_stepwise(self, row: int, column: int) -> Iterator[bool]:
        settings = self._rows[row]
        G = power.Gain(self.X.tall, self.etas[column], settings.q)
        for t, step in enumerate(power.iterate(G, self._start), start=1):
            if step.delta <= settings.tol or t == settings.itmax:
                break
            yield True
        self._judge(row, slice(column, column + 1), step.W.T[None], np.array([t]), np.array([step.delta]))
        yield True

    def _judge(self, row: int, cells: slice, Ws: Array, steps: np.ndarray, delta: Array) -> None:
        settings, etas = self._rows[row], self.etas[cells]
        stopped = delta <= settings.tol
        outcomes = np.where(stopped, FALSE_CONVERGENCE, OUT_OF_STEPS).astype(object)
        outcomes[self._are_right(settings, Ws, stopped)] = CONVERGED
        if self._truth is not None and not stopped.all():
            s, r = self._truth.s[: settings.r + 1], settings.r
            noise = theory.rounding_noise(s[:r], etas[:, None], settings.q)[:, -1]
            ratio = theory.pair_ratios(s, etas[:, None], settings.q).max(axis=1, initial=0)
            overdue = (steps > theory.expected_steps(ratio, settings.tol)) | ((noise > 0.1) & (steps >= 10))
            outcomes[~stopped & overdue & (noise > np.sqrt(delta) / 100)] = BREAKDOWN
        self.steps[row, cells], self.outcomes[row, cells] = steps, outcomes

    def _are_right(self, settings: Settings, Ws: Array, stopped: np.ndarray) -> np.ndarray:
        X, truth = self.X, self._truth
        if truth is not None and truth.s[settings.r - 1] > GRAM_RESOLVES * truth.s[0]:
            s = np.sqrt(np.maximum(np.sum((Ws @ X.tall.gram()) * Ws, axis=2), 0)) * X.unit
            return stopped & (truth.errors(np.sort(s)[:, ::-1]).max(axis=1) <= ACCURACY)
        still = np.zeros((1, settings.r))  # the full check, which is slower but also sees zero values
        return np.array(
            [met and conclude(X, settings, W.T, still).converged for W, met in zip(Ws, stopped, strict=True)]
        )
