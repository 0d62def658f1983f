"""Choose η, q and itmax: predict a run from the spectrum, map real runs, or have settings suggested."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from psvd import theory
from psvd.checks import Array, check_rank, check_whole, finite_array
from psvd.driver import Run
from psvd.matrix import prepare
from psvd.reference import reference
from psvd.result import SVDResult
from psvd.settings import Settings
from psvd.sweeping import Sweep

__all__ = ["Prediction", "Suggestion", "Sweep", "predict", "suggest", "sweep"]

ETAS = np.logspace(-4, 4, 33)
QS = (1, 2, 3, 4, 5, 6)


@dataclass(frozen=True)
class Prediction:
    """What theory expects of a run. The random start moves the real count by a few steps."""

    ratio: float  # the largest γ_{j+1}/γ_j that matters; δ shrinks by its square in each step
    pair: int  # that j, counted from 1
    steps: float  # until δ ≤ tol
    stalls: bool  # W moves so slowly that δ ≤ tol comes long before the answer
    drowned: int  # how many of the last components rounding in G may destroy
    eta_matters: bool  # whether a larger η would be noticeably faster


def predict(spectrum: Any, r: int = 2, *, eta: float = 1.0, q: int = 2, tol: float = 1e-8) -> Prediction:
    """Predict a run from the singular values of X, of which the first r + 1 matter."""
    Settings(r, eta=eta, q=q, tol=tol)
    s = np.sort(np.abs(finite_array([spectrum], "spectrum")[0]))[::-1]
    check_whole("r", r, 1, len(s))
    s = s[: r + 1]
    ratios = np.append(theory.pair_ratios(s, eta, q), 0)
    j = int(ratios.argmax())
    ratio = float(ratios[j])
    steps = float(theory.expected_steps(ratio, tol))
    best = float(np.max(theory.pair_ratios(s, 1e300, q), initial=0))
    return Prediction(
        ratio=ratio,
        pair=j + 1,
        steps=steps,
        stalls=bool(ratio > 0 and (1 - ratio) ** 2 < 100 * tol and s[j + 1] < 0.999 * s[j]),
        drowned=int(np.count_nonzero(theory.rounding_noise(s[:r], eta, q) > max(math.sqrt(tol), 1e-13))),
        eta_matters=bool(ratio > 0.999 > best or steps > 1.1 * theory.expected_steps(best, tol) + 1),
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
        itmax = min(limits.itmax, theory.round_up(1.25 * result.n_iter))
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
