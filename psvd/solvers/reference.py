"""LAPACK's singular values. They are shown beside psvd's for comparison, and never in their place."""

from dataclasses import dataclass

import numpy as np

from psvd.checks import EPS, Array
from psvd.matrix import Matrix
from psvd.solvers.factors import rounding_level

DIRECT_WORK = 2e9  # m·n² up to which an SVD of X itself takes well under a second
DIRECT_CELLS = 2**24  # and m·n up to which a dense copy of X is no burden: 134 MB


@dataclass(frozen=True, eq=False)
class Reference:
    s: Array  # the whole spectrum
    floor: float  # values up to this are rounding, and have been set to 0

    def errors(self, s: Array) -> Array:
        """Return the relative error of each value in s; for a zero value, relative to the largest."""
        right = self.s[: s.shape[-1]]
        off = np.where((right == 0) & (s <= self.floor), 0, np.abs(s - right))
        return off / np.where(right > 0, right, self.s[0] or 1.0)

    def mean_squared_error(self, s: Array) -> float:
        with np.errstate(over="ignore"):
            return float(np.mean((s - self.s[: len(s)]) ** 2))

    @property
    def rates(self) -> Array:
        """The paper's reconstruction rate in percent, for r = 1, 2, …"""
        return self._cumulative(1)

    @property
    def explained(self) -> Array:
        """The explained variance in percent, for r = 1, 2, …"""
        return self._cumulative(2)

    def _cumulative(self, power: int) -> Array:
        if self.s[0] == 0:
            return np.full(len(self.s), 100.0)
        sums = np.cumsum((self.s / self.s[0]) ** power)
        return 100 * sums / sums[-1]


def reference(X: Matrix) -> Reference | None:
    """Return the whole spectrum, or None where it would take too long."""
    tall = X.tall
    m, n = tall.shape
    if m * n * n <= DIRECT_WORK and m * n <= DIRECT_CELLS:
        s = np.linalg.svd(tall.rows(slice(None)), compute_uv=False)
        floor = rounding_level(X.shape, s[0])
    elif tall.gram_fits:
        s = np.sqrt(np.maximum(np.linalg.eigvalsh(tall.gram())[::-1], 0))
        floor = 4 * np.sqrt(EPS) * s[0]  # the squares are known to a few eps·s₁²
    else:
        return None
    return Reference(np.where(s > floor, s, 0) * X.unit, float(floor * X.unit))
