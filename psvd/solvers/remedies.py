"""Find settings with which a failed run of Algorithm 1 will converge, at the first try.

Mending one setting often uncovers the next fault: a higher η needs more steps, and more steps need
a lower tol. So each candidate sets η, q, tol and itmax together, from the spectrum s. Theory
knows only the worst that rounding can do, so a candidate that it doubts is tried, if that is quick.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from psvd.checks import Array
from psvd.result import MAX_ANGLE, Cause
from psvd.settings import Settings
from psvd.solvers import accuracy, rates

KRYLOV: dict[str, Any] = {"method": "krylov"}
EXACT = 'the exact method (method="krylov")'

MOST_STEPS = 20_000  # beyond this, the Krylov method is the only sensible advice
LOWEST_TOL = 1e-20  # far enough above the rounding of δ itself
STRONG = 10.0  # η·λ^q at which the I in G no longer slows a run
HEAD_START = 5.0  # a random column seldom starts more than e⁵ times nearer to its neighbour's place
MOST_TRIALS = 4

Trial = Callable[[Settings], bool]  # runs the settings, and says whether they converged


def find(s: Array, failed: Settings, cause: Cause, trial: Trial | None = None) -> dict[str, Any]:
    """Return the arguments to change. `failed.tol` must already be one that rounding allows."""
    for number, candidate in enumerate(_candidates(s, failed, cause)):
        if _is_safe_from_rounding(s, candidate) or (trial and number < MOST_TRIALS and trial(candidate)):
            names = ("eta", "q", "tol", "itmax")
            return {name: getattr(candidate, name) for name in names}
    return KRYLOV | {"tol": max(failed.tol, Settings.tol), "itmax": max(failed.itmax, Settings.itmax)}


def advise(failed: Settings, remedy: dict[str, Any]) -> str:
    """Put a remedy into words."""
    steps = [
        f"{'raise' if value > getattr(failed, name) else 'lower'} "
        f"{'η (eta)' if name == 'eta' else name} to {value:g}"
        for name, value in remedy.items()
        if name != "method"
    ]
    changes = " and ".join(filter(None, [", ".join(steps[:-1]), *steps[-1:]]))
    if "method" in remedy:
        also = f", and {changes}" if changes else ""
        return f"No practical η, q or itmax is sure to do: use {EXACT}{also}."
    return f"{changes[0].upper()}{changes[1:]}, or use {EXACT}."


def _candidates(s: Array, failed: Settings, cause: Cause) -> Iterator[Settings]:
    """Yield complete settings, those nearest to the user's first."""
    highest_q = failed.q - 1 if cause == "q" else failed.q
    for q in range(highest_q, 0, -1):
        etas = [failed.eta, _strong_eta(s[: failed.r], q)]
        for eta in dict.fromkeys(reversed(etas) if cause == "eta" else etas):
            if eta and (candidate := _with_tol_and_itmax(s, replace(failed, eta=eta, q=q))):
                yield candidate
        if _is_safe_from_rounding(s, replace(failed, q=q)) and cause != "eta":
            return  # a lower q is only slower


def _strong_eta(s: Array, q: int) -> float | None:
    """Return the least power of ten that makes η·λ^q strong for every value, if a float can hold it."""
    smallest = s[s > 0].min(initial=s[0] or 1.0)
    exponent = math.ceil(math.log10(STRONG) - 2 * q * math.log10(smallest))
    return float(f"1e{exponent}") if abs(exponent) <= 300 else None


def _with_tol_and_itmax(s: Array, settings: Settings) -> Settings | None:
    """Complete η and q with a tol that does not stop too soon, and the steps to reach it."""
    r, tol = settings.r, settings.tol
    gains = rates.log_gains(s, settings.eta, settings.q)
    # Each of the r values must part from the first one below its cluster. Its error θ shrinks by
    # their ratio in each step, so the run moves by θ·(1 − ratio), and stops when that is √tol.
    beyond = np.searchsorted(-s, accuracy.cluster_radius(s[:r]) - s[:r], side="right")
    parting = np.exp(gains[beyond[beyond < len(s)]] - gains[:r][beyond < len(s)])
    needed_tol = (math.radians(MAX_ANGLE / 2) * (1 - parting.max(initial=0))) ** 2
    if needed_tol < LOWEST_TOL:
        return None
    if needed_tol < tol:
        tol = float(f"1e{math.floor(math.log10(needed_tol)) - 1}")
    # Values within a cluster need not part, but δ stays above tol for as long as they visibly do.
    visible = math.sqrt(tol / (2 * r))
    is_drifting = gains[:r] - gains[beyond - 1] > visible
    neighbours = np.append(rates.pair_ratios(s[: r + 1], settings.eta, settings.q), 0)[:r]
    ratios = np.append(parting, np.minimum(neighbours[is_drifting], 1 - visible))
    ratios = ratios[ratios > 0]
    steps = rates.expected_steps(ratios, tol / 4) - HEAD_START / np.log(ratios)
    itmax = rates.round_up(steps.max(initial=0) + 5)
    return replace(settings, tol=tol, itmax=max(itmax, settings.itmax)) if itmax <= MOST_STEPS else None


def _is_safe_from_rounding(s: Array, settings: Settings) -> bool:
    """Whether the worst rounding in G still lets δ reach tol, with the vectors in their places."""
    noise = rates.rounding_noise(s[: settings.r], settings.eta, settings.q)[-1]
    return bool(noise <= min(rates.HARMFUL_NOISE, math.sqrt(settings.tol) / 10))
