"""What the Krylov method knows after a step."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from psvd.checks import Array
from psvd.result import Step

# Rounding leaves about eps·s₁ in every residual, so a value below this share of s₁ is measured
# against that share. At the default tol, this asks for a residual of 1e-13·s₁.
FLOOR = 1e-5


def yardsticks(s: Array) -> Array:
    """Return what each residual is relative to."""
    return np.maximum(s, FLOOR * s[0] or 1.0)


class Estimate(Step):
    """A step of the Krylov method. `deltas` has the r relative residuals, and δ is the largest."""

    def __init__(
        self, path: str, s: Array, misfit: Array, basis: Array | None, Y: Array, products: int = 0
    ) -> None:
        """`misfit` is ‖Xᵀu − s·v‖ for the r wanted values; `s` goes on beyond them. W = basisᵀ·Y."""
        r = len(misfit)
        self.path, self.s, self.products = path, s, products
        self.deltas = misfit / yardsticks(s[:r])
        self._basis, self._Y = basis, Y[:, :r].copy()

    @classmethod
    def from_squares(
        cls, path: str, squares: Array, misfit: Array, basis: Array | None, Y: Array, products: int = 0
    ) -> Estimate:
        """Build it from eigenvalues of S and ‖S·v − s²·v‖, which is s·‖Xᵀu − s·v‖."""
        s = np.sqrt(squares)
        return cls(path, s, misfit / yardsticks(s[: len(misfit)]), basis, Y, products)

    @cached_property
    def W(self) -> Array:  # type: ignore[override]
        return self._Y if self._basis is None else (self._Y.T @ self._basis).T

    @property
    def delta(self) -> float:
        return float(self.deltas.max())
