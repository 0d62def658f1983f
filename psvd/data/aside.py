"""Rows and variables that take no part in the fit, and are drawn with its result all the same."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from importlib import import_module
from numbers import Integral
from typing import Any

import numpy as np

from psvd.checks import Array
from psvd.data.dataset import Dataset, noted
from psvd.data.selecting import find_rows, nearest, row_keys, row_numbers, take_columns, take_rows
from psvd.matrix import is_sparse, to_dense
from psvd.wording import counted, listing, quoted


def rows(data: Dataset, wanted: Sequence[str | int]) -> Dataset:
    """Move these rows to `left_out`."""
    if not (wanted := as_names("leave_out", wanted)):
        return data
    chosen = find_rows(data, wanted)
    if chosen.all():
        raise ValueError("Every row would be left out; keep some of them in the fit.")
    bare = replace(data, notes=[], doubts=[], held_out=None, left_out=None, supplementary=None)
    left_out = take_rows(bare, np.flatnonzero(chosen))
    note = f"Left {counted(int(chosen.sum()), 'row')} out of the fit: {listing(left_out.row_names or [])}."
    if data.left_out:
        left_out = _stacked(data.left_out, left_out)
    return noted(take_rows(data, np.flatnonzero(~chosen)), note, left_out=left_out)


def variables(data: Dataset, wanted: Sequence[str]) -> Dataset:
    """Move these variables to `supplementary`. A label whose values are numbers is copied there."""
    names = list(dict.fromkeys(map(str, as_names("supplementary", wanted))))
    if not names:
        return data
    values = np.column_stack([_values_of(data, name) for name in names])
    kept = np.flatnonzero([name not in names for name in data.columns])
    if not len(kept):
        raise ValueError("Every variable would be supplementary; keep some of them in the fit.")
    note = f"Supplementary, and so not in the fit: {listing(names)}."
    if data.supplementary:
        values, names = np.hstack([data.supplementary.X, values]), data.supplementary.columns + names
    data = data if len(kept) == len(data.columns) else take_columns(data, kept)
    return noted(data, note, supplementary=Dataset(values, names, data.row_names, name=data.name))


def label_as_numbers(label: Iterable[str]) -> Array | None:
    """Return a label's values as numbers, with NaN for the blank ones, or None if any is a word."""
    try:
        values = np.array([float(value) if value != "" else np.nan for value in label])
    except ValueError:
        return None
    return np.where(np.isfinite(values), values, np.nan)


def _values_of(data: Dataset, name: str) -> Array:
    if name in data.columns:
        return to_dense(data.X[:, [data.columns.index(name)]]).astype(float).ravel()
    if name not in data.labels:
        raise ValueError(
            f"There is no variable {quoted(name)} to make supplementary; {nearest(name, data.columns)}give "
            "the name of a column."
        )
    if (values := label_as_numbers(data.labels[name])) is None:
        raise ValueError(
            f"The label {quoted(name)} holds words, which have no correlation; colour by it instead."
        )
    return values


def as_names(option: str, given: Any) -> list[Any]:
    """Take one name, or any collection of them, as a list."""
    if given is None:
        return []
    items = list(given) if np.iterable(given) and not isinstance(given, str) else [given]
    if not all(isinstance(item, str | Integral) and not isinstance(item, bool) for item in items):
        raise ValueError(f"{option} holds something that is no name; give a list of names.")
    return items


def _stacked(first: Dataset, second: Dataset) -> Dataset:
    """Join rows that were left out by two calls. A label that is newer than the first rows is blank there."""
    parts = [first.X, second.X]
    X = import_module("scipy.sparse").vstack(parts, "csr") if is_sparse(second.X) else np.vstack(parts)
    blank = np.full(first.X.shape[0], "")
    labels = {
        name: np.concatenate([first.labels.get(name, blank), new]) for name, new in second.labels.items()
    }
    numbers = np.concatenate([row_numbers(first), row_numbers(second)])
    return replace(
        second,
        X=X,
        row_names=row_keys(first) + row_keys(second),
        labels=labels,
        row_numbers=numbers,
        index=None,
    )
