"""From a Dataset as it was read to one that a solver can take. Every change is added to its notes."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from psvd.checks import check_shape_and_type, check_whole, numeric_array
from psvd.data import aside
from psvd.data import sample_sheet as sheets
from psvd.data.dataset import Dataset, check_names, noted
from psvd.data.frames import as_dataset
from psvd.data.groups import Part, with_name_part, with_typed
from psvd.data.selecting import row_keys, take_columns, take_rows
from psvd.data.steps import NORMALISATIONS, repeat, without_infinity
from psvd.data.steps.base import Transform, column_moments, mapped, stored, sums
from psvd.data.steps.filling import FILL_ROUNDS, MeanFill, PCAFill, holes
from psvd.data.steps.normalising import LogOnePlus, MostVariable, Pareto, constant_columns, log_one_plus
from psvd.matrix import is_sparse
from psvd.wording import SHOWN, quoted

__all__ = ["FILL_ROUNDS", "MISSING", "clean", "count_missing", "log_one_plus"]

MISSING = ("auto", "drop", "mean", "pca")


def clean(
    data: Any,
    *,
    missing: str = "auto",
    rank: int = 2,
    normalise: str | None = None,
    log1p: bool = False,
    most_variable: int | None = None,
    pareto: bool = False,
    drop_zero_rows: bool = False,
    leave_out: Sequence[str | int] = (),
    supplementary: Sequence[str] = (),
    sample_sheet: Any = None,
    matches: Mapping[str, str] | None = None,
    groups: Mapping[str, Any] | None = None,
    name_parts: Mapping[str, Part] | None = None,
    image_shape: tuple[int, int] | None = None,
    copy: bool = True,
) -> Dataset:
    """Return a copy of the data that a solver can take: labelled, without missing values, and normalised.

    The order is: labels; rows and variables set aside; missing values; `normalise`; `log1p`;
    `most_variable`; `pareto`. Without `normalise`, the logarithm comes before values are filled in.

    Parameters
    ----------
    data : Dataset or DataFrame
        It is not changed.
    missing : {"auto", "drop", "mean", "pca"}
        Drop the rows with missing values, or fill in the column's mean, or fill by a regularised iterative
        PCA [1]_. "auto" drops the rows, unless more than half of them would go, and then takes the mean.
    rank : int
        The number of components for ``missing="pca"``.
    normalise : {"total", "vst", "clr", "snv"}, optional
        Make the rows comparable: by their totals; by size factors and a variance-stabilising transform, for
        counts [2]_; by centred log-ratios, for compositions; or by the standard normal variate, for spectra.
        The first two keep sparse data sparse.
    log1p : bool
        Take log(1 + x).
    most_variable : int, optional
        Keep this many variables, those with the largest variance.
    pareto : bool
        Divide each variable by the square root of its standard deviation. Standardising would undo this.
    drop_zero_rows : bool
        Drop the rows that hold only zeros.
    leave_out : list of str or int
        Rows to keep out of the fit, by name or by number from 1; for a DataFrame, by its index. They come
        back as `left_out`.
    supplementary : list of str
        Variables, or labels that are numbers, to keep out of the fit. They come back as `supplementary`.
    sample_sheet : path, DataFrame or dict of columns, optional
        A table with a line for each sample. It is joined by name, and its other columns become labels.
    matches : dict, optional
        For rows that the sheet spells differently, their names in the sheet.
    groups : dict, optional
        New labels. Each is a list with a group for each row, or a dict from rows' names to groups.
    name_parts : dict, optional
        New labels from the rows' names. For "wt2_liver", 2 or -1 gives "liver", and "1 letters" gives "wt".
    image_shape : (int, int), optional
        The height and width, if the rows are pictures.
    copy : bool
        If false, the result may share memory with `data`.

    Returns
    -------
    Dataset
        Its `notes` tell each change, and its `steps` let a `Model` treat new rows alike.

    References
    ----------
    .. [1] J. Josse and F. Husson (2016), Journal of Statistical Software 70(1), 1–31.
    .. [2] S. Anders and W. Huber (2010), Genome Biology 11, R106.

    Examples
    --------
    >>> import psvd
    >>> iris = psvd.datasets.load("iris")
    >>> data = psvd.clean(iris, log1p=True, leave_out=[42], supplementary=["sepal width (cm)"])
    >>> data.X.shape, data.left_out.row_names, data.supplementary.X.shape
    ((149, 3), ['42'], (149, 1))
    """
    given = data = _checked(as_dataset(data, "clean"))
    _check_choices(missing, normalise, log1p=log1p, pareto=pareto, drop_zero_rows=drop_zero_rows)
    if data.X.dtype.kind == "f" and np.isinf(stored(data.X)).any():
        data = noted(data, "Infinite values are treated as missing.", X=without_infinity(data.X))
    if image_shape is not None:
        data = _as_pictures(data, image_shape)
    data = labelled(data, sample_sheet, matches, groups, name_parts)
    data = aside.rows(aside.variables(data, supplementary), leave_out)

    if normalise:  # a row's total or mean needs all of its values
        data = _normalised(_complete(data, missing, rank, keep_in_range=True), normalise)
        data = _after(data, LogOnePlus([])) if log1p else data
    else:
        data = _complete(_after(data, LogOnePlus([])) if log1p else data, missing, rank)
    if drop_zero_rows:
        data = _without(data, sums(data.X != 0, 1) == 0, "all zeros", "keep the all-zero rows")
    if most_variable is not None:
        data = _most_variable(data, most_variable)
    if pareto:
        data = _after(data, Pareto.fit(data.X, data.columns))
    data = _report_constants(data)
    return _detached(data, given) if copy else data


def count_missing(X: Any) -> int:
    """Count the values that `clean` takes for missing."""
    return int(np.count_nonzero(~np.isfinite(stored(X)))) if X.dtype.kind == "f" else 0


def _checked(data: Dataset) -> Dataset:
    X = data.X
    if is_sparse(X):
        check_shape_and_type(X.shape, X.dtype)
        if X.format != "csr" or not X.has_canonical_format:
            X = X.tocsr(copy=True)
            X.sum_duplicates()
    else:
        X = numeric_array(np.ma.filled(X.astype(float), np.nan) if np.ma.isMaskedArray(X) else X)
    row_names = None if data.row_names is None else list(data.row_names) or None
    data = replace(data, X=X, columns=list(data.columns), row_names=row_names)
    check_names(data)
    return data


def _check_choices(missing: Any, normalise: Any, **switches: Any) -> None:
    if missing not in MISSING:
        raise ValueError(f"missing={missing!r} is unknown; choose one of {', '.join(MISSING)}.")
    if normalise not in (None, *NORMALISATIONS):
        raise ValueError(f"normalise={normalise!r} is unknown; choose one of {', '.join(NORMALISATIONS)}.")
    for name, value in switches.items():
        if not isinstance(value, Integral | np.bool_ | None):
            raise ValueError(f"{name}={value!r} cannot be used; set it to True or False.")
    if switches["log1p"] and normalise in ("vst", "clr"):
        raise ValueError(f'normalise="{normalise}" takes logarithms already; turn log(1 + x) off.')


def _as_pictures(data: Dataset, shape: Any) -> Dataset:
    sides = list(shape) if np.iterable(shape) else []
    if len(sides) != 2 or not all(isinstance(side, Integral) for side in sides):
        raise ValueError(f"image_shape={shape!r} cannot be used; give the height and width, as in (28, 28).")
    height, width = sides
    if min(sides) < 1 or height * width != data.X.shape[1]:
        raise ValueError(
            f"A {height} × {width} picture does not fit rows of {data.X.shape[1]} values; choose "
            "another shape."
        )
    return replace(data, image_shape=(height, width))


def labelled(data: Dataset, sheet: Any, matches: Any, groups: Any, name_parts: Any) -> Dataset:
    """Add the labels, which is the first thing that `clean` does."""
    for name, value in (("matches", matches), ("groups", groups), ("name_parts", name_parts)):
        if value is not None and not isinstance(value, Mapping):
            raise ValueError(f"{name} is a {type(value).__name__}; give a dict, as help(psvd.clean) shows.")
    if sheet is not None:
        data = sheets.join(data, sheets.sheet_from(sheet), matches)
    elif matches:
        raise ValueError("matches pairs rows with the names in a sample sheet; give sample_sheet too.")
    for label, part in (name_parts or {}).items():
        data = with_name_part(data, str(label), part)
    for label, typed in (groups or {}).items():
        data = with_typed(data, str(label), typed)
    return data


def _after(data: Dataset, step: Transform, note: str | None = None) -> Dataset:
    return noted(_recorded(data, step), note or step.describe(), X=step.apply(data.X))


def _recorded(data: Dataset, step: Transform) -> Dataset:
    """Add the step to the data's own, and take the rows that are left out through it."""
    steps, left_out = (*data.steps, step), data.left_out
    if left_out:  # a row may be left out for its impossible values, so those are missing and no error
        possible = mapped(left_out.X, lambda values: np.where(values < step.floor, np.nan, values))
        left_out = replace(
            left_out, X=repeat([step], Dataset(possible, data.columns), data.columns), steps=steps
        )
    return replace(data, left_out=left_out, steps=steps)


def _complete(data: Dataset, missing: str, rank: int, *, keep_in_range: bool = False) -> Dataset:
    """Drop or fill. A way of filling that was asked for is recorded for new rows, even if these are whole."""

    def filling() -> MeanFill | PCAFill:
        if missing == "pca":
            return PCAFill.fit(data.X, data.columns, rank, keep_in_range=keep_in_range)
        return MeanFill.fit(data.X, data.columns)

    if not count_missing(data.X):
        with suppress(ValueError):  # whole rows are not refused for a step that they do not need
            return _recorded(data, filling()) if missing in ("mean", "pca") else data
        return data
    per_row, per_column = (sums(holes(data.X), axis).astype(int) for axis in (1, 0))
    incomplete = np.count_nonzero(per_row)
    if missing == "drop" or (missing == "auto" and incomplete <= len(per_row) / 2):
        worst = int(per_column.argmax())
        why = f"missing values ({per_column[worst]:,} of them in {quoted(data.columns[worst])})"
        return _without(data, per_row > 0, why, "fill them by the mean or by PCA instead")
    step = filling()
    return _after(data, step, f"Filled {per_row.sum():,} missing values in {incomplete:,} rows {step.how}.")


def _normalised(data: Dataset, name: str) -> Dataset:
    kind = NORMALISATIONS[name]
    if len(data.columns) < 2:
        raise ValueError("Normalising a row needs 2 variables or more; turn it off.")
    data = _without(data, ~kind.usable(data.X), kind.unusable, "choose another normalisation")
    return _after(data, kind.fit(data.X, data.columns))


def _most_variable(data: Dataset, count: int) -> Dataset:
    check_whole("most_variable", count, 1)
    if count >= len(data.columns):
        return data
    by_variance = np.argsort(-column_moments(data.X)[1], kind="stable")
    step = MostVariable([], count, len(data.columns))
    return _after(take_columns(data, np.sort(by_variance[:count])), step)


def _some(names: list[str]) -> str:
    shown = ", ".join(quoted(name)[1:-1] for name in names[:SHOWN])  # shortened, but without the quotes
    return shown + (f" and {len(names) - SHOWN:,} more" if len(names) > SHOWN else "")


def _without(data: Dataset, dropped: np.ndarray, why: str, remedy: str) -> Dataset:
    if dropped.all():
        raise ValueError(f"Every row has {why}, so none would be left; {remedy}.")
    if not dropped.any():
        return data
    keys = row_keys(data)
    names = _some([keys[i] for i in np.flatnonzero(dropped)])
    note = f"Dropped {dropped.sum():,} of {len(dropped):,} rows for {why}: {names}."
    return noted(take_rows(data, np.flatnonzero(~dropped)), note)


def _report_constants(data: Dataset) -> Dataset:
    if data.X.shape[0] < 2 or data.channels:
        return data
    constant = [data.columns[j] for j in np.flatnonzero(constant_columns(data.X))]
    note = f"Constant columns are kept, but add nothing once centred and are never scaled: {_some(constant)}."
    return replace(data, notes=[*data.notes, note]) if constant and note not in data.notes else data


def _detached(data: Dataset, given: Dataset) -> Dataset:
    """Copy whatever the steps have left shared with the data that was given."""
    return replace(
        data,
        X=data.X.copy() if data.X is given.X else data.X,
        labels={name: np.array(label) for name, label in data.labels.items()},
        notes=list(data.notes),
        doubts=list(data.doubts),
        held_out=deepcopy(data.held_out),
        left_out=deepcopy(data.left_out),
        supplementary=deepcopy(data.supplementary),
    )
