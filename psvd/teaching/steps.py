"""Algorithm 1 laid open: one step with all its numbers, and many runs side by side."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np

from psvd.checks import Array, check_whole
from psvd.matrix import prepare
from psvd.settings import Settings
from psvd.solvers import power
from psvd.solvers.driver import Run
from psvd.solvers.orthogonal import random_start
from psvd.tuning import sweep


@dataclass(frozen=True, eq=False)
class WorkedStep:
    """Every matrix of one step, as a student would write them down.

    Attributes
    ----------
    S, G : ndarray
        S = XᵀX, and G = I + η·S^q. If X is wider than tall, the method works on Xᵀ instead.
    before, product, after : ndarray
        W before the step, G·W, and W after Gram–Schmidt.
    delta : float
        How far W moved.

    Examples
    --------
    >>> worked_step([[2, 0], [0, 1]], Settings(r=1), 1).G.tolist()
    [[17.0, 0.0], [0.0, 2.0]]
    """

    S: Array
    G: Array
    before: Array
    product: Array
    after: Array
    delta: float


def worked_step(X: Array, settings: Settings, t: int) -> WorkedStep:
    """Return step t of Algorithm 1. W and δ are the solver's own.

    Parameters
    ----------
    X : array_like
        A small matrix.
    settings : Settings
        Of these, r, eta, q and seed matter.
    t : int
        Which step, counted from 1.

    Returns
    -------
    WorkedStep

    Raises
    ------
    ValueError
        If G is too large to write down. The solver itself scales G, and is not troubled by that.

    Examples
    --------
    >>> abs(worked_step([[2, 0], [0, 1]], Settings(r=1), 5).after).round(3).tolist()
    [[1.0], [0.0]]
    """
    check_whole("t", t, 1)
    X = np.asarray(X, dtype=float)
    tall = X if X.shape[0] >= X.shape[1] else X.T
    with np.errstate(over="ignore", invalid="ignore"):
        S = tall.T @ tall
        G = np.eye(len(S)) + settings.eta * np.linalg.matrix_power(S, settings.q)
        overflows = not np.isfinite(np.abs(G).sum())
    if overflows:
        raise ValueError("The entries of G are too large to write down; lower q, or scale the matrix down.")
    run = Run(X, **asdict(replace(settings, method="power", itmax=t, tol=0)))
    after = run.W.copy()
    for step in run:
        before, after = after, step.W
    if run.n_iter < t:  # W has stopped moving altogether
        before = after
    return WorkedStep(S, G, before, G @ before, after, step.delta)


def every_run(
    X: Array, etas: Sequence[float], qs: Sequence[int]
) -> dict[tuple[int, int, float], tuple[str, Array]]:
    """Run Algorithm 1 for every r, q and η, with the other settings at their defaults.

    Parameters
    ----------
    X : array_like
        A small matrix.
    etas, qs : sequence
        The values of η and of q to try.

    Returns
    -------
    dict
        For each (r, q, η), the outcome as `psvd.tuning.sweep` names it, and δ at each step.

    Examples
    --------
    >>> outcome, delta = every_run([[2, 0], [0, 1]], [1.0], [2])[1, 2, 1.0]
    >>> outcome, bool(delta[-1] <= 1e-8)
    ('converged', True)
    """
    matrix, defaults, runs = prepare(X), Settings(), {}
    n = min(matrix.shape)
    gains = {(q, eta): power.Gain(matrix.tall, eta, q) for q in qs for eta in etas}
    for r in range(1, n + 1):
        outcomes = sweep(X, r, etas=etas, qs=qs).outcomes.ravel()
        start = random_start(n, r, defaults.seed)
        for ((q, eta), G), outcome in zip(gains.items(), outcomes, strict=True):
            _, deltas = power.advance(G, start, defaults.itmax, defaults.tol)
            runs[r, q, eta] = (outcome, deltas.sum(axis=1))
    return runs
