"""A run as it stands, before the pass over X that verifies it. This is what a drag has time to show."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from psvd.analysis.autoencoder import Autoencoder
from psvd.checks import Array
from psvd.matrix import Matrix
from psvd.settings import Settings
from psvd.solvers.orthogonal import orthonormalise
from psvd.solvers.power import stop_rule_met

SMALL_CELLS = 2**18  # up to this size, X·W is as quick as S·W, and keeps the digits of small values


def lengths(X: Matrix, W: Array) -> Array:
    """Return ‖X·w‖ for each column of W. For a large X they come from S, with no pass over its rows."""
    tall = X.tall
    if tall.has_gram and tall.shape[0] * tall.shape[1] > SMALL_CELLS:
        return np.sqrt(np.maximum(np.sum(W * tall.gram_times(W), axis=0), 0)) * X.unit
    return np.linalg.norm(tall.times(W), axis=0) * X.unit


@dataclass(frozen=True, eq=False)
class Basis:
    """Orthonormal columns W, and what follows from each of them. Drafts at several r share one."""

    X: Matrix
    W: Array

    @cached_property
    def lengths(self) -> Array:
        return lengths(self.X, self.W)

    @cached_property
    def V(self) -> Array:
        """The directions among the variables. For a wide X the run works on Xᵀ, and W lies among the rows."""
        return orthonormalise(self.X.transposed_times(self.W)) if self.X.is_wide else self.W


@dataclass(frozen=True, eq=False)
class Draft:
    """The first `settings.r` columns of a basis, and the δ of each of them at each step so far."""

    settings: Settings
    deltas: Array
    basis: Basis
    running: bool = False  # whether the run has steps still to take

    @cached_property
    def delta(self) -> Array:
        """What the stop rule compares with tol: a sum in Algorithm 1, and the worst residual in Krylov's."""
        return self.deltas.sum(axis=1) if self.settings.method == "power" else self.deltas.max(axis=1)

    @cached_property
    def _order(self) -> np.ndarray:
        return np.argsort(-self.basis.lengths[: self.settings.r], kind="stable")

    @property
    def s(self) -> Array:
        """The estimates of the singular values, in descending order."""
        return self.basis.lengths[self._order]

    @cached_property
    def autoencoder(self) -> Autoencoder:
        X = self.basis.X
        return Autoencoder(self.basis.V[:, self._order], X.mean, X.scale)

    def narrowed(self, r: int) -> Draft:
        """Return the draft at a lower r, with no new step.

        Gram–Schmidt works from left to right, so the first r columns do not depend on the others. A run
        with only those columns has the same δ for each, and stops as soon as their sum allows.
        """
        narrow = replace(self, settings=replace(self.settings, r=r), deltas=self.deltas[:, :r])
        stops = np.flatnonzero(stop_rule_met(narrow.delta, self.settings.tol))
        return replace(narrow, deltas=narrow.deltas[: stops[0] + 1], running=False) if len(stops) else narrow

    def keeping(self, earlier: Draft) -> Draft:
        """Put the columns of an earlier run, at a lower r but further along, in place of this one's first."""
        kept = earlier.basis.W
        W = orthonormalise(np.hstack([kept, self.basis.W[:, kept.shape[1] :]]))
        return replace(self, basis=Basis(self.basis.X, W))
