"""Turn a table whose samples are in its columns, as in gene tables."""

import numpy as np

from psvd.data.shaping.file_table import FileTable
from psvd.io import limits
from psvd.io.contents import StoredTable
from psvd.io.errors import ReadError
from psvd.io.table.cells import Table, by_column, from_cells
from psvd.io.table.roles import CODES, VARIABLE, Guess, guess_roles
from psvd.wording import listing


def transposed(file: FileTable, stored: StoredTable) -> tuple[Table, list[Guess], list[str]]:
    """Return the turned table, the roles of its columns, and notes.

    The header becomes the row names, each annotation a label, and the row names the header.
    """
    table, samples, naming = file.table, file.with_role("variable"), file.naming
    limits.check_count(len(table.values), limits.COLUMNS, "rows to turn into columns")
    if not samples:
        raise ReadError("Found no column of numbers to transpose; set separator, decimal or skip.")
    annotations, notes = stored.above + file.annotations, _notes(file)
    has_header = any(table.names[j].strip() for j in samples)
    above = [table.names, *annotations] if has_header else list(annotations)
    titles = ["sample"] * has_header + [_title(row, naming, k) for k, row in enumerate(annotations)]
    names = [""] * len(table.values) if naming is None else table.column(naming)
    turned = Table(
        names,
        table.values.T[samples],
        table.words.T[samples],
        lambda i, rows: [table.cell(i, samples[row]) for row in rows],
    )
    # The order of samples is arbitrary, so only a name can show that a row of numbers is no variable.
    guesses = [_trusted(guess, name) for guess, name in zip(guess_roles(turned), names, strict=True)]
    if not above:
        return turned, guesses, notes
    rows = ([row[j] for row in above] for j in samples)
    front = from_cells(titles, by_column(rows, len(above)), stored.reading.decimal or ".")
    roles = [Guess("name", "text")] * has_header + [Guess("label", "text")] * len(annotations)
    if has_header:
        guesses = [Guess("label", guess.reason) if guess.role == "name" else guess for guess in guesses]
    return _side_by_side(front, turned), roles + guesses, notes


def _notes(file: FileTable) -> list[str]:
    notes = ["Transposed the table: its columns are now the rows."]
    naming = None if file.naming is None else file.names[file.naming]
    if naming is not None:
        notes.append(f"Took the new column names from {listing([naming])}.")
    if lost := [name for name, role in file.roles.items() if role != "variable" and name != naming]:
        notes.append(f"Left out {listing(lost)} before transposing (not samples).")
    return notes


def _title(row: list[str], naming: int | None, k: int) -> str:
    title = "" if naming is None else row[naming] or row[0]
    return title.lstrip("!#") or f"annotation {k + 1}"


def _trusted(guess: Guess, name: str) -> Guess:
    from_values = guess.role == "variable" or (not name and guess.reason == CODES)
    return VARIABLE if from_values else guess


def _side_by_side(left: Table, right: Table) -> Table:
    width = len(left.names)
    return Table(
        left.names + right.names,
        np.hstack([left.values, right.values]),
        np.hstack([left.words, right.words]),
        lambda j, rows: left.cells(j, rows) if j < width else right.cells(j - width, rows),
    )
