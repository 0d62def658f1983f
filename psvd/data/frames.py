"""Take a pandas DataFrame where a Dataset is expected, without importing pandas for those who have none."""

import sys
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from psvd.data.dataset import Dataset


def is_frame(X: Any) -> bool:
    return "pandas" in sys.modules and isinstance(X, sys.modules["pandas"].DataFrame)


def is_series(X: Any) -> bool:
    return "pandas" in sys.modules and isinstance(X, sys.modules["pandas"].Series)


def is_numbered(index: Any) -> bool:
    """Whether an index is just 0, 1, 2…, which pandas uses where there are no names."""
    return index.dtype.kind in "iu" and bool(np.array_equal(index, np.arange(len(index))))


def names_in(index: Any) -> list[str]:
    return [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in index]


def is_all_numbers(frame: Any) -> bool:
    return bool(_numeric(frame).all())


def as_dataset(table: Any, function: str) -> Dataset:
    """Return a Dataset as it is, or a DataFrame as one. `function` is the caller, for the message."""
    if isinstance(table, Dataset):
        return table
    if not is_frame(table):
        raise ValueError(
            f"{function} takes a Dataset or a DataFrame, not {type(table).__name__}; use "
            "psvd.read(path) for a file, or psvd.Dataset(X, columns) for an array."
        )
    if is_all_numbers(table):
        return numbers_of(table)
    data = import_module("psvd.data.reader").read(table)
    has_better_names = data.row_names and is_numbered(table.index)
    return data if has_better_names or len(table) != data.X.shape[0] else replace(data, index=table.index)


def numbers_of(frame: Any) -> Dataset:
    """Return every numeric column as a variable. Unlike `read`, this takes none for a name or a label."""
    numeric = _numeric(frame)
    frame = frame if numeric.all() else frame.loc[:, numeric]
    is_sparse = hasattr(frame, "sparse") and all(dtype.fill_value == 0 for dtype in frame.dtypes)
    if is_sparse and not frame.empty:
        X = import_module("scipy.sparse").csr_array(frame.sparse.to_coo())
    else:
        X = frame.to_numpy(dtype=np.float64, na_value=np.nan)
    row_names = None if is_numbered(frame.index) else names_in(frame.index)
    return Dataset(X, names_in(frame.columns), row_names, index=frame.index)


def _numeric(frame: Any) -> np.ndarray:
    infer = import_module("pandas.api.types").infer_dtype
    numbers = ("integer", "floating", "mixed-integer-float", "decimal", "boolean")
    return np.array(
        [
            dtype.kind in "biuf" or (dtype.kind == "O" and infer(frame.iloc[:, j]) in numbers)
            for j, dtype in enumerate(frame.dtypes)
        ],
        dtype=bool,
    )
