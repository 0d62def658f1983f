"""Combine several header rows into one name for each column."""

from dataclasses import replace

import numpy as np

from psvd.io.errors import ReadError
from psvd.io.table.cells import Table
from psvd.wording import quoted

MOST_GUESSED = 3  # header rows
LEAST_COLUMNS = 4
DISTINCT_SHARE = 0.75


def combine_headers(table: Table, preamble: list[list[str]], count: int | None) -> tuple[Table, list[str]]:
    """Join `count` rows into names; None joins as many as it takes to tell the columns apart.

    The further rows are those of words below the header, then those above it, then any below it.
    """
    if count == 1 or (count is None and not _has_clashes(table, table.names)):
        return table, []
    above, worded = _rows_above(preamble, len(table.names)), _rows_of_words(table)
    if count is None:
        splits = [(up, extra - up) for extra in range(1, MOST_GUESSED) for up in range(extra + 1)]
        possible = [(up, down) for up, down in splits if up <= len(above) and down <= worded]
        clear = (split for split in possible if not _has_clashes(table, _names(table, above, *split)))
        up, down = next(clear, (0, 0))
    else:
        up = min(len(above), max(0, count - 1 - worded))
        down = count - 1 - up
    if down >= len(table.values):
        raise ReadError(f"{count} header rows leave no rows of data; set header_rows to fewer.")
    if not up and not down:
        return table, []
    names = _names(table, above, up, down)
    if _names_only_the_index(table, down):
        names[0] = table.cell(down, 0)
        down += 1
    example = quoted(names[-1])
    note = f"Joined {1 + up + down} header rows into names such as {example}; set header_rows to change."
    return replace(table.without_rows(np.arange(len(table.values)) < down), names=names), [note]


def _names_only_the_index(table: Table, i: int) -> bool:
    """Below several header rows, pandas gives the name of the index a row of its own."""
    return i + 1 < len(table.values) and bool(table.words[i, 0]) and not any(table.row(i)[1:])


def _has_clashes(table: Table, names: list[str]) -> bool:
    """Tell whether many columns of numbers share their name, or lack one while others have one."""
    numeric = [name.strip() for name, numbers in zip(names, table.counts[0], strict=True) if numbers]
    distinct = len(set(numeric) - {""})
    return len(numeric) >= LEAST_COLUMNS and 0 < distinct <= DISTINCT_SHARE * len(numeric)


def _rows_above(preamble: list[list[str]], width: int) -> list[list[str]]:
    """Return the rows right above the header that say something of its columns, unlike a title."""
    rows: list[list[str]] = []
    for cells in reversed(preamble):
        if not 2 < len(cells) <= width or not any(cell.strip() for cell in cells[1:]):
            break
        rows.insert(0, cells + [""] * (width - len(cells)))
    return rows


def _rows_of_words(table: Table) -> int:
    """Count the first rows that have no number, and words beyond the first column."""
    top = slice(MOST_GUESSED + 5)
    is_words = np.isnan(table.values[top]).all(axis=1) & table.words[top, 1:].any(axis=1)
    return int(np.argmin(np.append(is_words, False)))


def _names(table: Table, above: list[list[str]], up: int, down: int) -> list[str]:
    rows = [*above[len(above) - up :], table.names, *map(table.row, range(down))]
    *upper, last = rows
    names = []
    for j, cells in enumerate(zip(*map(_spread, upper), last, strict=True)):
        parts = [cell.strip() for cell in cells]
        if not table.counts[0][j]:  # a merged cell above some numbers does not reach a column of text
            parts = [row[j].strip() for row in (*upper, last)]
        names.append(" ".join(dict.fromkeys(filter(None, parts))))
    return names


def _spread(row: list[str]) -> list[str]:
    """Repeat each cell over the blanks to its right, which is how merged cells are saved."""
    spread = list(row)
    for j in range(2, len(row)):
        spread[j] = row[j].strip() or spread[j - 1]
    return spread
