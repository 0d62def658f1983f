"""From a Dataset as it was read to one that a solver can take. Every change is added to its notes."""

from dataclasses import replace
from typing import Any

import numpy as np

from psvd.checks import Array, check_whole
from psvd.data.dataset import Dataset
from psvd.matrix import prepare, to_dense
from psvd.matrix.base import is_constant
from psvd.solvers.driver import Run

MISSING = ("auto", "drop", "mean", "pca")
FILL_ROUNDS = 200


def clean(
    data: Dataset,
    *,
    missing: str = "auto",
    rank: int = 2,
    log1p: bool = False,
    drop_zero_rows: bool = False,
    image_shape: tuple[int, int] | None = None,
) -> Dataset:
    """Return a copy of `data` without missing values.

    `missing` is "drop" (those rows), "mean" (of the column), "pca" (an iterated fit of that `rank`),
    or "auto", which drops rows unless that would cost more than half of them, and then takes the mean.
    """
    if missing not in MISSING:
        raise ValueError(f"missing={missing!r} is unknown; choose one of {', '.join(MISSING)}.")
    if np.isinf(_stored(data.X)).any():
        data = _noted(data, "Infinite values are treated as missing.", X=_mapped(data.X, _infinite_to_nan))
    if log1p:
        data = _noted(data, "Each value x was replaced by log(1 + x).", X=log_one_plus(data.X))
    if np.isnan(_stored(data.X)).any():
        data = _mend(data, missing, rank)
    if drop_zero_rows:
        zero = np.asarray((data.X != 0).sum(axis=1)).ravel() == 0
        data = _without(data, zero, "all zeros", "keep the all-zero rows")
    if image_shape is not None:
        height, width = image_shape
        if min(image_shape) < 1 or height * width != data.X.shape[1]:
            raise ValueError(
                f"A {height} × {width} picture does not fit rows of {data.X.shape[1]} values; choose "
                "another shape."
            )
        data = replace(data, image_shape=(height, width))
    return _report_constants(data)


def count_missing(X: Any) -> int:
    """Count the values that `clean` takes for missing."""
    return int(np.count_nonzero(~np.isfinite(_stored(X)))) if X.dtype.kind == "f" else 0


def log_one_plus(X: Any) -> Any:
    if (_stored(X) <= -1).any():
        raise ValueError(
            f"log(1 + x) needs values above −1, and the lowest is {np.nanmin(_stored(X)):g}; turn it off."
        )
    return _mapped(X, np.log1p)


def _stored(X: Any) -> np.ndarray:
    return X if isinstance(X, np.ndarray) else X.data


def _mapped(X: Any, function: Any) -> Any:
    X = X.astype(np.float64)
    _stored(X)[...] = function(_stored(X))
    return X


def _infinite_to_nan(values: Array) -> Array:
    return np.where(np.isinf(values), np.nan, values)


def _noted(data: Dataset, note: str, **changes: Any) -> Dataset:
    return replace(data, notes=[*data.notes, note], **changes)


def _some(names: list[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5:,} more" if len(names) > 5 else "")


def _without(data: Dataset, dropped: np.ndarray, why: str, remedy: str) -> Dataset:
    if dropped.all():
        raise ValueError(f"Every row has {why}, so none would be left; {remedy}.")
    if not dropped.any():
        return data
    # Rows keep their first numbers as names, so that they can still be found in the file.
    names = np.array(data.row_names or [str(i + 1) for i in range(len(dropped))], dtype=object)
    kept = np.flatnonzero(~dropped)
    note = f"Dropped {dropped.sum():,} of {len(dropped):,} rows for {why}: {_some(list(names[dropped]))}."
    labels = {name: label[kept] for name, label in data.labels.items()}
    return _noted(data, note, X=data.X[kept], row_names=list(names[kept]), labels=labels)


def _mend(data: Dataset, missing: str, rank: int) -> Dataset:
    holes = data.X != data.X  # NaN alone differs from itself, in dense and sparse matrices alike
    per_row, per_column = (np.asarray(holes.sum(axis=axis)).ravel() for axis in (1, 0))
    m = len(per_row)
    if missing == "drop" or (missing == "auto" and np.count_nonzero(per_row) <= m / 2):
        worst = int(per_column.argmax())
        where = f' ({per_column[worst]:,} of them in "{data.columns[worst]}")'
        remedy = "fill them by the mean or by PCA instead"
        return _without(data, per_row > 0, f"missing values{where}", remedy)
    if (per_column == m).any():
        name = data.columns[int(per_column.argmax())]
        raise ValueError(f'Column "{name}" has no values to fill from; set its role to ignore.')
    means = np.asarray(_mapped(data.X, np.nan_to_num).sum(axis=0)).ravel() / (m - per_column)
    X, how = data.X.astype(np.float64), "with their column's mean"
    if isinstance(X, np.ndarray):
        X = np.where(holes, means, X)
    elif missing == "pca":
        raise ValueError("Filling by PCA needs a dense matrix; drop the rows or fill by the mean.")
    else:
        X.data = np.where(np.isnan(X.data), means[X.indices], X.data)
    if missing == "pca":
        settled = _fill_by_pca(X, holes, rank)
        how = f"by an iterated rank-{rank} PCA" + (
            "" if settled else f" (still moving after {FILL_ROUNDS} rounds)"
        )
    return _noted(
        data, f"Filled {per_row.sum():,} missing values in {np.count_nonzero(per_row):,} rows {how}.", X=X
    )


def _fill_by_pca(X: Array, holes: np.ndarray, rank: int) -> bool:
    """Fit a standardised PCA, put its values in the holes, and repeat; say whether they settled."""
    if min(X.shape) < 2:
        raise ValueError("Filling by PCA needs 2 rows and 2 columns or more; fill by the mean.")
    check_whole("rank", rank, 1, min(X.shape) - 1)
    rows, columns = np.nonzero(holes)
    for _ in range(FILL_ROUNDS):
        matrix = prepare(X, center=True, scale=True)
        assert matrix.mean is not None and matrix.scale is not None
        U, s, Vt = Run(matrix, rank, method="krylov").finish()
        fitted = (
            np.einsum("ik,k,ki->i", U[rows], s, Vt[:, columns]) * matrix.scale[columns] + matrix.mean[columns]
        )
        change = np.abs(fitted - X[holes]) / matrix.scale[columns]
        X[holes] = fitted
        if change.max() < 1e-4:
            return True
    return False


def _report_constants(data: Dataset) -> Dataset:
    if data.X.shape[0] < 2 or data.channels:
        return data
    low, high = (to_dense(extreme) for extreme in (data.X.min(axis=0), data.X.max(axis=0)))
    constant = np.flatnonzero(is_constant(low.astype(float).ravel(), high.astype(float).ravel()))
    if not len(constant):
        return data
    names = _some([data.columns[j] for j in constant])
    return _noted(
        data, f"Constant columns are kept, but add nothing once centred and are never scaled: {names}."
    )
