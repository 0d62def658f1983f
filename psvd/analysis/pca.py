"""Principal component analysis: the SVD of the centred or standardised matrix."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from psvd.analysis.autoencoder import Autoencoder
from psvd.checks import Array
from psvd.matrix import Matrix, prepare
from psvd.result import SVDResult
from psvd.solvers.driver import Run, warn_if_unconverged


def pca(X: Any, r: int = 2, *, scale: bool = False, **options: Any) -> PCAResult:
    """Return the first r principal components of the rows of X.

    The columns are centred, and with `scale` also divided by their standard deviations.
    The other options are those of `svd`. Variances use m − 1, as R and scikit-learn do.
    """
    matrix = prepare(X, center=True, scale=scale)
    return PCAResult.of(matrix, warn_if_unconverged(Run(matrix, r, **options).finish()))


@dataclass(frozen=True, eq=False)
class PCAResult:
    """An SVD read as a PCA. If the matrix was not centred, read "variance" as "mean square"."""

    svd: SVDResult
    scores: Any = field(repr=False)  # m × r: the rows in the components' coordinates
    deviations: Array = field(repr=False)  # of each prepared variable
    mean: Array | None = field(repr=False)
    scale: Array | None = field(repr=False)

    @classmethod
    def of(cls, matrix: Matrix, svd: SVDResult) -> PCAResult:
        # Scores are X·V. For a tall matrix U was made from just that; for a wide one V was made from U.
        scores = matrix.times(svd.Vt.T) * matrix.unit if matrix.is_wide else svd.U * svd.s
        deviations = matrix.column_norms / np.sqrt(max(matrix.shape[0] - 1, 1)) * matrix.unit
        return cls(svd, scores, deviations, matrix.mean, matrix.scale)

    @property
    def components(self) -> Array:
        """r × n: the unit direction of each component, whose entries are the loadings."""
        return self.svd.Vt

    @property
    def standard_deviations(self) -> Array:
        return self.svd.s / np.sqrt(max(self.scores.shape[0] - 1, 1))

    @property
    def eigenvalues(self) -> Array:
        """The variance of each component."""
        return self.standard_deviations**2

    @cached_property
    def explained_variance_ratio(self) -> Array:
        size = self.deviations.max()
        if size == 0:
            return np.zeros_like(self.svd.s)
        return (self.standard_deviations / size) ** 2 / np.sum((self.deviations / size) ** 2)

    @property
    def coordinates(self) -> Array:
        """n × r: each variable's loadings times the components' standard deviations."""
        return self.components.T * self.standard_deviations

    @property
    def correlations(self) -> Array:
        """n × r: each variable's correlation with each component; 0 for a constant variable."""
        varies = self.deviations > 1e-14 * self.deviations.max()
        return np.clip(self.coordinates / np.where(varies, self.deviations, np.inf)[:, None], -1, 1)

    @property
    def cos2(self) -> Array:
        """n × r: the share of each variable's variance that each component shows."""
        return self.correlations**2

    @property
    def contributions(self) -> Array:
        """n × r: each variable's share of each component in percent; every column sums to 100."""
        return 100 * self.components.T**2

    @property
    def autoencoder(self) -> Autoencoder:
        """Projects new rows onto the components, and rebuilds rows from their scores."""
        return Autoencoder(self.components.T, self.mean, self.scale)
