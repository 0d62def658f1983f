"""X as the solvers see it."""

import sys
from collections.abc import Sequence
from importlib import import_module
from numbers import Real
from types import ModuleType
from typing import Any

import numpy as np

from psvd.checks import Array, check_finite, check_flag
from psvd.matrix import dense
from psvd.matrix.base import Matrix, unit_for
from psvd.matrix.columns import is_near_origin


def prepare(
    X: Any,
    *,
    center: bool = False,
    scale: bool = False,
    divide_by_max: bool = False,
    names: Sequence[Any] | None = None,
) -> Matrix:
    """Check X and describe its preparation, without copying or changing it.

    The result stands in for X in `svd` and `Run`. It keeps XᵀX from one call to the next, so prepare
    a large matrix once if you will run on it many times.

    Parameters
    ----------
    X : array_like, DataFrame, Dataset, SciPy sparse matrix or Dask array
        A real m × n matrix with no missing values. Sparse data stays sparse.
    center : bool
        Subtract each column's mean.
    scale : bool
        Divide each column by its standard deviation, with m − 1. A column that is constant, or
        constant but for rounding, is left undivided.
    divide_by_max : bool
        Then divide everything by the largest absolute entry.
    names : sequence, optional
        The names of the columns, for warnings. By default, those of a DataFrame or Dataset.

    Returns
    -------
    Matrix
        It has `shape`, and the `mean` and `scale` of each column, or None where they were not used.

    Raises
    ------
    ValueError
        If X is not such a matrix, or has too few rows to centre or scale.

    Examples
    --------
    >>> import psvd
    >>> matrix = psvd.prepare(psvd.datasets.load("iris"), center=True, scale=True)
    >>> matrix.mean.round(2)
    array([5.84, 3.06, 3.76, 1.2 ])
    >>> psvd.svd(matrix, 2).s.round(2)
    array([20.85, 11.67])
    """
    for name, flag in (("center", center), ("scale", scale), ("divide_by_max", divide_by_max)):
        check_flag(name, flag)
    if isinstance(X, Matrix):
        if center or scale or divide_by_max:
            raise ValueError("X has been prepared already; pass the original data to prepare it another way.")
        return X
    storage, values = _checked(X)
    m, n = values.shape
    if names is not None and len(names) != n:
        raise ValueError(f"names has {len(names)} entries and X has {n} columns; give one name for each.")

    mean = is_zero = None
    divisor = np.ones(n)
    only_rounding = np.zeros(n, dtype=bool)
    if center or scale:
        if m < 2:
            raise ValueError("X has 1 row, which leaves nothing to centre or scale; give 2 rows or more.")
        only_centres = storage is dense and not (scale or divide_by_max)
        columns = dense.summarise_to_centre(values) if only_centres else storage.summarise(values)
        extremes = np.array([columns.low, columns.high])
        if scale:
            divisor = np.where(columns.deviation > 0, columns.deviation, 1.0)
        if center:
            mean = columns.mean
            extremes -= mean
            # Beside standardised columns, the rounding of a large constant could still be a component.
            only_rounding = bool(scale) & (columns.deviation == 0) & (columns.low < columns.high)
            is_zero = only_rounding | (columns.low == columns.high)
        largest = float(np.max(np.abs(extremes) / divisor, initial=0, where=~only_rounding))
    else:
        largest = _largest_entry(storage, values, exactly=divide_by_max)
    is_divided = scale or (divide_by_max and largest > 0)
    if divide_by_max and largest > 0:
        divisor *= largest
        largest = 1.0

    unit = unit_for(largest)
    full_divisor = np.where(only_rounding, np.inf, divisor * unit) if is_divided or unit != 1 else None
    matrix = storage.build(values, mean, full_divisor, unit)
    matrix.mean = mean
    matrix.scale = divisor if is_divided else None
    matrix.is_zero = is_zero
    matrix.is_near_origin = bool(center) and unit == 1 and is_near_origin(columns.mean, columns.deviation)
    if center and columns.gram is not None and unit == 1 and matrix.gram_fits:
        matrix.keep_gram(columns.gram)
    matrix.names = getattr(X, "columns", None) if names is None else names
    return matrix


def _largest_entry(storage: ModuleType, values: Any, exactly: bool) -> float:
    """Check that the entries are finite. Unless asked `exactly`, 1 may stand for any ordinary size."""
    if storage is dense and not exactly and dense.is_ordinary(values):
        return 1.0
    low, high = storage.extremes(values)
    check_finite(low, high)
    return max(-low, high)


def project(X: Any, W: Array, mean: Array | None, scale: Array | None) -> Array:
    """Return (X − mean) / scale · W, for rows that are prepared as some other matrix was."""
    storage, values = _checked(X)
    _largest_entry(storage, values, exactly=False)
    return storage.build(values, mean, scale, 1.0).times(W)


def is_sparse(X: Any) -> bool:
    """Tell without importing SciPy: whoever has a sparse matrix has imported it already."""
    return "scipy.sparse" in sys.modules and import_module("scipy.sparse").issparse(X)


def to_dense(X: Any) -> np.ndarray:
    """Return X as a NumPy array. A masked one keeps its mask, so that the checks can refuse it."""
    if isinstance(X, np.ma.MaskedArray) and np.ma.is_masked(X):
        return X
    return X.toarray() if is_sparse(X) else np.asarray(X)


def is_dask(X: Any) -> bool:
    return "dask.array" in sys.modules and isinstance(X, import_module("dask.array").Array)


def _is_sparse_frame(X: Any) -> bool:
    """Whether X is a DataFrame that leaves out the zeros of every column."""
    if "pandas" not in sys.modules or not isinstance(X, import_module("pandas").DataFrame) or X.empty:
        return False
    fills = (getattr(dtype, "fill_value", None) for dtype in X.dtypes)
    return all(isinstance(fill, Real) and fill == 0 for fill in fills)


def _checked(X: Any) -> tuple[ModuleType, Any]:
    """Return the module for this kind of X, and X in the form that it works on.

    Each of those modules has `checked`, `extremes`, `summarise` and `build`.
    """
    if hasattr(type(X), "__dataclass_fields__") and hasattr(X, "X"):  # a Dataset, from a higher layer
        X = X.X
    if _is_sparse_frame(X):
        X = X.sparse.to_coo()
    storage: ModuleType = dense
    if is_dask(X):
        storage = import_module(f"{__name__}.chunked")
    elif is_sparse(X):
        storage = import_module(f"{__name__}.sparse")
    return storage, storage.checked(X)


__all__ = ["Matrix", "is_dask", "is_sparse", "prepare", "project", "to_dense"]
