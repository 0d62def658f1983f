"""Stand-ins for scikit-learn's PCA and TruncatedSVD."""

from __future__ import annotations

from abc import ABC, abstractmethod
from numbers import Integral, Real
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import check_array, check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from psvd.analysis.autoencoder import Autoencoder
from psvd.analysis.pca import PCAResult
from psvd.checks import Array
from psvd.matrix import Matrix, is_dask, prepare, to_dense
from psvd.matrix.base import blocks
from psvd.settings import Settings
from psvd.solvers.driver import Run, warn_if_unconverged

FIRST_TRY = 16  # components, when a share of the variance is asked for


class _Decomposition(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator, ABC):
    """What the two share: the solver's settings, the choice of r, and the linear map."""

    def __init__(
        self,
        n_components: float | None = 2,
        *,
        method: str = "krylov",
        eta: float = 1.0,
        q: int = 2,
        itmax: int = 200,
        tol: float = 1e-8,
        random_state: Any = None,
    ) -> None:
        self.n_components, self.method, self.eta, self.q = n_components, method, eta, q
        self.itmax, self.tol, self.random_state = itmax, tol, random_state

    @abstractmethod
    def _prepare(self, X: Any) -> Matrix:
        """Return the matrix to decompose, and note what `_variances` needs to know of X."""

    @abstractmethod
    def _variances(self, found: PCAResult) -> tuple[Array, Array]:
        """Return each component's variance, and its share of the total."""

    def fit(self, X: Any, y: Any = None) -> Self:
        self._fit(X)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Any:
        X, scores = self._fit(X)
        return _in_precision_of(X, np.asarray(scores) / self._spread)

    def transform(self, X: Any) -> Any:
        check_is_fitted(self)
        X = self._validate(X, reset=False)
        return _in_precision_of(X, self._autoencoder.encode(X) / self._spread)

    def inverse_transform(self, X: Any) -> Any:
        check_is_fitted(self)
        X = check_array(X)
        if X.shape[1] != self.n_components_:
            raise ValueError(
                f"X has {X.shape[1]} columns; give the {self.n_components_} that transform makes."
            )
        return _in_precision_of(X, self._autoencoder.decode(X * self._spread))

    def _fit(self, X: Any) -> tuple[Any, Any]:
        """Return X as validated, and its scores."""
        X = self._validate(X, reset=True)
        matrix = self._prepare(X)
        r, share = self._first_rank(matrix.shape)
        while True:
            found = PCAResult.of(matrix, Run(matrix, r, **self._options()).finish())
            variances, ratios = self._variances(found)
            if share is None or ratios.sum() > share or r == min(matrix.shape) or not ratios.any():
                break
            r = min(2 * r, *matrix.shape)
        warn_if_unconverged(found.svd)
        if share is not None:
            r = min(r, int(np.searchsorted(np.cumsum(ratios), share, side="right")) + 1)
        self.n_components_, self.n_samples_, self.n_iter_ = r, matrix.shape[0], found.svd.n_iter
        self.components_, self.singular_values_ = found.components[:r].copy(), found.svd.s[:r]
        self.explained_variance_, self.explained_variance_ratio_ = variances[:r], ratios[:r]
        return X, found.scores[:, :r]

    def _validate(self, X: Any, reset: bool) -> Any:
        if is_dask(X):  # scikit-learn would load it whole
            return validate_data(self, X, reset=reset, skip_check_array=True)
        return validate_data(self, X, reset=reset, accept_sparse=("csr", "csc"), ensure_min_samples=1 + reset)

    def _first_rank(self, shape: tuple[int, int]) -> tuple[int, float | None]:
        """Return the r to solve for, and the share of the variance to reach if that is what was asked."""
        asked, most = self.n_components, min(shape)
        if asked is None:
            return most, None
        if isinstance(asked, Integral) and not isinstance(asked, bool) and 1 <= int(asked) <= most:
            return int(asked), None
        if isinstance(asked, Real) and 0 < float(asked) < 1:
            return min(FIRST_TRY, most), float(asked)
        raise ValueError(
            f"n_components={asked!r} does not fit n_samples={shape[0]} and n_features={shape[1]}; "
            f"choose 1 to {most}, a share of the variance between 0 and 1, or None for all."
        )

    def _options(self) -> dict[str, Any]:
        seed = Settings.seed if self.random_state is None else self.random_state
        if not isinstance(seed, Integral):
            seed = check_random_state(seed).randint(2**31 - 1)
        return {name: getattr(self, name) for name in ("method", "eta", "q", "itmax", "tol")} | {"seed": seed}

    @property
    def _autoencoder(self) -> Autoencoder:
        return Autoencoder(self.components_.T, getattr(self, "mean_", None))

    @property
    def _spread(self) -> Array | float:
        """What the scores are divided by."""
        return 1.0

    @property
    def _n_features_out(self) -> int:
        return self.n_components_

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "components_")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags


class PowerSVD(_Decomposition):
    """The truncated SVD of X as it is, without centring, in place of scikit-learn's `TruncatedSVD`.

    `n_components` is a count, a share of the variance between 0 and 1, or None for all of them.
    `random_state` seeds the start, and None means psvd's usual seed. The rest are as in `psvd.svd`.
    """

    def _prepare(self, X: Any) -> Matrix:
        centred = prepare(X, center=True)
        self._total_variance = np.sum((centred.column_norms * centred.unit) ** 2) / X.shape[0]
        return prepare(X)

    def _variances(self, found: PCAResult) -> tuple[Array, Array]:
        variances = np.asarray(found.scores.var(axis=0))
        return variances, variances / (self._total_variance or np.inf)


class PowerPCA(_Decomposition):
    """Principal component analysis, in place of scikit-learn's `PCA`. Sparse data stays sparse.

    `whiten` gives each component unit variance. The other arguments are those of `PowerSVD`.
    """

    def __init__(
        self,
        n_components: float | None = None,
        *,
        whiten: bool = False,
        method: str = "krylov",
        eta: float = 1.0,
        q: int = 2,
        itmax: int = 200,
        tol: float = 1e-8,
        random_state: Any = None,
    ) -> None:
        super().__init__(
            n_components, method=method, eta=eta, q=q, itmax=itmax, tol=tol, random_state=random_state
        )
        self.whiten = whiten

    def _prepare(self, X: Any) -> Matrix:
        matrix = prepare(X, center=True)
        self.mean_ = matrix.mean
        return matrix

    def _variances(self, found: PCAResult) -> tuple[Array, Array]:
        self._total_variance = np.sum(found.deviations**2)
        return found.eigenvalues, found.explained_variance_ratio

    @property
    def _spread(self) -> Array | float:
        deviations = self.singular_values_ / np.sqrt(self.n_samples_ - 1)
        return np.where(deviations > 0, deviations, 1) if self.whiten else 1.0

    @property
    def noise_variance_(self) -> float:
        """The mean variance of the components that were left out."""
        left_out = min(self.n_samples_, self.n_features_in_) - self.n_components_
        return max(0.0, self._total_variance - self.explained_variance_.sum()) / left_out if left_out else 0.0

    def get_covariance(self) -> Array:
        """Return the covariance of probabilistic PCA: the components, and even noise elsewhere."""
        check_is_fitted(self)
        V, noise = self.components_, self.noise_variance_
        return (V.T * np.maximum(self.explained_variance_ - noise, 0)) @ V + noise * np.eye(V.shape[1])

    def get_precision(self) -> np.ndarray:
        return np.linalg.inv(self.get_covariance())

    def score_samples(self, X: Any) -> Array:
        """Return the log-likelihood of each row under that covariance, without forming it."""
        check_is_fitted(self)
        X = self._validate(X, reset=False)
        return np.concatenate([self._log_likelihood(X[rows]) for rows in blocks(X.shape)])

    def score(self, X: Any, y: Any = None) -> float:
        return float(self.score_samples(X).mean())

    def _log_likelihood(self, rows: Any) -> Array:
        centred = to_dense(rows) - self.mean_
        codes, (r, n) = centred @ self.components_.T, self.components_.shape
        variances = np.maximum(self.explained_variance_, self.noise_variance_)
        if not variances.all() or (r < n and not self.noise_variance_):
            return np.full(len(codes), -np.inf)  # a singular covariance has no density
        total = np.sum(codes**2 / variances + np.log(variances), axis=1)
        if r < n:
            rest = np.sum((centred - codes @ self.components_) ** 2, axis=1)
            total += rest / self.noise_variance_ + (n - r) * np.log(self.noise_variance_)
        return -(total + n * np.log(2 * np.pi)) / 2


def _in_precision_of(X: Any, values: Array) -> np.ndarray:
    return values.astype(np.float32) if X.dtype == np.float32 else values
