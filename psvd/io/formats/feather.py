"""Feather, which is Arrow's own file, and Arrow's stream, in which Hugging Face keeps its data sets."""

import pyarrow as pa
import pyarrow.feather

from psvd.io import limits
from psvd.io.contents import Contents
from psvd.io.formats.parquet import from_arrow
from psvd.io.options import Options
from psvd.io.reading import Reading


def read(data: bytes, options: Options) -> Contents:
    if data.startswith(b"FEA1"):  # version 1 is never compressed
        table = pyarrow.feather.read_table(pa.BufferReader(data))
    else:
        table = _read_batches(data)
    table.validate(full=True)  # Arrow trusts the offsets in the file
    return from_arrow(table, Reading("feather"), options)


def _read_batches(data: bytes) -> pa.Table:
    """The file does not declare its size, so the limits are checked after each batch."""
    if data.startswith(b"ARROW1"):
        reader = pa.ipc.open_file(data)
        batches = map(reader.get_batch, range(reader.num_record_batches))
    else:
        batches = reader = pa.ipc.open_stream(data)
    kept = []
    rows = size = 0
    for batch in batches:
        batch.validate()
        rows += batch.num_rows
        size += batch.nbytes
        limits.check_table(rows, batch.num_columns)
        limits.check_unpacked(size)
        kept.append(batch)
    return pa.Table.from_batches(kept, reader.schema)
