"""Predict a run from the spectrum alone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from psvd.checks import Array, check_whole, finite_array
from psvd.result import ACCURACY
from psvd.settings import Settings
from psvd.solvers import rates

QUICK, SLOW, BROKEN = "quick", "slow", "broken"

HUGE_ETA = 1e300  # stands for the limit of large η, which is the plain power method
STILL = 0.999  # at a ratio above this, W hardly moves
STALL_MARGIN = 100  # a run stalls if its very first δ is within this factor of tol
HARMLESS_NOISE = 1e-13  # rounding in G that is no worse than that of any other sum
ETA_MARGIN_DECADES = 4  # the range of η goes this far to each side of where η·λ^q = 1
LARGEST_DECADE = 300  # η must be a float


@dataclass(frozen=True)
class Prediction:
    """What theory expects of a run. The random start moves the real count by a few steps.

    Attributes
    ----------
    ratio : float
        The largest ratio γ_{j+1}/γ_j of neighbouring gains. Each step multiplies δ by its square.
    pair : int
        That j, counted from 1: components j and j + 1 are the slowest to separate.
    steps : float
        How many steps it takes until δ ≤ tol.
    stalls : bool
        Whether W moves so slowly that δ ≤ tol comes long before the answer.
    drowned : int
        How many of the last components rounding in G may destroy.
    eta_matters : bool
        Whether a larger η would be noticeably faster.

    Examples
    --------
    >>> from psvd import tuning
    >>> guess = tuning.predict([10, 9, 1], 2)
    >>> guess.pair, round(guess.ratio, 2)
    (1, 0.66)
    """

    ratio: float
    pair: int
    steps: float
    stalls: bool
    drowned: int
    eta_matters: bool


def predict(spectrum: Any, r: int = 2, *, eta: float = 1.0, q: int = 2, tol: float = 1e-8) -> Prediction:
    """Predict a run of Algorithm 1 from the singular values of X, without running it.

    Each step multiplies direction j by the gain γ_j = 1 + η·λ_j^q, where λ_j = d_j². So two neighbours
    separate at the rate γ_{j+1}/γ_j, and the slowest pair sets the length of the run.

    Parameters
    ----------
    spectrum : array_like
        The singular values of X, in any order. The largest r + 1 matter.
    r : int
        How many components the run is to find.
    eta, q, tol
        The settings of the run, as in `psvd.svd`.

    Returns
    -------
    Prediction

    References
    ----------
    G. H. Golub and C. F. Van Loan, *Matrix Computations*, 4th edition, section 8.2.4, which gives this
    rate for orthogonal iteration.

    Examples
    --------
    A higher q widens every gap, so it takes fewer steps:

    >>> from psvd import tuning
    >>> [round(tuning.predict([10, 9, 1], 2, q=q).steps) for q in (1, 2, 3)]
    [39, 21, 15]
    """
    Settings(r, eta=eta, q=q, tol=tol)  # checks them
    s = np.sort(np.abs(finite_array([spectrum], "spectrum")[0]))[::-1]
    check_whole("r", r, 1, len(s))
    ratio, pair, stalls, drowned = (part.item() for part in _forecast(s, r, eta, q, tol))
    steps = float(rates.expected_steps(ratio, tol))
    best_ratio = _forecast(s, r, HUGE_ETA, q, tol)[0].item()
    frees_a_still_run = ratio > STILL > best_ratio
    saves_steps = steps > 1.1 * rates.expected_steps(best_ratio, tol) + 1
    return Prediction(ratio, pair + 1, steps, stalls, drowned, bool(frees_a_still_run or saves_steps))


def _forecast(s: Array, r: int, eta: Any, q: Any, tol: float) -> tuple[np.ndarray, ...]:
    """Return the slowest ratio, its position, whether the run stalls, and how many components drown.

    η or q may be a column, and then each answer has an entry for each of its rows.
    """
    s = s[: r + 1]
    ratios = np.atleast_2d(rates.pair_ratios(s, eta, q))
    ratios = np.pad(ratios, ((0, 0), (0, 1)))  # so that a single value has a ratio too: 0
    pair, ratio = ratios.argmax(axis=1), ratios.max(axis=1)
    values_differ = np.append(s[1:] < (1 - ACCURACY) * s[:-1], False)[pair]
    stalls = values_differ & (ratio > 0) & ((1 - ratio) ** 2 < STALL_MARGIN * tol)
    noise = np.atleast_2d(rates.rounding_noise(s[:r], eta, q))
    drowned = np.count_nonzero(noise > max(math.sqrt(tol), HARMLESS_NOISE), axis=1)
    return ratio, pair, stalls, drowned


def outlook(spectrum: Array, settings: Settings, name: str, values: Sequence[float]) -> list[str]:
    """Say for each value of "eta", "q" or "itmax" how a run is expected to go, if nothing else changes.

    It is QUICK if it converges within itmax, SLOW if it needs more steps, and BROKEN if no number of steps
    would do: W stalls, or rounding drowns a component. The spectrum must be in descending order.
    """
    tried: dict[str, Any] = vars(settings) | {name: np.array(values)[:, None]}
    ratio, _, stalls, drowned = _forecast(spectrum, settings.r, tried["eta"], tried["q"], settings.tol)
    in_time = rates.expected_steps(ratio, settings.tol) <= np.ravel(tried["itmax"])
    return np.select([stalls | (drowned > 0), in_time], [BROKEN, QUICK], SLOW).tolist()


def eta_decades(spectrum: Array, r: int, q: int) -> tuple[int, int]:
    """Return the powers of ten between which η changes a run. The spectrum must be in descending order.

    At the lower, G is nearly I even for the largest value. At the higher, the 1 in every gain is lost.
    """
    s = spectrum[: r + 1]
    s = s[s > 0] if s.any() else np.ones(1)
    low = math.floor(-2 * q * math.log10(s[0])) - ETA_MARGIN_DECADES
    high = math.ceil(-2 * q * math.log10(s[-1])) + ETA_MARGIN_DECADES
    narrowest = 2 * ETA_MARGIN_DECADES
    low = min(max(low, -LARGEST_DECADE), LARGEST_DECADE - narrowest)
    return low, min(max(high, low + narrowest), LARGEST_DECADE)
