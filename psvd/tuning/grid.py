"""Real runs of Algorithm 1 over a grid of η and q."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from psvd.checks import Array, check_positive, check_rank, check_whole
from psvd.kernels import core
from psvd.matrix import Matrix, prepare
from psvd.result import ACCURACY, MAX_ANGLE
from psvd.settings import MAX_Q, Settings
from psvd.solvers import power, rates, verify
from psvd.solvers.adapters import is_accurate
from psvd.solvers.factors import GRAM_RESOLVES
from psvd.solvers.orthogonal import random_start
from psvd.solvers.reference import Reference, reference

CONVERGED = "converged"
OUT_OF_STEPS = "out of steps"
FALSE_CONVERGENCE = "false convergence"
BREAKDOWN = "breakdown"

HOPELESS_NOISE = 0.1  # rounding that turns the last column by this much ruins it in any number of steps
FAIR_TRIAL = 10  # a run with fewer steps is not called a breakdown on theory alone
BATCH_WORK = 2e8  # multiplications in one call of the kernel, which cannot be interrupted
ETAS = np.logspace(-4, 4, 33)
QS = (1, 2, 3, 4, 5, 6)


class Sweep:
    """A grid of real runs of Algorithm 1, with a row for each q and a column for each η.

    `sweep` makes one and fills it. Made directly, it is filled a little at a time by `advance`.

    Parameters
    ----------
    X : Matrix
        The matrix, from `psvd.prepare`.
    settings : Settings
        Gives r, itmax, tol and the seed of every run.
    etas, qs : sequence
        The values of η and of q.
    truth : Reference or None
        The reference spectrum. Without it, a breakdown is counted as out of steps.

    Attributes
    ----------
    steps : ndarray of shape (len(qs), len(etas))
        How many steps each run took, or 0 until it is run.
    outcomes : ndarray of the same shape
        "converged", "out of steps", "false convergence" (δ ≤ tol, but the result is wrong) or
        "breakdown" (rounding keeps δ from falling); "" until the cell is run.

    Examples
    --------
    >>> import psvd
    >>> grid = psvd.tuning.sweep(psvd.datasets.load("iris").X, etas=[1e-14, 1], qs=[2])
    >>> grid.outcomes.tolist()
    [['false convergence', 'converged']]
    """

    def __init__(
        self,
        X: Matrix,
        settings: Settings,
        etas: Sequence[float] | Array,
        qs: Sequence[int],
        truth: Reference | None,
    ) -> None:
        check_rank(settings.r, X.shape)
        for eta in _listed("etas", etas):
            check_positive("eta", eta)
        self.etas = np.array(etas, dtype=float)
        self.qs = _listed("qs", qs)
        for q in self.qs:
            check_whole("q", q, 1, MAX_Q)
        self.steps = np.zeros((len(self.qs), len(self.etas)), dtype=np.int64)
        self.outcomes = np.full(self.steps.shape, "", dtype=object)
        self.X = X
        self._truth = truth
        self._settings = settings
        self._start = random_start(min(X.shape), settings.r, settings.seed)
        self._work = self._run()

    @property
    def progress(self) -> float:
        """The share of the cells that have been run, from 0 to 1."""
        return float(np.count_nonzero(self.steps) / self.steps.size)

    def advance(self) -> bool:
        """Do a little more of the work.

        Returns
        -------
        bool
            False if no work was left.

        Examples
        --------
        >>> import psvd
        >>> grid = Sweep(psvd.prepare([[2, 0], [0, 1]]), Settings(1), [0.1, 1], [1, 2], None)
        >>> while grid.advance():
        ...     pass
        >>> grid.progress
        1.0
        """
        return next(self._work, False)

    def __repr__(self) -> str:
        counts = Counter(outcome or "not run yet" for outcome in self.outcomes.flat)
        tally = ", ".join(f"{count} {outcome}" for outcome, count in counts.most_common())
        return f"Sweep over {len(self.qs)} values of q and {len(self.etas)} of eta: {tally}"

    def _run(self) -> Iterator[bool]:
        """Cells are numbered row by row."""
        n, r = self._start.shape
        count = self.steps.size
        if power.is_compiled_for(n):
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
            if power.stop_rule_met(step.delta, self._settings.tol) or t == self._settings.itmax:
                break
            yield True
        self._judge(np.array([cell]), step.W.T[None], np.array([t]), np.array([step.delta]))
        yield True

    def _judge(self, cells: np.ndarray, Ws: Array, steps: np.ndarray, delta: Array) -> None:
        """Record the outcome of each cell, from its last W (as rows), its steps and its last δ."""
        rows, columns = np.divmod(cells, len(self.etas))
        stopped = power.stop_rule_met(delta, self._settings.tol)
        outcomes = np.full(len(cells), OUT_OF_STEPS, dtype=object)
        outcomes[stopped] = np.where(self._are_right(Ws[stopped]), CONVERGED, FALSE_CONVERGENCE)
        etas, qs = self.etas[columns, None], np.array(self.qs)[rows, None]
        outcomes[~stopped & self._broke_down(etas, qs, steps, delta)] = BREAKDOWN
        self.steps[rows, columns] = steps
        self.outcomes[rows, columns] = outcomes

    def _broke_down(self, etas: Array, qs: np.ndarray, steps: np.ndarray, delta: Array) -> np.ndarray:
        """A breakdown is a run that should have ended by now, and whose δ is no more than rounding."""
        if self._truth is None:
            return np.zeros(len(steps), dtype=bool)
        r, tol = self._settings.r, self._settings.tol
        s = self._truth.s[: r + 1]
        noise = rates.rounding_noise(s[:r], etas, qs)[:, -1]
        ratio = rates.pair_ratios(s, etas, qs).max(axis=1, initial=0)
        is_overdue = steps > rates.expected_steps(ratio, tol)
        is_hopeless = (noise > HOPELESS_NOISE) & (steps >= FAIR_TRIAL)
        could_be_noise = noise > np.sqrt(delta) / 100
        return (is_overdue | is_hopeless) & could_be_noise

    def _are_right(self, Ws: Array) -> np.ndarray:
        """Give each W the check of `psvd.svd`, unless S alone shows it to be clearly right or wrong."""
        X, truth, r = self.X, self._truth, self._settings.r
        right = np.zeros(len(Ws), dtype=bool)
        in_doubt = ~right
        gram_suffices = truth is not None and X.tall.has_gram and truth.s[r - 1] > GRAM_RESOLVES * truth.s[0]
        if truth is not None and gram_suffices and len(Ws):
            squares = np.sum((Ws @ X.tall.gram()) * Ws, axis=2)
            s = np.sort(np.sqrt(np.maximum(squares, 0)))[:, ::-1] * X.unit
            errors = truth.errors(s).max(axis=1)
            cosines = np.abs(np.sum(Ws * verify.probe(X.tall, r).V.T[:r], axis=2)).min(axis=1)
            right = (errors <= ACCURACY / 2) & (cosines >= np.cos(np.radians(MAX_ANGLE / 2)))
            in_doubt = ~right & (errors <= ACCURACY)
        right[in_doubt] = [is_accurate(X, W.T) for W in Ws[in_doubt]]
        return right


def _listed(name: str, values: Any) -> list[Any]:
    if np.ndim(values) != 1 or len(values) == 0:
        raise ValueError(f"{name}={values!r} must be a list of at least one number, such as {name}=[1, 2].")
    return list(values)


def sweep(
    X: Any,
    r: int = 2,
    *,
    etas: Sequence[float] | Array = ETAS,
    qs: Sequence[int] = QS,
    itmax: int = 200,
    tol: float = 1e-8,
    seed: int = 50,
    eta: float | None = None,
    q: int | None = None,
    method: str = "power",
) -> Sweep:
    """Run Algorithm 1 for every pair of η and q, and record how each run ended.

    Parameters
    ----------
    X : array_like
        The matrix, in any form that `psvd.svd` takes.
    r : int
        How many components each run finds.
    etas : sequence of float
        The values of η. By default there are 33, from 1e-4 to 1e4.
    qs : sequence of int
        The values of q. By default they are 1 to 6.
    itmax, tol, seed
        As in `psvd.svd`, and the same for every run.
    eta : float, optional
        Hold η at this one value, in place of `etas`.
    q : int, optional
        Hold q at this one value, in place of `qs`.
    method : str
        Only "power" can be swept, since the Krylov method has no η or q.

    Returns
    -------
    Sweep
        Its `steps` and `outcomes` have a row for each q and a column for each η.

    Examples
    --------
    >>> import psvd
    >>> X = psvd.datasets.load("X_c").X
    >>> grid = psvd.tuning.sweep(X, 3, eta=1, qs=[1, 2])
    >>> grid.outcomes.ravel().tolist(), int(grid.steps[1, 0])
    (['converged', 'converged'], 101)
    """
    settings = Settings(r, method=method, itmax=itmax, tol=tol, seed=seed)
    if method != "power":
        raise ValueError(f"method={method!r} has no eta or q to sweep; leave method out, or call psvd.svd.")
    for name, one, several, default in (("eta", eta, etas, ETAS), ("q", q, qs, QS)):
        if one is not None and several is not default:
            raise ValueError(
                f"sweep got both {name} and {name}s; give {name} for one value or {name}s for many."
            )
    matrix = prepare(X)
    grid = Sweep(
        matrix, settings, etas if eta is None else [eta], qs if q is None else [q], reference(matrix)
    )
    while grid.advance():
        pass
    return grid
