"""X as the solvers see it."""

import sys
from collections.abc import Sequence
from importlib import import_module
from numbers import Real
from types import ModuleType
from typing import Any

import numpy as np

from psvd.checks import Array, check_finite
from psvd.matrix import dense
from psvd.matrix.base import Matrix, unit_for


def prepare(
    X: Any,
    *,
    center: bool = False,
    scale: bool = False,
    divide_by_max: bool = False,
    names: Sequence[Any] | None = None,
) -> Matrix:
    """Check X and describe its preparation, without copying or changing it.

    `center` subtracts each column's mean. `scale` divides each column by its standard deviation,
    and leaves constant columns undivided. `divide_by_max` then divides everything by the largest
    absolute entry. The result stands in for X in `svd`, and keeps XᵀX from one call to the next.
    """
    if isinstance(X, Matrix):
        if center or scale or divide_by_max:
            raise ValueError("X has been prepared already; pass the original data to prepare it another way.")
        return X
    storage, values = _checked(X)
    mean = divisor = None
    if center or scale:
        if values.shape[0] < 2:
            raise ValueError("X has 1 row, which leaves nothing to centre or scale; give 2 rows or more.")
        columns = storage.summarise(values)
        mean = columns.mean if center else None
        divisor = np.where(columns.deviation > 0, columns.deviation, 1.0) if scale else None
        extremes = np.array([columns.low, columns.high]) - (0 if mean is None else mean)
        largest = float(np.max(np.abs(extremes) / (1 if divisor is None else divisor)))
    elif storage is dense and not divide_by_max and dense.is_ordinary(values):
        largest = 1.0
    else:
        low, high = storage.extremes(values)
        check_finite(low, high)
        largest = max(-low, high)
    ones = np.ones(values.shape[1])
    if divide_by_max and largest > 0:
        divisor, largest = (ones if divisor is None else divisor) * largest, 1.0
    unit = unit_for(largest)
    total = divisor if unit == 1 else (ones if divisor is None else divisor) * unit
    matrix = storage.build(values, mean, total, unit)
    matrix.mean, matrix.scale = mean, divisor
    matrix.names = getattr(X, "columns", None) if names is None else names
    return matrix


def project(X: Any, W: Array, mean: Array | None, scale: Array | None) -> Array:
    """Return (X − mean) / scale · W, for rows that are prepared as some other matrix was."""
    storage, values = _checked(X)
    check_finite(*storage.extremes(values))
    return storage.build(values, mean, scale, 1.0).times(W)


def is_sparse(X: Any) -> bool:
    """Tell without importing SciPy: whoever has a sparse matrix has imported it already."""
    return "scipy.sparse" in sys.modules and import_module("scipy.sparse").issparse(X)


def to_dense(X: Any) -> np.ndarray:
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
    if _is_sparse_frame(X):
        X = X.sparse.to_coo()
    storage = import_module(
        f"{__name__}.{'chunked' if is_dask(X) else 'sparse' if is_sparse(X) else 'dense'}"
    )
    return storage, storage.checked(X)


__all__ = ["Matrix", "is_dask", "is_sparse", "prepare", "project", "to_dense"]
