"""What the spectrum predicts for Algorithm 1. Gains are kept as logarithms, since they overflow."""

import math

import numpy as np

from psvd.checks import EPS, Array


def log_pull(s: Array, eta: float, q: int) -> Array:
    """Return ln(η·λ^q) for λ = s²."""
    with np.errstate(divide="ignore"):
        return math.log(eta) + 2 * q * np.log(s)


def log_gains(s: Array, eta: float, q: int) -> Array:
    """Return ln γ, where γ = 1 + η·λ^q is what G multiplies each singular direction by."""
    return np.logaddexp(0, log_pull(s, eta, q))


def pair_ratios(s: Array, eta: float, q: int) -> Array:
    """Return γ_{j+1}/γ_j, the factor by which each step unmixes neighbours j and j + 1.

    Equal values need no unmixing, since any mix of their vectors is as right: their ratio is 0.
    """
    ratios = np.exp(np.diff(log_gains(s, eta, q)))
    return np.where(s[:-1] - s[1:] <= 1e-12 * s[0], 0, ratios)


def rounding_noise(s: Array, eta: float, q: int) -> Array:
    """Return eps·γ₁/γ_j, at most 1: how far the rounding of G can turn each column."""
    gains = log_gains(s, eta, q)
    return np.exp(np.minimum(0, math.log(EPS) + gains[0] - gains))


def steps_to_shrink(delta: float, tol: float, ratio: float) -> float:
    """Return the steps that δ needs to reach tol, when it shrinks by ratio² in each."""
    if ratio >= 1 or tol == 0:
        return math.inf
    return 0.0 if ratio == 0 or delta <= tol else math.log(tol / delta) / (2 * math.log(ratio))


def round_up(steps: float) -> int:
    """Round to a number that a person would type: 230 for 221."""
    unit = 10 ** max(1, math.floor(math.log10(max(steps, 1))) - 1)
    return max(1, math.ceil(steps / unit)) * unit
