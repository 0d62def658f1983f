"""What the Krylov method knows after a step."""

from functools import cached_property
from typing import Literal

import numpy as np

from psvd.checks import Array
from psvd.result import Step

Path = Literal["krylov", "krylov-two-sided", "gram", "gram-refined"]

# Rounding leaves about eps·s₁ in every residual, so a value below this share of s₁ is measured
# against that share. At the default tol, this asks for a residual of 1e-13·s₁.
FLOOR = 1e-5
# Of s₁: a smaller value cannot be told from zero, working from X and working from S = XᵀX.
ZERO, ZERO_BY_SQUARES = 2e-14, 1e-7


def yardsticks(s: Array) -> Array:
    """Return what each residual is relative to."""
    return np.maximum(s, FLOOR * s[0] or 1.0)


class Estimate(Step):
    """A step of the Krylov method. `deltas` has the r relative residuals, and δ is the largest."""

    def __init__(
        self, path: Path, s: Array, misfit: Array, basis: Array | None, Y: Array, products: int = 0
    ) -> None:
        """`s` goes on beyond the r wanted values, and W = basisᵀ·Y.

        `misfit` has r entries: ‖Xᵀu − s·v‖, or on the paths that work from S, ‖S·v − s²·v‖, which is
        s times that. `products` counts the vectors that have been multiplied.
        """
        r = len(misfit)
        self.path, self.s, self.products = path, s, products
        self.by_squares = path in ("krylov", "gram")
        self.deltas = misfit / yardsticks(s[:r]) ** (2 if self.by_squares else 1)
        self.is_whole = basis is None or len(basis) == basis.shape[1]  # no direction has been left out
        self._basis, self._Y = basis, Y[:, :r].copy()

    @cached_property
    def W(self) -> Array:  # type: ignore[override]
        return self.form_W()

    def form_W(self) -> Array:
        """Return a W of the caller's own."""
        return self._Y.copy() if self._basis is None else (self._Y.T @ self._basis).T

    @property
    def delta(self) -> float:
        return float(self.deltas.max())

    @property
    def values(self) -> Array:
        """The r wanted values, with those that are only rounding set to zero."""
        s = self.s[: len(self.deltas)]
        return np.where(s > (ZERO_BY_SQUARES if self.by_squares else ZERO) * s[0], s, 0)
