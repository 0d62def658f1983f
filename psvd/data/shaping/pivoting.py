"""Pivot a long table, which has one row for each cell of the matrix."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from psvd.data.shaping.file_table import FileTable
from psvd.data.shaping.patterns import place_of
from psvd.io import limits
from psvd.io.contents import StoredArray
from psvd.io.errors import ReadError
from psvd.io.reading import Reading
from psvd.io.table.cells import Table, tidy
from psvd.wording import counted, listing, quoted


def pivoted(file: FileTable, pivot: dict[str, Any], reading: Reading) -> StoredArray:
    """Make a row for each row key and a column for each column key. Repeated pairs are averaged."""
    table = file.table
    row_keys = [place_of(name, file.names, "pivot") for name in pivot["rows"]]
    column_key, value = (place_of(pivot[part], file.names, "pivot") for part in ("columns", "values"))
    if not table.counts[0][value]:
        raise ReadError(
            f"{quoted(pivot['values'])} holds no numbers; set the values of pivot to another column."
        )
    rows, first_rows = _groups(table, row_keys)
    columns, first_columns = _groups(table, [column_key])
    X, notes = _matrix(rows, columns, table.values[:, value], pivot["absent"])
    others = [j for j in range(len(file.names)) if j not in (*row_keys, column_key, value)]
    others = [j for j in others if file.roles[file.names[j]] != "ignore"]
    of_rows, of_columns = _describing(table, others, rows), _describing(table, others, columns)
    labels = [*row_keys, *of_rows] if len(row_keys) > 1 else of_rows
    notes.insert(
        0,
        f"Pivoted {quoted(pivot['values'])}: a row for each {listing(pivot['rows'])}, "
        f"and a column for each {quoted(pivot['columns'])}.",
    )
    if lost := [file.names[j] for j in others if j not in of_rows and j not in of_columns]:
        notes.append(f"Left out {listing(lost)} in pivoting.")
    if table.counts[1][value]:
        notes.append(f"Treated {counted(int(table.counts[1][value]), 'cell')} of text as missing.")
    row_names = [" ".join(key) for key in zip(*(_cells(table, j, first_rows) for j in row_keys), strict=True)]
    return StoredArray(
        X,
        _cells(table, column_key, first_columns),
        row_names,
        {file.names[j]: _cells(table, j, first_rows) for j in labels},
        {file.names[j]: _cells(table, j, first_columns) for j in of_columns},
        reading=reading,
        notes=file.notes + notes,
    )


def key_codes(table: Table, j: int, rows: np.ndarray | None = None) -> np.ndarray:
    """Number the values of a column from 0: numbers in rising order, and text as it first appears."""
    if not table.counts[1][j]:
        numbers = table.values[:, j] if rows is None else table.values[rows, j]
        return pd.factorize(numbers, sort=True, use_na_sentinel=False)[0]
    codes, spellings = pd.factorize(
        np.array(table.column(j) if rows is None else table.cells(j, rows), object)
    )
    return pd.factorize(np.array([tidy(text) for text in spellings], object))[0][codes]


def joint_codes(codes: list[np.ndarray]) -> np.ndarray:
    """Number the combinations of several keys."""
    joint = codes[0]
    for more in codes[1:]:
        joint = pd.factorize(joint * (int(more.max()) + 1) + more)[0]
    return joint


def is_constant_within(codes: np.ndarray, groups: np.ndarray) -> bool:
    one_of_each = np.empty(groups.max() + 1, codes.dtype)
    one_of_each[groups] = codes
    return bool((one_of_each[groups] == codes).all())


def _groups(table: Table, keys: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """Return each row's group, and each group's first row."""
    groups = joint_codes([key_codes(table, j) for j in keys])
    return groups, np.unique(groups, return_index=True)[1]


def _describing(table: Table, columns: list[int], groups: np.ndarray) -> list[int]:
    return [j for j in columns if is_constant_within(key_codes(table, j), groups)]


def _cells(table: Table, j: int, rows: np.ndarray) -> list[str]:
    ascending, order = np.unique(rows, return_inverse=True)
    cells = table.cells(j, ascending)
    return [tidy(cells[k]) for k in order]


def _matrix(rows: np.ndarray, columns: np.ndarray, values: np.ndarray, absent: str) -> tuple[Any, list[str]]:
    height, width = int(rows.max()) + 1, int(columns.max()) + 1
    if absent == "missing" and height * width > limits.CELLS:
        raise ReadError(
            f"Pivoting gives {height:,} × {width:,} values and the limit is {limits.CELLS:,}; "
            'set absent to "zero" in pivot, for a sparse matrix.'
        )
    means = pd.Series(values).groupby(rows * width + columns).agg(["mean", "size"])
    places = np.divmod(means.index.to_numpy(), width)
    limits.check_shape((height, width), stored=len(means))
    notes = []
    if repeated := int((means["size"] > 1).sum()):
        notes.append(f"Averaged the values of {counted(repeated, 'pair')} of keys that came more than once.")
    if lacking := height * width - len(means):
        notes.append(f"Took {counted(lacking, 'pair')} of keys that the file lacks as {absent}.")
    if absent == "zero":
        return sparse.csr_array((means["mean"].to_numpy(), places), shape=(height, width)), notes
    X = np.full((height, width), np.nan)
    X[places] = means["mean"]
    return X, notes
