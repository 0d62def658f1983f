"""When a Krylov estimate can be trusted. Small residuals prove that values belong to X, but not which."""

import numpy as np

from psvd.checks import EPS
from psvd.result import ACCURACY
from psvd.settings import Settings
from psvd.solvers.krylov.estimate import Estimate, residual_scales

CLUSTER = 1e-6  # values closer than this, relatively, may be copies of one value
ROUNDING = 16 * EPS  # of s₁: no residual or gap below this means anything
DEFAULT_TOL = Settings.tol  # a looser tol does not loosen the choice of path
CROWD = 1000  # values within this many times tol of each other must reach tol over this
MARGIN = 0.9  # of tol, so that the residuals are still within it when they are measured on X
SQUARES_MARGIN = 200  # how far the rounding of S must stay below tol
NEARLY_FOUND = 0.1  # the residual from which a Ritz value is about the size of the true one
DISTINCT = 1e-11  # relatively: values further apart than this are not the same value


def squares_suffice(estimate: Estimate, tol: float) -> bool:
    """Whether the rounding of S, eps·s₁², is far below what is asked of the smallest wanted value."""
    s, r = estimate.s, len(estimate.deltas)
    return bool(SQUARES_MARGIN * EPS * s[0] ** 2 <= min(tol, DEFAULT_TOL) * s[r - 1] ** 2)


def is_too_deep(estimate: Estimate, tol: float) -> bool:
    """Whether the wanted values lie below what S resolves. They only grow, so wait until they nearly stop."""
    if not estimate.by_squares or squares_suffice(estimate, tol):
        return False
    return estimate.delta <= max(NEARLY_FOUND, tol) or estimate.values[-1] == 0


def is_settled(estimate: Estimate, tol: float) -> bool:
    """Whether each residual is within tol and, however loose tol is, the errors within their limits."""
    s, r = estimate.s, len(estimate.deltas)
    scale = residual_scales(s[:r])
    gaps = np.concatenate([[np.inf], -np.diff(s[: r + 1]), [np.inf]])
    nearest = np.minimum(gaps[:r], gaps[1 : r + 1])
    # A value is off by residual²/gap, but in a crowd by the residual itself: ask more of those.
    is_crowded = nearest < CROWD * min(tol, DEFAULT_TOL) * scale
    target = np.where(is_crowded, tol / CROWD, MARGIN * tol)
    if np.any(estimate.deltas > np.maximum(target, ROUNDING * s[0] / scale)):
        return False
    return estimate.errors().are_small


def may_hide_copies(estimate: Estimate, width: int, tol: float) -> bool:
    """A block of random vectors finds at most `width` copies of a value, so that many may mean more.

    More copies of the last wanted value would change nothing.
    """
    r = len(estimate.deltas)
    if width >= r or estimate.is_whole:
        return False
    s = estimate.values
    noise = ROUNDING * estimate.s[0]
    first, last = s[: r - width + 1], s[width - 1 :]  # the ends of each run of `width` values
    together = first - last <= max(CLUSTER, min(tol, ACCURACY)) * first + noise
    above_the_last = first - s[-1] > DISTINCT * first + noise
    return bool(np.any(together & above_the_last))
