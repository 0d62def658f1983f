"""Tables whose columns have types of their own, as in Parquet, DataFrames and NumPy's record arrays."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from psvd.io import limits
from psvd.io.contents import StoredTable
from psvd.io.errors import ReadError
from psvd.io.options import Options
from psvd.io.reading import Reading, Role
from psvd.io.table import numerals
from psvd.io.table.cells import Table
from psvd.wording import listing

SAMPLED = 2000  # cells of text, to find the decimal mark


def from_frame(frame: pd.DataFrame, reading: Reading, options: Options) -> StoredTable:
    """Read a DataFrame. Its index names the rows, unless it merely counts them; categories are labels."""
    named = [(_column_name(name), column) for name, column in frame.items()]
    index = frame.index
    if any(name is not None for name in index.names) or not index.equals(pd.RangeIndex(len(index))):
        levels = [(_column_name(name), index.get_level_values(k)) for k, name in enumerate(index.names)]
        named = [(name or "index", pd.Series(level)) for name, level in levels] + named
    in_index = len(named) - frame.shape[1]
    stored = from_columns([(name, _as_arrow(column)) for name, column in named], reading, options)
    roles: dict[int, Role] = {
        j: "label" for j, (_, column) in enumerate(named) if j < in_index or column.dtype == "category"
    }
    if in_index == 1:
        roles[0] = "name"
    return replace(stored, roles=roles)


def _column_name(name: object) -> str:
    if isinstance(name, tuple):
        return " ".join(map(str, name)).strip()
    return "" if name is None else str(name)


def _as_arrow(column: pd.Series) -> pa.Array:
    """Keep real numbers as they are, and write everything else as text."""
    if column.dtype.kind == "c":
        raise ReadError("A column is complex and psvd works on real numbers; take its real part or modulus.")
    if isinstance(column.dtype, pd.SparseDtype):
        column = column.sparse.to_dense()
    if column.dtype == "category":
        column = column.astype(object)  # or a missing value would turn the class 1 into 1.0
    if column.dtype.kind in "iuf":
        return pa.array(column if column.dtype.itemsize in (4, 8) else column.astype(float))
    return pa.array(column.astype(str).where(column.notna(), ""), pa.large_string())


def from_columns(named: Sequence[tuple[str, Any]], reading: Reading, options: Options) -> StoredTable:
    """Read pairs of a name and a NumPy or Arrow array."""
    height = len(named[0][1]) if named else 0
    limits.check_table(height, len(named))
    columns = [_flat(column) for _, column in named]
    notes = []
    if nested := [name for (name, _), column in zip(named, columns, strict=True) if column is None]:
        notes.append(f"Left out {listing(nested)} (lists, records or bytes rather than single values).")
    names = [name for (name, _), column in zip(named, columns, strict=True) if column is not None]
    kept = [column for column in columns if column is not None]
    texts = [column for column in kept if not _is_numeric(column)]
    sample = [cell for column in texts for cell in column[:: 1 + height * len(texts) // SAMPLED].to_pylist()]
    decimal = options.decimal or numerals.guess_decimal(sample, None)
    notes += numerals.decimal_notes(sample, decimal)
    number_types = {column.type for column in kept if _is_numeric(column)}
    return StoredTable(
        _table(names, kept, height, decimal),
        single_precision=number_types == {pa.float32()},
        reading=replace(reading, decimal=decimal),
        notes=notes,
    )


def _flat(column: Any) -> pa.Array | None:
    """Return numbers as they are and anything else as text, or None if it has no such form."""
    try:
        if isinstance(column, np.ndarray):
            column = pa.array(column.astype(column.dtype.newbyteorder("=")))
        if isinstance(column, pa.ChunkedArray):
            column = column.combine_chunks()
        return column if _is_numeric(column) else pc.cast(column, pa.large_string()).fill_null("")
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return None


def _is_numeric(column: pa.Array) -> bool:
    return pa.types.is_integer(column.type) or pa.types.is_floating(column.type)


def _table(names: list[str], columns: list[pa.Array], height: int, decimal: str) -> Table:
    values = np.empty((height, len(columns)), order="F")
    words = np.zeros(values.shape, bool, order="F")
    for j, column in enumerate(columns):
        if _is_numeric(column):
            values[:, j] = column.to_numpy(zero_copy_only=False)
        else:
            values[:, j], words[:, j] = numerals.parse_all(column, decimal)
    return Table(names, values, words, partial(_cells, columns))


def _cells(columns: list[pa.Array], j: int, rows: np.ndarray) -> list[str]:
    return pc.cast(columns[j].take(rows), pa.large_string()).fill_null("").to_pylist()
