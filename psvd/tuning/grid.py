"""Real runs of Algorithm 1 over a grid of η and q."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from psvd.checks import Array, check_rank, check_whole
from psvd.kernels import compiled, core
from psvd.matrix import Matrix, prepare
from psvd.settings import MAX_Q, Settings
from psvd.solvers import power, rates
from psvd.solvers.adapters import conclude
from psvd.solvers.factors import GRAM_RESOLVES
from psvd.solvers.orthogonal import random_start
from psvd.solvers.reference import Reference, reference
from psvd.solvers.verify import ACCURACY

CONVERGED, OUT_OF_STEPS, FALSE_CONVERGENCE, BREAKDOWN = (
    "converged",
    "out of steps",
    "false convergence",
    "breakdown",
)
BATCH_WORK = 2e8  # multiplications in one call of the kernel, which cannot be interrupted
ETAS = np.logspace(-4, 4, 33)
QS = (1, 2, 3, 4, 5, 6)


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
        for q in self.qs:
            check_whole("q", q, 1, MAX_Q)
        self.steps = np.zeros((len(self.qs), len(self.etas)), dtype=np.int64)
        self.outcomes = np.full(self.steps.shape, "", dtype=object)
        self.X, self._truth, self._settings = X, truth, settings
        self._start = random_start(min(X.shape), settings.r, settings.seed)
        self._work = self._run()

    @property
    def progress(self) -> float:
        return np.count_nonzero(self.steps) / self.steps.size

    def advance(self) -> bool:
        """Do a little more of the work, and say whether any was left."""
        return next(self._work, False)

    def _run(self) -> Iterator[bool]:
        """Cells are numbered row by row."""
        (n, r), count = self._start.shape, self.steps.size
        if compiled and n <= power.SMALL:
            batch = max(1, int(BATCH_WORK / (n * n * r * self._settings.itmax)))
            for first in range(0, count, batch):
                self._run_compiled(np.arange(first, min(first + batch, count)))
                yield True
        else:
            for cell in range(count):
                yield from self._run_stepwise(cell)

    def _run_compiled(self, cells: np.ndarray) -> None:
        rows, columns = np.divmod(cells, len(self.etas))
        Gs = power.gain_matrices(self.X.tall, self.etas[columns], np.array(self.qs)[rows])
        Ws = np.repeat(self._start.T[None], len(cells), axis=0)
        steps, delta = np.empty(len(cells), dtype=np.int64), np.empty(len(cells))
        core.iterate_each(Gs, Ws, float(self._settings.tol), int(self._settings.itmax), steps, delta)
        self._judge(cells, Ws, steps, delta)

    def _run_stepwise(self, cell: int) -> Iterator[bool]:
        row, column = divmod(cell, len(self.etas))
        G = power.Gain(self.X.tall, self.etas[column], self.qs[row])
        for t, step in enumerate(power.iterate(G, self._start), start=1):
            if step.delta <= self._settings.tol or t == self._settings.itmax:
                break
            yield True
        self._judge(np.array([cell]), step.W.T[None], np.array([t]), np.array([step.delta]))
        yield True

    def _judge(self, cells: np.ndarray, Ws: Array, steps: np.ndarray, delta: Array) -> None:
        rows, columns = np.divmod(cells, len(self.etas))
        r, tol = self._settings.r, self._settings.tol
        stopped = delta <= tol
        outcomes = np.full(len(cells), OUT_OF_STEPS, dtype=object)
        outcomes[stopped] = FALSE_CONVERGENCE
        outcomes[self._are_right(Ws, stopped)] = CONVERGED
        if self._truth is not None and not stopped.all():
            s, eta, q = self._truth.s[: r + 1], self.etas[columns, None], np.array(self.qs)[rows, None]
            noise = rates.rounding_noise(s[:r], eta, q)[:, -1]
            ratio = rates.pair_ratios(s, eta, q).max(axis=1, initial=0)
            # A breakdown is a run that should have ended by now, and whose δ is no more than rounding.
            overdue = (steps > rates.expected_steps(ratio, tol)) | ((noise > 0.1) & (steps >= 10))
            outcomes[~stopped & overdue & (noise > np.sqrt(delta) / 100)] = BREAKDOWN
        self.steps[rows, columns], self.outcomes[rows, columns] = steps, outcomes

    def _are_right(self, Ws: Array, stopped: np.ndarray) -> np.ndarray:
        X, truth, settings = self.X, self._truth, self._settings
        if truth is not None and X.tall.has_gram and truth.s[settings.r - 1] > GRAM_RESOLVES * truth.s[0]:
            vectors = Ws.reshape(-1, Ws.shape[2])
            squares = np.einsum("ij,ij->i", vectors @ X.tall.gram(), vectors).reshape(len(Ws), -1)
            s = np.sort(np.sqrt(np.maximum(squares, 0)))[:, ::-1] * X.unit
            return stopped & (truth.errors(s).max(axis=1) <= ACCURACY)
        still = np.zeros((1, settings.r))  # the full check, which is slower but also sees zero values
        return np.array(
            [met and conclude(X, settings, W.T, still).converged for W, met in zip(Ws, stopped, strict=True)]
        )


def sweep(
    X: Any, r: int = 2, *, etas: Sequence[float] | Array = ETAS, qs: Sequence[int] = QS, **options: Any
) -> Sweep:
    """Run Algorithm 1 for every η and q. The other options are `itmax`, `tol` and `seed`."""
    matrix = prepare(X)
    grid = Sweep(matrix, Settings(r, **options), etas, qs, reference(matrix))
    while grid.advance():
        pass
    return grid
