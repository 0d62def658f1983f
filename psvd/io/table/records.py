"""The road that text and spreadsheets share, from a table of all their rows to a Dataset."""

from dataclasses import replace

from psvd.data.dataset import Dataset, Reading
from psvd.io.options import Options
from psvd.io.table.assemble import from_table
from psvd.io.table.cells import Table
from psvd.io.table.rows import keep_data
from psvd.io.text.layout import Layout
from psvd.wording import counted, listing


def from_records(
    table: Table, layout: Layout, reading: Reading, options: Options, notes: list[str]
) -> Dataset:
    """Read the table of everything below the header."""
    table, annotations, dropped = keep_data(table)
    notes = notes + layout.notes + dropped
    if annotations and not options.transpose:
        rows = listing([" ".join(row[:20]) for row in annotations])
        notes.append(
            f"Left out {counted(len(annotations), 'row')} of words above the numbers, {rows}; "
            "set transpose to use them as labels."
        )
    reading = replace(reading, skip=layout.skip, header=layout.header)
    return from_table(table, reading, options, notes, layout.above + annotations)
