"""Principal component analysis: the SVD of the centred or standardised matrix."""

from __future__ import annotations

from dataclasses import replace
from numbers import Integral, Real
from os import PathLike
from typing import Any

import numpy as np

from psvd.analysis.pca_result import PCAResult
from psvd.data.cleaning import count_missing
from psvd.data.dataset import Dataset, check_names
from psvd.data.frames import as_dataset, is_all_numbers, is_frame
from psvd.matrix import Matrix, prepare
from psvd.solvers.driver import Run, warn_if_unconverged
from psvd.wording import counted

__all__ = ["PCAResult", "pca"]

FIRST_TRY = 16  # components, when a share of the variance is asked for


def pca(
    X: Any,
    r: float = 2,
    *,
    scale: bool = False,
    method: str = "power",
    eta: float = 1.0,
    q: int = 2,
    itmax: int = 200,
    tol: float = 1e-8,
    seed: int = 50,
) -> PCAResult:
    """Return the first principal components of the rows of X.

    The columns are centred, and the result is the SVD of what is left [1]_. Variances use m − 1, as R's
    prcomp and scikit-learn do.

    Parameters
    ----------
    X : Dataset, DataFrame, array, sparse matrix or Dask array
        One row for each sample, with no missing values; `clean` deals with those. A Dataset or DataFrame
        keeps its names, and a DataFrame's columns of text become labels.
    r : int or float
        The number of components. A number between 0 and 1 asks for the fewest that explain that share of
        the variance.
    scale : bool
        Also divide each column by its standard deviation. Do so when the columns have different units.
    method : {"power", "krylov"}
        Dembélé's power method, or the exact method, which needs no tuning.
    eta, q : float, int
        The power method multiplies by I + eta·(XᵀX)^q at each step.
    itmax : int
        The most steps to take.
    tol : float
        The run stops when a step changes the vectors by this little; see `svd`.
    seed : int
        Chooses the random start.

    Returns
    -------
    PCAResult

    Warns
    -----
    ConvergenceWarning
        If the result is only an estimate. The message names the cause and the setting to change.

    References
    ----------
    .. [1] I. T. Jolliffe (2002), Principal Component Analysis, 2nd edition, Springer.

    Examples
    --------
    >>> import psvd
    >>> p = psvd.pca(psvd.datasets.load("iris"), 0.9, scale=True)
    >>> p.scores.shape, p.explained_variance_ratio.round(3).tolist()
    ((150, 2), [0.73, 0.229])
    """
    if isinstance(X, str | PathLike):
        raise ValueError("pca takes data, and was given a path; pass psvd.read(path).")
    if is_frame(X):
        X = X.copy(deep=False) if is_all_numbers(X) else as_dataset(X, "pca")
    matrix = prepared(X, center=True, scale=scale)
    if isinstance(r, Real) and not isinstance(r, Integral):
        r = rank_for_share(matrix, float(r), seed)
    run = Run(matrix, r, method=method, eta=eta, q=q, itmax=itmax, tol=tol, seed=seed)  # type: ignore[arg-type]
    return replace(PCAResult.of(matrix, warn_if_unconverged(run.finish())), source=X)


def prepared(X: Any, **preparation: bool) -> Matrix:
    """Like `prepare`, but a table with missing values is told of `clean`."""
    try:
        if isinstance(X, Dataset):
            matrix = prepare(X.X, names=X.columns, **preparation)
            check_names(X)
            return matrix
        return prepare(X, names=None, **preparation)
    except ValueError as error:
        values = as_dataset(X, "pca").X if isinstance(X, Dataset) or is_frame(X) else None
        if hasattr(values, "dtype") and (missing := count_missing(values)):
            raise ValueError(
                f"The data has {counted(missing, 'missing value')}; pass psvd.clean(data), which drops those "
                'rows, or psvd.clean(data, missing="pca"), which fills them in.'
            ) from error
        raise


def rank_for_share(matrix: Matrix, share: float, seed: int = 50) -> int:
    """Return the fewest components that explain this share of the variance, by the exact method."""
    most = min(matrix.shape)
    if not 0 < share < 1:
        raise ValueError(
            f"r={share} is out of range; choose a whole number from 1 to {most}, or a share of the variance "
            "between 0 and 1."
        )
    r = min(FIRST_TRY, most)
    while True:
        found = PCAResult.of(matrix, Run(matrix, r, method="krylov", seed=seed).finish())
        reached = np.cumsum(found.explained_variance_ratio)
        if not reached[-1]:  # nothing varies
            return 1
        if reached[-1] >= share or r == most:
            return min(int(np.searchsorted(reached, share)) + 1, r)
        r = min(2 * r, most)
