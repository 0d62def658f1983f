"""Say why a run of Algorithm 1 failed, from the run's own estimate of the spectrum."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from psvd.checks import Array
from psvd.result import Diagnosis
from psvd.settings import Settings
from psvd.solvers import rates

CLOSE = 0.97  # neighbours above this ratio take a hundred steps or more at the defaults
KRYLOV: dict[str, Any] = {"method": "krylov"}


def diagnose(s: Array, deltas: Array, errors: Array, settings: Settings) -> Diagnosis:
    """`s` has the r values found, then the next if there is one; `deltas` is δ per step and column."""
    settings = replace(settings, itmax=len(deltas))
    delta, r = float(deltas[-1].sum()), settings.r
    stopped = delta <= settings.tol
    lead = (
        "δ fell below tol, but the values fail the check against X:"
        if stopped
        else f"Out of steps at itmax={settings.itmax}, with δ = {delta:.1e}:"
    )
    s = np.sort(s)[::-1]
    noise = rates.rounding_noise(s[:r], settings.eta, settings.q)
    # The noise is a worst case, which data in very unequal units often escapes: then δ keeps falling.
    recent = deltas[-4:].sum(axis=1)
    falling = len(recent) > 1 and bool(np.all(recent[1:] < 0.7 * recent[:-1]))
    if noise[-1] > 1e-5 if stopped else noise[-1] > math.sqrt(delta) / 100 and not falling:
        return _rounding(lead, s[:r], noise, delta, settings)

    # The column that is furthest from done is held back by the slower of its two neighbours.
    column = int(np.argmax(errors if stopped else deltas[-1]))
    ratios = np.append(rates.pair_ratios(s, settings.eta, settings.q), 0)
    j = column - 1 if column > 0 and ratios[column - 1] > ratios[column] else column
    pull = rates.log_pull(s, settings.eta, settings.q)
    if pull[j] < 0 and (stopped or ratios[j] > 0.8):
        return _weak_gain(lead, s[:r], pull[j], j, settings)
    if stopped:
        tol = min(settings.tol / 1e4, 1e-8)
        reason = f"{lead} at tol={settings.tol:g} the run stops while close values are still mixed."
        return Diagnosis("tol", reason, f"Lower tol to {tol:g}.", {"tol": tol})
    return _out_of_steps(lead, s, j, float(ratios[j]), delta, settings)


def _rounding(lead: str, s: Array, noise: Array, delta: float, settings: Settings) -> Diagnosis:
    if noise[-1] < 1e-13 or (delta > settings.tol and delta < 1e-20):
        tol = 10.0 ** math.ceil(math.log10(delta) + 2)
        reason = f"{lead} tol={settings.tol:g} is below what rounding allows."
        return Diagnosis("tol", reason, f"Raise tol to {tol:g}.", {"tol": tol})
    limit = min(1e-5, max(math.sqrt(settings.tol), 1e-13))
    safe = int(np.count_nonzero(noise <= limit)) if noise[-1] > limit else len(s) - 1
    culprit = (
        f"q={settings.q} is too high for this spectrum"
        if settings.q > 1
        else "the spectrum is too wide even for q=1"
    )
    reason = f"{lead} {culprit}, so rounding in G drowns the components after number {safe}."
    for q in range(settings.q - 1, 0, -1):
        if rates.rounding_noise(s, settings.eta, q)[-1] <= limit:
            return Diagnosis("q", reason, f"Lower q to {q}, or r to {safe}.", {"q": q})
    return Diagnosis("q", reason, f"Lower r to {safe}, or use the Krylov method.", {"r": max(safe, 1)})


def _weak_gain(lead: str, s: Array, pull: float, j: int, settings: Settings) -> Diagnosis:
    decades = pull / math.log(10)
    size = f"about 1e{round(max(decades, -9999))}" if decades < -2 else f"{math.exp(pull):.2g}"
    reason = f"{lead} η·λ^q is too small to move W ({size} for component {j + 1}), so G is nearly I."
    smallest = s[s > 0][-1:]
    needed = 1 - rates.log_pull(smallest, 1.0, settings.q).sum() / math.log(10)  # log₁₀ η for η·λ^q = 10
    if needed > 300:
        return Diagnosis(
            "eta", reason, "No η (eta) is large enough: scale X up, or use the Krylov method.", KRYLOV
        )
    eta = max(10.0 ** math.ceil(needed), 10 * settings.eta)
    return Diagnosis("eta", reason, f"Raise η (eta) to {eta:g}, or scale X up.", {"eta": eta})


def _out_of_steps(lead: str, s: Array, j: int, ratio: float, delta: float, settings: Settings) -> Diagnosis:
    more = float(rates.steps_to_shrink(delta, settings.tol, ratio))
    if more > 1e6:
        advice, remedy = "No practical itmax will do: raise tol, or use the Krylov method.", KRYLOV
    else:
        itmax = rates.round_up(settings.itmax + 1.3 * more + 5)
        advice, remedy = f"Raise itmax to about {itmax}.", {"itmax": itmax}
    # In the first few steps the values are still too mixed to tell which of them are close.
    if settings.itmax >= 10 and j + 1 < len(s) and s[j + 1] > CLOSE * s[j]:
        gap = 100 * (1 - s[j + 1] / s[j])
        reason = f"{lead} values {j + 1} and {j + 2} are too close ({gap:.2g}% apart) to separate quickly."
        return Diagnosis("close", reason, advice, remedy)
    return Diagnosis("steps", f"{lead} W was still moving.", advice, remedy)
