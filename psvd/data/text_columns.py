"""Read a table as text, as a sample sheet needs."""

from collections.abc import Sequence

from psvd.io.contents import StoredTable
from psvd.io.errors import ReadError
from psvd.io.formats.detect import read_files
from psvd.io.options import Options
from psvd.io.source import Single, load
from psvd.io.table.cells import tidy, unique_names


def read_text_columns(source: Single | Sequence[Single], sheet: str | None = None) -> dict[str, list[str]]:
    """Return each column of a table with a header, by name, as the file spells it: "007" stays "007"."""
    stored = read_files(load(source), Options(header=True, sheet=sheet))
    if not isinstance(stored, StoredTable):
        raise ReadError("This file holds no table with named columns; save the table as CSV or xlsx.")
    names = unique_names(stored.table.names)
    columns = [[tidy(cell) for cell in stored.table.column(j)] for j in range(len(names))]
    filled = [i for i, row in enumerate(zip(*columns, strict=True)) if any(row)]
    return {name: [column[i] for i in filled] for name, column in zip(names, columns, strict=True)}
