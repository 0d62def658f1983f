"""The step that text and spreadsheets share, from their rows and layout to their contents."""

from dataclasses import replace

from psvd.io.contents import StoredTable
from psvd.io.reading import Reading
from psvd.io.table.cells import Table
from psvd.io.text.layout import Layout


def from_records(table: Table, layout: Layout, reading: Reading, notes: list[str]) -> StoredTable:
    """`table` holds everything below the header."""
    reading = replace(reading, skip=layout.skip, header=layout.header)
    return StoredTable(
        table, layout.above, layout.preamble, free_form=True, reading=reading, notes=notes + layout.notes
    )
