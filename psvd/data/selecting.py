"""Take some rows or columns of a Dataset, with their names and labels."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from psvd.data.dataset import Dataset, has_index
from psvd.data.frames import names_in
from psvd.wording import listing, quoted

MOST_SEARCHED = 5000  # names, when looking for the one that was meant


def row_keys(data: Dataset) -> list[str]:
    """Return what the rows go by: their names, a DataFrame's index, or else their numbers from 1."""
    if not data.row_names and has_index(data):
        return names_in(data.index)
    return data.row_names or [str(i + 1) for i in range(data.X.shape[0])]


def row_numbers(data: Dataset) -> np.ndarray:
    """Return the rows' numbers in the table as it was read. Rows that were changed by hand count afresh."""
    m = data.X.shape[0]
    return (
        data.row_numbers
        if data.row_numbers is not None and len(data.row_numbers) == m
        else np.arange(1, m + 1)
    )


def take_rows(data: Dataset, rows: np.ndarray) -> Dataset:
    """Rows without names get their former numbers as names, so that they can still be found in the file."""
    keys = row_keys(data)
    return replace(
        data,
        X=data.X[rows],
        row_names=[keys[i] for i in rows],
        index=data.index[rows] if has_index(data) else None,
        row_numbers=row_numbers(data)[rows],
        labels={name: np.asarray(label)[rows] for name, label in data.labels.items()},
        supplementary=data.supplementary and take_rows(data.supplementary, rows),
        channels=None,  # some of a photo's rows are no longer the photo
    )


def take_columns(data: Dataset, columns: np.ndarray) -> Dataset:
    return replace(
        data,
        X=data.X[:, columns],
        columns=[data.columns[j] for j in columns],
        left_out=data.left_out and take_columns(data.left_out, columns),
        image_shape=None,
        channels=None,
    )


def find_rows(data: Dataset, wanted: Sequence[str | int]) -> np.ndarray:
    """Mark the rows with these names. A number counts from 1, unless a DataFrame's index numbers the rows."""
    keys = row_keys(data)
    by_index = has_index(data) and data.index.dtype.kind in "iu"
    if by_index:
        keys, wanted = names_in(data.index), [str(key) for key in wanted]
    known = set(keys)
    names = {key for key in wanted if isinstance(key, str) and key in known}
    found = np.array([key in names for key in keys])
    for key in (str(key) for key in wanted if key not in names):
        is_number = key.isdecimal() and len(key) < 12 and 1 <= int(key) <= len(keys)
        if by_index:
            raise ValueError(
                f"There is no row {quoted(key)} to leave out; give a value of the frame's index."
            )
        if not is_number:
            raise ValueError(
                f"There is no row {quoted(key)} to leave out; {nearest(key, keys)}give a row's name, or its "
                f"number from 1 to {len(keys):,}."
            )
        found[int(key) - 1] = True
    return found


def nearest(name: str, among: Sequence[str]) -> str:
    """Return 'the nearest is "…", so ' for a message about a misspelt name, or nothing if none is near."""
    close = get_close_matches(name[:200], [other[:200] for other in among[:MOST_SEARCHED]], n=1)
    return f"the nearest is {quoted(close[0])}, so " if close else ""


def columns_by_name(X: Any, names: Sequence[str], wanted: Sequence[str]) -> Any:
    """Return the wanted columns of X, whose own are called `names`."""
    if list(names) == list(wanted):
        return X
    given, needed = Counter(names), Counter(wanted)
    if absent := [name for name in needed if name not in given]:
        listed = ", ".join(name[:40] for name in absent[:5]) + (", …" if len(absent) > 5 else "")
        raise ValueError(
            f"The new rows lack {len(absent):,} of the fitted columns ({listed}); "
            "give numbers for them, under the same names."
        )
    if repeated := [name for name in needed if needed[name] > 1 or given[name] > 1]:
        raise ValueError(
            f"Several columns are called {listing(repeated)}, so they cannot be matched by name; rename "
            "them, or give exactly the fitted columns in the fitted order."
        )
    position = {name: j for j, name in enumerate(names)}
    return X[:, [position[name] for name in wanted]]
