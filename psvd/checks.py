"""Turn what callers pass into arrays and numbers, or say what is wrong with it."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
EPS = float(np.finfo(np.float64).eps)


def check_shape_and_type(shape: tuple[int, ...], dtype: np.dtype, name: str = "X") -> None:
    if dtype.kind == "c":
        raise ValueError(f"{name} is complex, and psvd works on real numbers; pass its real part or modulus.")
    if dtype.kind not in "biuf":
        raise ValueError(
            f"{name} holds {dtype} values, which are not numbers; keep the numeric columns only."
        )
    if len(shape) != 2:
        raise ValueError(
            f"{name} has shape {shape}, and a matrix has 2 dimensions; reshape it to rows × columns."
        )
    if 0 in shape:
        raise ValueError(
            f"{name} is empty ({shape[0]} × {shape[1]}); it needs at least one row and one column."
        )


def check_finite(low: Any, high: Any, name: str = "X") -> None:
    """Check a matrix by its extremes, which NaN and infinity both reach."""
    if np.isnan(low).any() or np.isnan(high).any():
        raise ValueError(f"{name} has missing values (NaN); drop those rows or fill them in first.")
    if np.isinf(low).any() or np.isinf(high).any():
        raise ValueError(f"{name} has infinite values; drop those rows or replace the values first.")


def check_unmasked(X: Any, name: str = "X") -> None:
    """NumPy drops a mask without a word, also from each row of a list, and leaves what was under it."""
    parts = X if isinstance(X, list | tuple) else [X]
    if any(isinstance(part, np.ma.MaskedArray) and np.ma.is_masked(part) for part in parts):
        raise ValueError(f"{name} has missing (masked) values; drop those rows or fill them in first.")


def numeric_array(X: Any, name: str = "X") -> np.ndarray:
    """Return X as a real 2-D array, in its own number type and without a copy where possible."""
    check_unmasked(X, name)
    try:
        values = _from_frame(X) if is_mixed_frame(X) else np.asarray(X)
    except ValueError as error:
        raise ValueError(f"The rows of {name} differ in length; a matrix needs equal rows.") from error
    if values.dtype == object:
        values = _from_objects(values, name)
    check_shape_and_type(values.shape, values.dtype, name)
    return values


def finite_array(X: Any, name: str = "X") -> Array:
    values = numeric_array(X, name).astype(np.float64, copy=False)
    check_finite(values.min(), values.max(), name)
    return values


def is_mixed_frame(X: Any) -> bool:
    """Whether X is a DataFrame of numbers that NumPy would turn into Python objects, one for each cell."""
    if not (hasattr(X, "columns") and hasattr(X, "iloc")):
        return False
    types = set(X.dtypes)
    is_uniform = len(types) == 1 and all(isinstance(dtype, np.dtype) for dtype in types)
    is_sparse = any(hasattr(dtype, "fill_value") for dtype in types)
    return not (is_uniform or is_sparse) and all(dtype.kind in "biuf" for dtype in types)


def _from_frame(frame: Any) -> Array:
    values = np.empty(frame.shape, order="F")
    for j, (_, column) in enumerate(frame.items()):
        values[:, j] = column.to_numpy(np.float64, na_value=np.nan)
    return values


def _from_objects(values: np.ndarray, name: str) -> Array:
    message = f"{name} holds text or other values that are not numbers; keep the numeric columns only."
    if any(isinstance(value, str | bytes) for value in values.flat):
        raise ValueError(message)
    try:
        return values.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{message} Missing values must be dropped or filled in.") from error


def check_flag(name: str, value: Any) -> None:
    """Refuse what only looks like a flag: the text "False" would count as true."""
    if not (value is None or (isinstance(value, Integral | np.bool_) and value in (0, 1))):
        raise ValueError(f"{name}={value!r} is not a yes or a no; choose True or False.")


def check_whole(name: str, value: Any, low: int, high: float = math.inf) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        allowed = f"of {low} or more" if high == math.inf else f"from {low} to {high}"
        raise ValueError(f"{name}={value!r} is out of range; choose a whole number {allowed}.")


def check_positive(name: str, value: Any, *, or_zero: bool = False) -> None:
    finite = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    if not finite or value < 0 or (value == 0 and not or_zero):
        allowed = "of 0 or more" if or_zero else "above 0"
        raise ValueError(f"{name}={value!r} is out of range; choose a finite number {allowed}.")


def check_rank(r: Any, shape: tuple[int, int]) -> None:
    if isinstance(r, bool) or not isinstance(r, Integral) or not 1 <= int(r) <= min(shape):
        raise ValueError(f"r={r} does not fit a {shape[0]} × {shape[1]} matrix; choose 1 to {min(shape)}.")
