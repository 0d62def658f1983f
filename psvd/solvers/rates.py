"""What the spectrum s predicts for Algorithm 1. Gains are kept as logarithms, since they overflow.

η and q may be numbers, or columns of numbers that give one row of answers each.
"""

import math

import numpy as np

from psvd.checks import EPS, Array

EQUAL = 1e-12  # relatively: values this close are one value, computed twice
HARMFUL_NOISE = 1e-5  # rounding that can turn a column by more than this may leave it in the wrong place


def log_eta_term(s: Array, eta: float | Array, q: int | np.ndarray) -> Array:
    """Return ln(η·λ^q) for λ = s². Where it is below 0, G is mostly I."""
    with np.errstate(divide="ignore"):
        return np.log(eta) + 2 * q * np.log(s)


log_pull = log_eta_term  # its name in psvd 0.1


def log_gains(s: Array, eta: float | Array, q: int | np.ndarray) -> Array:
    """Return ln γ, where γ = 1 + η·λ^q is what G multiplies each singular direction by."""
    return np.logaddexp(0, log_eta_term(s, eta, q))


def pair_ratios(s: Array, eta: float | Array, q: int | np.ndarray) -> Array:
    """Return γ_{j+1}/γ_j, the factor by which each step unmixes neighbours j and j + 1.

    Equal values need no unmixing, since any mix of their vectors is as right: their ratio is 0.
    """
    ratios = np.exp(np.diff(log_gains(s, eta, q)))
    return np.where(s[:-1] - s[1:] <= EQUAL * s[:-1], 0, ratios)


def rounding_noise(s: Array, eta: float | Array, q: int | np.ndarray) -> Array:
    """Return eps·γ₁/γ_j, at most 1: how far the rounding of G can turn each column."""
    gains = log_gains(s, eta, q)
    return np.exp(np.minimum(0, math.log(EPS) + gains[..., :1] - gains))


def steps_to_shrink(delta: float | Array, tol: float, ratio: float | Array) -> Array:
    """Return the steps that δ needs to reach tol, when it shrinks by ratio² in each."""
    with np.errstate(divide="ignore", invalid="ignore"):
        steps = (np.log(delta) - np.log(max(tol, 1e-300))) / np.abs(2 * np.log(ratio))
    return np.where(np.greater(delta, tol), steps, 0)


def expected_steps(ratio: float | Array, tol: float) -> Array:
    """Return the length of a run: two columns that start half mixed first move by 1 − ratio each."""
    return 1 + np.maximum(steps_to_shrink(2 * (1 - np.asarray(ratio)) ** 2, tol, ratio), np.less(ratio, 1))


def round_up(steps: float) -> int:
    """Round to a number that a person would type: 230 for 221."""
    unit = 10 ** max(1, math.floor(math.log10(max(steps, 1))) - 1)
    return max(1, math.ceil(steps / unit)) * unit
