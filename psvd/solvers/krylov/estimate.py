"""What the Krylov method knows after a step."""

from functools import cached_property
from typing import Literal

import numpy as np

from psvd.checks import EPS, Array
from psvd.result import Step
from psvd.solvers import accuracy
from psvd.solvers.accuracy import RESOLUTION, Errors

Path = Literal["krylov", "krylov-two-sided", "gram", "gram-refined"]

# Rounding leaves about eps·s₁ in every residual, so a value below this share of s₁ is measured
# against that share. At the default tol, this asks for a residual of 1e-13·s₁.
FLOOR = 1e-5
# Of s₁: a smaller value cannot be told from zero, working from X and working from S = XᵀX.
ZERO = 2e-14
ZERO_BY_SQUARES = 1e-7


def residual_scales(s: Array) -> Array:
    """Return what each residual is relative to."""
    return np.maximum(s, FLOOR * s[0] or 1.0)


class Estimate(Step):
    """A step of the Krylov method. `deltas` has the r relative residuals, and δ is the largest."""

    def __init__(
        self, path: Path, s: Array, residuals: Array, basis: Array | None, Y: Array, products: int = 0
    ) -> None:
        """`s` has all the Ritz values, of which the first r are wanted. Their vectors are W = basisᵀ·Y.

        `residuals` has r entries: ‖Xᵀu − s·v‖, or on the paths that work from S, ‖S·v − s²·v‖, which is
        s times that. `products` counts the vectors that have been multiplied.
        """
        r = len(residuals)
        self.path = path
        self.s = s
        self.products = products
        self.by_squares = path in ("krylov", "gram")
        self.deltas = residuals / residual_scales(s[:r]) ** (2 if self.by_squares else 1)
        self.is_whole = basis is None or len(basis) == basis.shape[1]  # no direction has been left out
        self.may_hide_copies = False  # of a repeated value; paths.py knows, and sets it
        self._basis = basis
        self._Y = Y[:, :r].copy()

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
        zero = ZERO_BY_SQUARES if self.by_squares else ZERO
        return np.where(s > zero * s[0], s, 0)

    def errors(self) -> Errors:
        """Estimate the errors from the residuals, and from the gaps between the Ritz values.

        A vector is off by at most residual / gap (Davis and Kahan, 1970). A value is off by at most
        the residual, and by about residual² / gap once it stands apart (Parlett, 1998, chapter 11).
        """
        r, s = len(self.deltas), self.s[: len(self.deltas)]
        residuals = np.maximum(self.deltas * residual_scales(s), EPS * s[0])
        # Ritz values rise towards the true ones, so the next may yet come closer: trust half of a gap.
        gaps = np.minimum(accuracy.cluster_gaps(self.s, r), s[0]) / 2 - residuals
        sines = residuals / np.maximum(gaps, accuracy.cluster_radius(s))
        stands_apart = accuracy.same_cluster(self.s, r).sum(axis=0) == 1
        distances = np.where(stands_apart, residuals * np.minimum(sines, 1), residuals) + EPS * s[0]
        if self.by_squares:  # S itself is rounded
            distances += EPS * s[0] ** 2 / residual_scales(s)
        if self.may_hide_copies:  # then any value may have taken the place of a larger one
            distances = np.maximum(distances, s[0] - s)
            sines[~accuracy.same_cluster(s, 1)[:, 0]] = 1
        return Errors(accuracy.relative_errors(distances, s, RESOLUTION * s[0]), accuracy.degrees(sines))
