"""Fill in missing values, from their column's mean or from the other values in their row."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from psvd.checks import Array, check_whole
from psvd.data.steps.base import Transform, mapped, sums
from psvd.matrix import is_sparse, prepare, to_dense
from psvd.solvers.driver import Run
from psvd.wording import quoted

FILL_ROUNDS = 200
SETTLED = 1e-4  # in standard deviations: the rounds end when no filled value moves further than this


def holes(X: Any) -> Any:
    return X != X  # NaN alone differs from itself, in dense and sparse matrices alike


@dataclass(frozen=True, eq=False)
class MeanFill(Transform):
    name = "fill_mean"
    keeps_values = True
    how = "with their column's mean"

    means: Array

    @classmethod
    def fit(cls, X: Any, columns: list[str]) -> MeanFill:
        known = X.shape[0] - sums(holes(X), 0)
        if not known.all():
            name = quoted(columns[int(known.argmin())])
            raise ValueError(f"Column {name} has no values to fill from; set its role to ignore.")
        return cls(columns, sums(mapped(X, np.nan_to_num), 0) / known)

    def apply(self, X: Any) -> Any:
        means = self.means[X.indices] if is_sparse(X) else self.means
        return mapped(X, lambda values: np.where(np.isnan(values), means, values))

    def describe(self) -> str:
        return f"Any missing values were filled {self.how}."


@dataclass(frozen=True, eq=False)
class PCAFill(Transform):
    """Regularised iterative PCA: fit a standardised PCA, put its values in the holes, and repeat.

    Left at that, the fit would follow the noise, and a row with few known values could get absurd ones. So
    each component is shrunk by the share of its variance that is noise, which pulls doubtful values towards
    the mean.

    J. Josse and F. Husson (2016), "missMDA: a package for handling missing values in multivariate data
    analysis", Journal of Statistical Software 70(1), 1–31.
    """

    name = "fill_pca"
    keeps_values = True

    means: Array
    deviations: Array
    loadings: Array  # n × rank: each component times the square root of its share of signal
    lowest: Array  # no filled value is below this
    settled: bool

    @classmethod
    def fit(cls, X: Any, columns: list[str], rank: int, *, keep_in_range: bool = False) -> PCAFill:
        """`keep_in_range` fills in nothing below a column's lowest value, so that a logarithm can follow."""
        if is_sparse(X):
            raise ValueError("Filling by PCA needs a dense matrix; drop the rows or fill by the mean.")
        if min(X.shape) < 2:
            raise ValueError("Filling by PCA needs 2 rows and 2 columns or more; fill by the mean.")
        check_whole("rank", rank, 1, min(X.shape) - 1)
        filled = MeanFill.fit(X, columns).apply(X)
        lowest = np.nanmin(X, axis=0).astype(float) if keep_in_range else np.full(X.shape[1], -np.inf)
        i, j = np.nonzero(holes(X))
        for _ in range(FILL_ROUNDS):
            means, deviations, loadings = _shrunk_pca(filled, rank)
            scores = (filled - means) / deviations @ loadings
            fitted = np.einsum("hk,hk->h", scores[i], loadings[j]) * deviations[j] + means[j]
            settled = bool(np.all(np.abs(fitted - filled[i, j]) < SETTLED * deviations[j]))
            filled[i, j] = fitted
            if settled:
                break
        return cls(columns, means, deviations, loadings, lowest, settled)

    def apply(self, X: Any) -> Any:
        """With the components fixed, the rounds end where z = Lᵀx and x = L·z in the holes: solve for z."""
        X = to_dense(X).astype(np.float64)
        missing, L = np.isnan(X), self.loadings
        for i in np.flatnonzero(missing.any(axis=1)):
            hole = missing[i]
            from_known = np.nan_to_num((X[i] - self.means) / self.deviations) @ L
            scores = np.linalg.lstsq(np.eye(L.shape[1]) - L[hole].T @ L[hole], from_known, rcond=1e-10)[0]
            fitted = L[hole] @ scores * self.deviations[hole] + self.means[hole]
            X[i, hole] = np.maximum(fitted, self.lowest[hole])
        return X

    @property
    def how(self) -> str:
        still = "" if self.settled else f", which was still moving after {FILL_ROUNDS} rounds"
        return (
            f"by a regularised iterative PCA of rank {self.loadings.shape[1]} (Josse and Husson 2016){still}"
        )

    def describe(self) -> str:
        return f"Any missing values were filled {self.how}."


def _shrunk_pca(X: Array, rank: int) -> tuple[Array, Array, Array]:
    """Return the columns' means and standard deviations, and the shrunk loadings of the standardised X."""
    m, n = X.shape
    matrix = prepare(X, center=True, scale=True)
    assert matrix.mean is not None and matrix.scale is not None
    _, s, Vt = Run(matrix, rank + 1, method="krylov").finish()
    kept, first_dropped = s[:rank] ** 2, s[rank] ** 2

    # The noise in one cell is the residual over its degrees of freedom. All m·n cells' worth of it is spread
    # evenly over the components, but none can hold more of it than the first dropped one does.
    residual = max(float(np.sum(matrix.column_norms**2) - kept.sum()), 0.0)
    degrees_of_freedom = max((m - 1 - rank) * (n - rank), 1)
    noise = min(residual / degrees_of_freedom * m * n / min(m - 1, n), first_dropped)
    signal_share = np.divide(kept - noise, kept, out=np.zeros(rank), where=kept > noise)
    return matrix.mean, matrix.scale, Vt[:rank].T * np.sqrt(signal_share)
