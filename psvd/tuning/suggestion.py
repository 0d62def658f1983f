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
from psvd.tuning.theory import predict


@dataclass(frozen=True, eq=False)
class Suggestion:
    """Settings, and the run that tried them. They are proved if `result.converged`."""

    eta: float
    q: int
    itmax: int
    result: SVDResult


def suggest(X: Any, r: int = 2, *, itmax: int = 2000, tol: float = 1e-8, seed: int = 50) -> Suggestion:
    """Pick η, q and an itmax up to the one given from the spectrum, and try them by a run."""
    matrix = prepare(X)
    check_rank(r, matrix.shape)
    truth = reference(matrix)
    spectrum = truth.s if truth else Run(matrix, min(r + 1, *matrix.shape), method="krylov").finish().s
    limits = Settings(r, itmax=itmax, tol=tol, seed=seed)
    return prove(spectrum, limits, lambda settings: Run(matrix, **asdict(settings)).finish())


def prove(spectrum: Array, limits: Settings, solve: Callable[[Settings], SVDResult]) -> Suggestion:
    """Run the best candidate for each q, most promising first, until one converges."""
    tried = []
    for settings in _candidates(spectrum, limits)[:3]:
        result = solve(settings)
        itmax = min(limits.itmax, rates.round_up(1.25 * result.n_iter))
        tried.append(Suggestion(settings.eta, settings.q, itmax, result))
        if result.converged:
            return tried[-1]
    return tried[0]


def _candidates(spectrum: Array, limits: Settings) -> list[Settings]:
    def cost(settings: Settings) -> tuple[bool, int, float, int, float]:
        guess = predict(spectrum, settings.r, eta=settings.eta, q=settings.q, tol=settings.tol)
        steps = math.ceil(min(guess.steps, 1e9))
        return guess.stalls, guess.drowned, steps, settings.q, abs(math.log(settings.eta))

    etas = [float(f"1e{exponent}") for exponent in range(-4, 5)]
    return sorted((min((replace(limits, eta=eta, q=q) for eta in etas), key=cost) for q in QS), key=cost)
