"""Stand-ins for scikit-learn's PCA and TruncatedSVD."""

from __future__ import annotations

from typing import Any

import numpy as np
from sklearn.utils.validation import check_is_fitted

from psvd.analysis.estimator_base import FIRST_TRY, Decomposition
from psvd.analysis.minka import most_likely_rank
from psvd.analysis.pca import PCAResult
from psvd.checks import EPS, Array, check_flag, finite_array
from psvd.matrix import Matrix, prepare, to_dense
from psvd.matrix.base import blocks

__all__ = ["FIRST_TRY", "PowerPCA", "PowerSVD"]

NORMALIZERS = ("auto", "QR", "OR", "LU", "none")  # TruncatedSVD has spelt QR as OR


class PowerSVD(Decomposition):
    """The truncated SVD of X as it is, without centring, in place of scikit-learn's `TruncatedSVD`.

    Parameters
    ----------
    n_components : int, float or None
        A count, a share of the variance between 0 and 1, or None for all of them.
    method, eta, q, itmax, tol
        As in `psvd.svd`, but the default method is the exact one, for which tol=0 means 1e-8.
    random_state : int, RandomState or None
        Seeds the start. None means psvd's usual seed, so that fits repeat.
    algorithm, n_iter, n_oversamples, power_iteration_normalizer
        Taken so that code written for `TruncatedSVD` runs. They have no effect.

    Attributes
    ----------
    components_ : ndarray of shape (n_components_, n_features)
        The right singular vectors.
    singular_values_, explained_variance_, explained_variance_ratio_ : ndarray of shape (n_components_,)
        Each component's value, the variance of its scores, and that as a share of the total.
    n_components_, n_samples_, n_features_in_, n_iter_ : int
        The components kept, the shape of the data, and the solver's steps.

    Examples
    --------
    >>> import psvd
    >>> psvd.PowerSVD(2).fit(psvd.datasets.load("iris").X).singular_values_.round(2)
    array([95.96, 17.76])
    """

    # Estimators that psvd 0.1 stored lack these.
    algorithm = "randomized"
    n_iter = 5
    n_oversamples = 10
    power_iteration_normalizer = "auto"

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
        algorithm: str = "randomized",
        n_iter: int = 5,
        n_oversamples: int = 10,
        power_iteration_normalizer: str = "auto",
    ) -> None:
        self.n_components = n_components
        self.method = method
        self.eta = eta
        self.q = q
        self.itmax = itmax
        self.tol = tol
        self.random_state = random_state
        self.algorithm = algorithm
        self.n_iter = n_iter
        self.n_oversamples = n_oversamples
        self.power_iteration_normalizer = power_iteration_normalizer

    def _prepare(self, X: Any, names: Any) -> Matrix:
        self._check_choice("algorithm", ("arpack", "randomized"))
        self._check_choice("power_iteration_normalizer", NORMALIZERS)
        centred = prepare(X, center=True)
        self._total_variance = np.sum((centred.column_norms * centred.unit) ** 2) / X.shape[0]
        return prepare(X, names=names)

    def _variances(self, found: PCAResult) -> tuple[Array, Array]:
        variances = np.asarray(found.scores.var(axis=0))
        return variances, variances / (self._total_variance or np.inf)


class PowerPCA(Decomposition):
    """Principal component analysis, in place of scikit-learn's `PCA`.

    Sparse data stays sparse, and a large offset costs no accuracy, since X is centred before it is
    squared. The arithmetic is that of float64, whatever the type of X.

    Parameters
    ----------
    n_components : int, float, "mle" or None
        A count, a share of the variance between 0 and 1, "mle" for Minka's choice [1]_, or None for
        all of them. "mle" needs at least as many rows as columns.
    whiten : bool
        Give each component unit variance. One whose variance is only rounding is left as it is.
    method, eta, q, itmax, tol
        As in `psvd.svd`, but the default method is the exact one, for which tol=0 means 1e-8.
    random_state : int, RandomState or None
        Seeds the start. None means psvd's usual seed, so that fits repeat.
    copy, svd_solver, iterated_power, n_oversamples, power_iteration_normalizer
        Taken so that code written for `PCA` runs. They have no effect, and X is never overwritten.

    Attributes
    ----------
    components_ : ndarray of shape (n_components_, n_features)
        The unit direction of each component.
    singular_values_, explained_variance_, explained_variance_ratio_ : ndarray of shape (n_components_,)
        Each component's value, its variance with n_samples − 1, and that as a share of the total.
    mean_ : ndarray of shape (n_features,)
        The mean of each column.
    n_components_, n_samples_, n_features_in_, n_iter_ : int
        The components kept, the shape of the data, and the solver's steps.

    References
    ----------
    .. [1] T. P. Minka (2000), "Automatic choice of dimensionality for PCA", NIPS 13, 598–604.
    .. [2] M. E. Tipping and C. M. Bishop (1999), "Probabilistic principal component analysis",
       Journal of the Royal Statistical Society B 61, 611–622. `score` and `get_covariance` use it.

    Examples
    --------
    >>> import psvd
    >>> model = psvd.PowerPCA(0.95).fit(psvd.datasets.load("iris").X)
    >>> model.n_components_, model.explained_variance_ratio_.round(3)
    (2, array([0.925, 0.053]))
    """

    # Estimators that psvd 0.1 stored lack these.
    copy = True
    svd_solver = "auto"
    iterated_power: int | str = "auto"
    n_oversamples = 10
    power_iteration_normalizer = "auto"
    _eps = EPS  # of the fitted data's number type

    def __init__(
        self,
        n_components: float | str | None = None,
        *,
        whiten: bool = False,
        method: str = "krylov",
        eta: float = 1.0,
        q: int = 2,
        itmax: int = 200,
        tol: float = 1e-8,
        random_state: Any = None,
        copy: bool = True,
        svd_solver: str = "auto",
        iterated_power: int | str = "auto",
        n_oversamples: int = 10,
        power_iteration_normalizer: str = "auto",
    ) -> None:
        self.n_components = n_components
        self.whiten = whiten
        self.method = method
        self.eta = eta
        self.q = q
        self.itmax = itmax
        self.tol = tol
        self.random_state = random_state
        self.copy = copy
        self.svd_solver = svd_solver
        self.iterated_power = iterated_power
        self.n_oversamples = n_oversamples
        self.power_iteration_normalizer = power_iteration_normalizer

    def _prepare(self, X: Any, names: Any) -> Matrix:
        check_flag("whiten", self.whiten)
        self._check_choice("svd_solver", ("auto", "full", "covariance_eigh", "arpack", "randomized"))
        self._check_choice("power_iteration_normalizer", NORMALIZERS)
        matrix = prepare(X, center=True, names=names)
        self.mean_ = np.asarray(matrix.mean)
        self._eps = float(np.finfo(np.float32).eps) if X.dtype == np.float32 else EPS
        return matrix

    def _first_rank(self, shape: tuple[int, int]) -> tuple[int, float | None]:
        if not self._uses_mle:
            return super()._first_rank(shape)
        if shape[0] < shape[1]:
            raise ValueError(
                f"n_components='mle' needs n_samples >= n_features, and X is {shape[0]} × {shape[1]}; "
                "choose a count, or a share of the variance between 0 and 1."
            )
        return shape[1], None

    def _kept_rank(self, ratios: Array, share: float | None, n_samples: int) -> int:
        if self._uses_mle:
            return most_likely_rank(ratios, n_samples)
        return super()._kept_rank(ratios, share, n_samples)

    @property
    def _uses_mle(self) -> bool:
        return isinstance(self.n_components, str) and self.n_components == "mle"

    def _variances(self, found: PCAResult) -> tuple[Array, Array]:
        self._total_variance = np.sum(found.deviations**2)
        return found.eigenvalues, found.explained_variance_ratio

    @property
    def _spread(self) -> Array | None:
        if not self.whiten:
            return None
        deviations = self.singular_values_ / np.sqrt(self.n_samples_ - 1)
        # Each entry was rounded to its own size, which is its column's mean and spread together.
        sizes = np.hypot(self.mean_, np.hypot.reduce(self.components_.T * deviations, axis=1))
        rounding = 2 * self._eps * np.hypot.reduce(self.components_ * sizes, axis=1)
        return np.where(deviations > np.abs(rounding), deviations, 1)

    @property
    def noise_variance_(self) -> float:
        """The mean variance of the components that were left out."""
        left_out = min(self.n_samples_, self.n_features_in_) - self.n_components_
        return max(0.0, self._total_variance - self.explained_variance_.sum()) / left_out if left_out else 0.0

    def get_covariance(self) -> Array:
        """Return the covariance of probabilistic PCA: the components, and even noise elsewhere.

        Examples
        --------
        >>> import psvd
        >>> psvd.PowerPCA(2).fit(psvd.datasets.load("iris").X).get_covariance().diagonal().round(2)
        array([0.68, 0.18, 3.12, 0.59])
        """
        check_is_fitted(self)
        V, noise = self.components_, self.noise_variance_
        return (V.T * np.maximum(self.explained_variance_ - noise, 0)) @ V + noise * np.eye(V.shape[1])

    def get_precision(self) -> np.ndarray:
        """Return the inverse of `get_covariance()`.

        Examples
        --------
        >>> import psvd
        >>> psvd.PowerPCA(2).fit(psvd.datasets.load("iris").X).get_precision().shape
        (4, 4)
        """
        return np.linalg.inv(self.get_covariance())

    def score_samples(self, X: Any) -> Array:
        """Return the log-likelihood of each row of X under that covariance, without forming it.

        Examples
        --------
        >>> import psvd
        >>> model = psvd.PowerPCA(2).fit(psvd.datasets.load("iris").X)
        >>> usual, odd = model.score_samples([[5.0, 3.4, 1.5, 0.2], [5.0, 1.0, 6.0, 0.2]])
        >>> bool(usual > odd)
        True
        """
        check_is_fitted(self)
        X = self._validate(X, reset=False)
        return np.concatenate([self._log_likelihood(X[rows]) for rows in blocks(X.shape)])

    def score(self, X: Any, y: Any = None) -> float:
        """Return the mean of `score_samples(X)`, which a grid search maximises. `y` is ignored.

        Examples
        --------
        >>> import psvd
        >>> X = psvd.datasets.load("iris").X
        >>> round(psvd.PowerPCA(2).fit(X).score(X), 2)
        -2.7
        """
        return float(self.score_samples(X).mean())

    def _log_likelihood(self, rows: Any) -> Array:
        r, n = self.components_.shape
        centred = finite_array(to_dense(rows)) - self.mean_
        codes = centred @ self.components_.T
        variances = np.maximum(self.explained_variance_, self.noise_variance_)
        if not variances.all() or (r < n and not self.noise_variance_):
            return np.full(len(codes), -np.inf)  # a singular covariance has no density
        total = np.sum(codes**2 / variances + np.log(variances), axis=1)
        if r < n:
            rest = np.sum((centred - codes @ self.components_) ** 2, axis=1)
            total += rest / self.noise_variance_ + (n - r) * np.log(self.noise_variance_)
        return -(total + n * np.log(2 * np.pi)) / 2
