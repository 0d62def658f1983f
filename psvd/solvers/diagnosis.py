"""Say why a run of Algorithm 1 failed. remedies.py finds what to do about it."""

import math
from dataclasses import replace

import numpy as np

from psvd.checks import Array
from psvd.result import Cause, Diagnosis
from psvd.settings import Settings
from psvd.solvers import rates, remedies
from psvd.solvers.power import stop_rule_met
from psvd.solvers.remedies import KRYLOV, LOWEST_TOL, Trial

__all__ = ["KRYLOV", "diagnose"]

CLOSE = 0.97  # neighbours above this ratio take a hundred steps or more at the defaults
FEW_STEPS = 10  # fewer than this are too few, however far apart the values are
SLOW = 0.8  # a weak η is to blame only if a step leaves more than this share of the error
FALLING = 0.7  # δ is still falling if each of its last steps left less than this share of it
HARMLESS_NOISE = 1e-13  # rounding in G that is no worse than that of any other sum


def diagnose(
    s: Array, deltas: Array, errors: Array, settings: Settings, trial: Trial | None = None
) -> Diagnosis:
    """Explain a failed run.

    `s` is the top of the true spectrum: r values, and more if there are any. `deltas` has δ for each
    step and column, and `errors` is largest for the component that is furthest off.
    """
    settings = replace(settings, itmax=len(deltas)) if len(deltas) > settings.itmax else settings
    s, delta = np.sort(s)[::-1], float(deltas[-1].sum())
    stopped = stop_rule_met(delta, settings.tol)
    if stopped:
        symptom = "δ fell below tol, but the result fails the check against X"
    else:
        symptom = f"Out of steps at itmax={len(deltas)}, with δ = {delta:.1e}"
    cause, explanation = _cause(s, deltas, errors, settings, stopped)

    tol = settings.tol
    if cause == "tol" and stopped:
        tol = min(tol / 1e4, Settings.tol)
    elif cause == "tol":
        tol = float(f"1e{math.ceil(math.log10(delta)) + 2}")
    changed = remedies.find(s, replace(settings, tol=max(tol, LOWEST_TOL)), cause, trial)
    remedy = {name: value for name, value in changed.items() if value != getattr(settings, name)}
    remedy = remedy or dict(KRYLOV)  # theory expected this very run to work, so it cannot be trusted here
    return Diagnosis(cause, f"{symptom}: {explanation}.", remedies.advise(settings, remedy), remedy)


def _cause(s: Array, deltas: Array, errors: Array, settings: Settings, stopped: bool) -> tuple[Cause, str]:
    r, eta, q = settings.r, settings.eta, settings.q
    noise = rates.rounding_noise(s[:r], eta, q)
    if _rounding_is_to_blame(noise[-1], deltas.sum(axis=1), stopped):
        return _rounding(noise, float(deltas[-1].sum()), settings, stopped)

    # The column that is furthest from done is held back by the slower of its two neighbours.
    column = int(np.argmax(errors if stopped else deltas[-1]))
    ratios = np.append(rates.pair_ratios(s[: r + 1], eta, q), 0)
    j = column - 1 if column > 0 and ratios[column - 1] > ratios[column] else column
    if ratios[j] == 0:  # it lies among equal values, which move together
        j = int(ratios.argmax())
    log_term = rates.log_eta_term(s, eta, q)[j]
    if s[j] > 0 and log_term < 0 and (stopped or ratios[j] > SLOW):
        decades = log_term / math.log(10)
        size = f"about 1e{round(decades)}" if decades < -2 else f"{math.exp(log_term):.2g}"
        return (
            "eta",
            f"η is too small to move W (it adds {size} to the gain of component {j + 1}), so G is nearly I",
        )
    if stopped:
        return "tol", f"at tol={settings.tol:g} the run stops while close values are still mixed"
    if len(deltas) >= FEW_STEPS and ratios[j] > 0 and s[j + 1] > CLOSE * s[j]:
        gap = 100 * (1 - s[j + 1] / s[j])
        return "close", f"values {j + 1} and {j + 2} are too close ({gap:.2g}% apart) to separate quickly"
    return "steps", "W was still moving"


def _rounding_is_to_blame(noise: float, delta: Array, stopped: bool) -> bool:
    """`noise` is how far rounding can turn the last column, and `delta` has δ for each step."""
    if stopped:
        return noise > rates.HARMFUL_NOISE
    could_be_noise = noise > math.sqrt(delta[-1]) / 100
    # The noise is a worst case, which data in very unequal units often escapes: then δ keeps falling.
    recent = delta[-4:]
    is_falling = len(recent) > 1 and bool(np.all(recent[1:] < FALLING * recent[:-1]))
    return could_be_noise and not is_falling


def _rounding(noise: Array, delta: float, settings: Settings, stopped: bool) -> tuple[Cause, str]:
    if not stopped and (noise[-1] < HARMLESS_NOISE or delta < LOWEST_TOL):
        return "tol", f"tol={settings.tol:g} is below what rounding allows"
    limit = np.clip(math.sqrt(settings.tol), HARMLESS_NOISE, rates.HARMFUL_NOISE)
    safe = min(np.count_nonzero(noise <= limit), len(noise) - 1)
    if settings.q > 1:
        culprit = f"q={settings.q} is too high for this spectrum"
    else:
        culprit = "the spectrum is too wide even for q=1"
    return "q", f"{culprit}, so rounding in G drowns the components after number {safe}"
