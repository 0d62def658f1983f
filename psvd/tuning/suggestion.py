"""Suggest η, q and itmax from the spectrum, and prove them by a run."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any

from psvd.checks import Array, check_rank
from psvd.matrix import prepare
from psvd.result import SVDResult
from psvd.settings import Settings
from psvd.solvers import rates
from psvd.solvers.driver import Run
from psvd.solvers.reference import reference
from psvd.tuning.grid import QS
from psvd.tuning.theory import eta_decades, predict

MOST_TRIALS = 3
SPARE_STEPS = 1.25  # the suggested itmax over the steps that the run took, for the sake of other seeds


@dataclass(frozen=True, eq=False)
class Suggestion:
    """Settings for Algorithm 1, and the run that tried them.

    Attributes
    ----------
    eta, q, itmax
        The arguments to give to `psvd.svd`.
    result : SVDResult
        The trial run. The settings are proved only if `result.converged`.

    Examples
    --------
    >>> import psvd
    >>> X = psvd.datasets.load("X_c").X
    >>> found = psvd.tuning.suggest(X, 3)
    >>> psvd.svd(X, 3, eta=found.eta, q=found.q, itmax=found.itmax).converged
    True
    """

    eta: float
    q: int
    itmax: int
    result: SVDResult


def suggest(X: Any, r: int = 2, *, itmax: int = 2000, tol: float = 1e-8, seed: int = 50) -> Suggestion:
    """Pick η, q and itmax for Algorithm 1 from the spectrum of X, and try them by a run.

    Parameters
    ----------
    X : array_like
        The matrix, in any form that `psvd.svd` takes.
    r : int
        How many components to find.
    itmax : int
        The most steps that may be suggested.
    tol, seed
        As in `psvd.svd`.

    Returns
    -------
    Suggestion
        If none of the three most promising settings converges, the first of them, with its failed run.

    Examples
    --------
    The paper's matrix c has two close values, which a higher q separates sooner:

    >>> import psvd
    >>> X = psvd.datasets.load("X_c").X
    >>> found = psvd.tuning.suggest(X, 3)
    >>> found.result.converged, found.result.n_iter < psvd.svd(X, 3).n_iter
    (True, True)
    """
    matrix = prepare(X)
    check_rank(r, matrix.shape)
    truth = reference(matrix)
    spectrum = truth.s if truth else Run(matrix, min(r + 1, *matrix.shape), method="krylov").finish().s
    limits = Settings(r, itmax=itmax, tol=tol, seed=seed)
    return prove(spectrum, limits, lambda settings: Run(matrix, **asdict(settings)).finish())


def prove(spectrum: Array, limits: Settings, solve: Callable[[Settings], SVDResult]) -> Suggestion:
    """Run the most promising settings, one after another, until one converges.

    This is `suggest` for a caller that has the spectrum already, and its own way to run the solver.

    Parameters
    ----------
    spectrum : ndarray
        The singular values in descending order: r + 1 of them, or all.
    limits : Settings
        Gives r, tol, the seed and the highest itmax.
    solve : callable
        Takes Settings, and returns the result of a run with them.

    Returns
    -------
    Suggestion

    Examples
    --------
    >>> import numpy as np, psvd
    >>> s = np.array([10.0, 9.0, 1.0])
    >>> def solve(tried):
    ...     return psvd.Run(np.diag(s), tried.r, eta=tried.eta, q=tried.q).finish()
    >>> psvd.tuning.prove(s, Settings(2), solve).result.converged
    True
    """
    tried = []
    for settings in candidates(spectrum, limits)[:MOST_TRIALS]:
        result = solve(settings)
        itmax = min(limits.itmax, steps_to_allow(result.n_iter))
        tried.append(Suggestion(settings.eta, settings.q, itmax, result))
        if result.converged:
            return tried[-1]
    return tried[0]


def steps_to_allow(taken: float) -> int:
    """Return a round itmax for a run that takes about that many steps."""
    return rates.round_up(SPARE_STEPS * taken)


def candidates(spectrum: Array, limits: Settings) -> list[Settings]:
    """Return the best η for each q, as settings, with the most promising first."""

    def drawbacks(settings: Settings) -> tuple[float, ...]:
        """Tuples sort by their first entry, so the worst drawback comes first."""
        guess = predict(spectrum, settings.r, eta=settings.eta, q=settings.q, tol=settings.tol)
        steps = math.ceil(min(guess.steps, 1e9))  # it is infinite if W does not move at all
        distance_from_default = abs(math.log(settings.eta))
        return guess.stalls, guess.drowned, steps, settings.q, distance_from_default

    def best_with(q: int) -> Settings:
        low, high = eta_decades(spectrum, limits.r, q)
        decades = {0, *range(low, high + 1, math.ceil((high - low) / 16)), high}
        return min((replace(limits, eta=float(f"1e{decade}"), q=q) for decade in decades), key=drawbacks)

    return sorted(map(best_with, QS), key=drawbacks)
