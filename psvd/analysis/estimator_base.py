"""What `PowerPCA` and `PowerSVD` share: the solver's settings, the choice of r, and the linear map."""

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
from psvd.checks import Array, check_unmasked, is_mixed_frame, numeric_array
from psvd.matrix import Matrix, is_dask
from psvd.settings import Settings
from psvd.solvers.driver import Run, warn_if_unconverged

FIRST_TRY = 16  # components, when a share of the variance is asked for


class Decomposition(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator, ABC):
    """A scikit-learn transformer that projects rows onto singular vectors."""

    n_components: Any
    method: str
    eta: float
    q: int
    itmax: int
    tol: float
    random_state: Any

    @abstractmethod
    def _prepare(self, X: Any, names: Any) -> Matrix:
        """Check the arguments, return the matrix to decompose, and note what else is needed of X."""

    @abstractmethod
    def _variances(self, found: PCAResult) -> tuple[Array, Array]:
        """Return each component's variance, and its share of the total."""

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the components of X.

        Parameters
        ----------
        X : array_like, DataFrame, sparse matrix or Dask array of shape (n_samples, n_features)
            The rows to learn from, with no missing values.
        y : ignored
            Taken so that the estimator fits into a pipeline.

        Returns
        -------
        self

        Examples
        --------
        >>> import psvd
        >>> psvd.PowerPCA(2).fit(psvd.datasets.load("iris").X).components_.shape
        (2, 4)
        """
        self._fit(X)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Any:
        """Fit to X and return its scores. It takes what `fit` takes, and spares `transform` a pass over X.

        Examples
        --------
        >>> import psvd
        >>> psvd.PowerPCA(2).fit_transform(psvd.datasets.load("iris").X)[0].round(2).tolist()
        [-2.68, 0.32]
        """
        X, scores = self._fit(X)
        return _in_precision_of(X, self._whitened(np.asarray(scores)))

    def transform(self, X: Any) -> Any:
        """Return the scores of rows, whether the fit saw them or not.

        Parameters
        ----------
        X : array_like, DataFrame, sparse matrix or Dask array of shape (n_samples, n_features)
            Rows with the columns of the fit, in the same order.

        Returns
        -------
        ndarray of shape (n_samples, n_components_)
            float32 if X is, and otherwise float64.

        Examples
        --------
        >>> import psvd
        >>> model = psvd.PowerPCA(2).fit(psvd.datasets.load("iris").X)
        >>> model.transform([[5.0, 3.4, 1.5, 0.2]]).round(2).tolist()
        [[-2.63, 0.16]]
        """
        check_is_fitted(self)
        X = self._validate(X, reset=False)
        return _in_precision_of(X, self._whitened(self._autoencoder.encode(X)))

    def inverse_transform(self, X: Any) -> Any:
        """Return the rows that scores stand for, in the data's own units.

        Parameters
        ----------
        X : array_like of shape (n_samples, n_components_)
            Scores, as `transform` returns them.

        Returns
        -------
        ndarray of shape (n_samples, n_features)

        Examples
        --------
        >>> import psvd
        >>> model = psvd.PowerPCA(2).fit(psvd.datasets.load("iris").X)
        >>> model.inverse_transform([[-2.63, 0.16]]).round(1).tolist()
        [[5.0, 3.4, 1.5, 0.2]]
        """
        check_is_fitted(self)
        check_unmasked(X)
        X = check_array(X)
        if X.shape[1] != self.n_components_:
            raise ValueError(
                f"X has {X.shape[1]} columns; give the {self.n_components_} that transform makes."
            )
        scores = X if self._spread is None else X * self._spread
        return _in_precision_of(X, self._autoencoder.decode(scores))

    def _fit(self, X: Any) -> tuple[Any, Any]:
        """Return X as validated, and its scores."""
        X = self._validate(X, reset=True)
        matrix = self._prepare(X, getattr(self, "feature_names_in_", None))
        most = min(matrix.shape)
        r, share = self._first_rank(matrix.shape)
        while True:
            found = PCAResult.of(matrix, self._run(matrix, r).finish())
            variances, ratios = self._variances(found)
            if share is None or ratios.sum() > share or r == most or not ratios.any():
                break
            r = min(2 * r, most)
        warn_if_unconverged(found.svd)
        r = self._kept_rank(ratios, share, matrix.shape[0])
        self.n_components_ = r
        self.n_samples_ = matrix.shape[0]
        self.n_iter_ = found.svd.n_iter
        self.components_ = found.components[:r].copy()
        self.singular_values_ = found.svd.s[:r]
        self.explained_variance_ = variances[:r]
        self.explained_variance_ratio_ = ratios[:r]
        return X, found.scores[:, :r]

    def _validate(self, X: Any, reset: bool) -> Any:
        """Run scikit-learn's checks, but leave the search for NaN to the pass that psvd makes anyway."""
        check_unmasked(X)
        if is_dask(X):  # scikit-learn would load it whole
            return validate_data(self, X, reset=reset, skip_check_array=True)
        if is_mixed_frame(X):  # and it would copy this twice
            return numeric_array(validate_data(self, X, reset=reset, skip_check_array=True))
        return validate_data(
            self,
            X,
            reset=reset,
            accept_sparse=("csr", "csc"),
            ensure_all_finite=False,
            ensure_min_samples=2 if reset else 1,
        )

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

    def _kept_rank(self, ratios: Array, share: float | None, n_samples: int) -> int:
        """Return how many of the components that were solved for to keep."""
        if share is None:
            return len(ratios)
        return min(len(ratios), int(np.searchsorted(np.cumsum(ratios), share, side="right")) + 1)

    def _run(self, matrix: Matrix, r: int) -> Run:
        seed = Settings.seed if self.random_state is None else self.random_state
        if not isinstance(seed, Integral):
            seed = check_random_state(seed).randint(2**31 - 1)
        # scikit-learn's default of 0 leaves the choice to the solver.
        tol = Settings.tol if self.method == "krylov" and self.tol == 0 else self.tol
        return Run(
            matrix, r, method=self.method, eta=self.eta, q=self.q, itmax=self.itmax, tol=tol, seed=int(seed)
        )

    def _check_choice(self, name: str, choices: tuple[str, ...]) -> None:
        """An argument that has no effect is still checked, since a misspelt one is a sign of a mistake."""
        value = getattr(self, name)
        if not isinstance(value, str) or value not in choices:
            raise ValueError(f"{name}={value!r} is unknown; choose one of {', '.join(map(repr, choices))}.")

    def _whitened(self, scores: Array) -> Array:
        return scores if self._spread is None else scores / self._spread

    @property
    def _autoencoder(self) -> Autoencoder:
        return Autoencoder(self.components_.T, getattr(self, "mean_", None))

    @property
    def _spread(self) -> Array | None:
        """What the scores are divided by, if anything."""
        return None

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


def _in_precision_of(X: Any, values: Array) -> np.ndarray:
    return values.astype(np.float32) if X.dtype == np.float32 else values
