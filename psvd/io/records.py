"""The road that text and spreadsheets share, from laid-out cells to a Dataset."""

from dataclasses import replace

import pyarrow as pa

from psvd.dataset import Dataset, Reading
from psvd.io import numerals
from psvd.io.assemble import from_table
from psvd.io.layout import Layout
from psvd.io.options import Options
from psvd.io.rows import keep_data
from psvd.io.table import from_cells
from psvd.io.wording import counted, listing


def from_records(
    cells: pa.Array, layout: Layout, reading: Reading, options: Options, notes: list[str]
) -> Dataset:
    """Read the cells below the header, which are laid out column after column."""
    decimal = reading.decimal or numerals.guess_decimal(cells, reading.separator)
    table, annotations, dropped = keep_data(from_cells(layout.names, cells, decimal))
    notes = notes + layout.notes + numerals.decimal_notes(numerals.spread(cells), decimal) + dropped
    if annotations and not options.transpose:
        notes.append(
            f"Left out {counted(len(annotations), 'row')} of words above the numbers, "
            f"{listing([' '.join(row[:20]) for row in annotations])}; "
            "set transpose to use them as labels."
        )
    reading = replace(reading, decimal=decimal, skip=layout.skip, header=layout.header)
    return from_table(table, reading, options, notes, layout.above + annotations)
