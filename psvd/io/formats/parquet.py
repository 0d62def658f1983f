"""Parquet, and what it shares with Feather."""

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from psvd.io import limits
from psvd.io.contents import Contents
from psvd.io.options import Options
from psvd.io.reading import Reading
from psvd.io.table.columns import from_columns


def read(data: bytes, options: Options) -> Contents:
    file = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
    groups = [file.metadata.row_group(k) for k in range(file.metadata.num_row_groups)]
    limits.check_table(sum(group.num_rows for group in groups), file.metadata.num_columns)
    limits.check_unpacked(sum(group.total_byte_size for group in groups))
    return from_arrow(file.read(), Reading("parquet"), options)


def from_arrow(table: pa.Table, reading: Reading, options: Options) -> Contents:
    """Read an Arrow table, which may have come from a DataFrame."""
    # pandas writes its index last; as the first column it is the first candidate for the row names.
    index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    named = sorted(zip(table.column_names, table.columns, strict=True), key=lambda pair: pair[0] not in index)
    return from_columns([part for pair in named for part in _spread(*pair)], reading, options)


def _spread(name: str, column: pa.ChunkedArray) -> list[tuple[str, pa.Array | pa.ChunkedArray]]:
    """Give each place in a column of equally long lists, such as embeddings, a column of its own."""
    is_list = isinstance(column.type, pa.ListType | pa.LargeListType | pa.FixedSizeListType)
    if not is_list or column.null_count or len(lengths := pc.unique(pc.list_value_length(column))) != 1:
        return [(name, column)]
    limits.check_table(len(column), lengths[0].as_py())
    return [(f"{name} {k + 1}", pc.list_element(column, k)) for k in range(lengths[0].as_py())]
