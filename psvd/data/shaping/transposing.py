"""Turn a table whose samples are in its columns, as in gene tables."""

from collections.abc import Sequence

import numpy as np

from psvd.io import limits
from psvd.io.errors import ReadError
from psvd.io.table.cells import Table, by_column, from_cells, unique_names
from psvd.io.table.roles import CODES, VARIABLE, Guess, guess_roles
from psvd.wording import listing


def transposed(
    table: Table, annotations: Sequence[list[str]], decimal: str
) -> tuple[Table, list[Guess], list[str]]:
    """Return the turned table, the roles of its columns, and notes.

    The header becomes the row names, each annotation a label, and the row names the header.
    """
    limits.check_count(len(table.values), limits.COLUMNS, "rows to turn into columns")
    samples, naming, notes = _sort_columns(table)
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
    front = from_cells(titles, by_column(rows, len(above)), decimal)
    roles = [Guess("name", "text")] * has_header + [Guess("label", "text")] * len(annotations)
    if has_header:
        guesses = [Guess("label", guess.reason) if guess.role == "name" else guess for guess in guesses]
    return _side_by_side(front, turned), roles + guesses, notes


def _sort_columns(table: Table) -> tuple[list[int], int | None, list[str]]:
    """Find the columns that are samples, and the one that names the variables."""
    guesses = guess_roles(table)
    samples = [j for j, guess in enumerate(guesses) if guess.role == "variable" or guess.reason == CODES]
    if not samples:
        raise ReadError("Found no column of numbers to transpose; set separator, decimal or skip.")
    others = sorted(set(range(len(guesses))) - set(samples))
    candidates = [j for j in others if guesses[j].reason != "empty"]
    naming = min(candidates, key=lambda j: guesses[j].role != "name", default=None)
    names = unique_names(table.names)
    notes = ["Transposed the table: its columns are now the rows."]
    if naming is not None:
        notes.append(f"Took the new column names from {listing([names[naming]])}.")
    if lost := [names[j] for j in others if j != naming]:
        notes.append(f"Left out {listing(lost)} before transposing (not measurements).")
    return samples, naming, notes


def _title(row: list[str], naming: int | None, k: int) -> str:
    return ("" if naming is None else (row[naming] or row[0]).lstrip("!#")) or f"annotation {k + 1}"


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
