"""When a Krylov estimate can be trusted. Small residuals prove that values belong to X, but not which."""

import numpy as np

from psvd.checks import EPS
from psvd.solvers.krylov.estimate import Estimate, yardsticks

CLUSTER = 1e-6  # values closer than this, relatively, may be copies of one value
ROUNDING = 16 * EPS  # of s₁: no residual or gap below this means anything


def squares_suffice(estimate: Estimate, tol: float) -> bool:
    """Whether the rounding of S, eps·s₁², is far below what is asked of the smallest wanted value."""
    s, r = estimate.s, len(estimate.deltas)
    return bool(200 * EPS * s[0] ** 2 <= min(tol, 1e-8) * s[r - 1] ** 2)


def is_too_deep(estimate: Estimate, tol: float) -> bool:
    """Whether the wanted values lie below what S resolves. They only grow, so wait until they nearly stop."""
    if not estimate.by_squares or squares_suffice(estimate, tol):
        return False
    return estimate.delta <= max(0.1, tol) or estimate.values[-1] == 0


def is_settled(estimate: Estimate, tol: float) -> bool:
    """A value is off by residual²/gap, but in a cluster by the residual itself: ask more of those."""
    s, r = estimate.s, len(estimate.deltas)
    scale = yardsticks(s[:r])
    gaps = np.concatenate([[np.inf], -np.diff(s[: r + 1]), [np.inf]])
    crowded = np.minimum(gaps[:r], gaps[1 : r + 1]) < 1000 * min(tol, 1e-8) * scale
    target = np.maximum(np.where(crowded, tol / 1000, 0.9 * tol), ROUNDING * s[0] / scale)
    return bool(np.all(estimate.deltas <= target))


def may_hide_copies(estimate: Estimate, width: int, tol: float) -> bool:
    """A block of random vectors finds at most `width` copies of a value, so that many may mean more.

    More copies of the last wanted value would change nothing.
    """
    r = len(estimate.deltas)
    if width >= r or estimate.is_whole:
        return False
    s, noise = estimate.values, ROUNDING * estimate.s[0]
    first, last = s[: r - width + 1], s[width - 1 :]
    together = first - last <= max(CLUSTER, min(tol, 1e-3)) * first + noise
    return bool(np.any(together & (first - s[-1] > 1e-11 * first + noise)))
