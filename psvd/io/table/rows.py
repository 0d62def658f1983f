"""Set aside the rows of a table that are not data: blanks, units, comments, footers and totals."""

import math
import re

import numpy as np

from psvd.io.errors import ReadError
from psvd.io.table.cells import Table
from psvd.wording import counted, listing

TOTAL = re.compile(
    r"(grand |sub)?(totals?|totaal|totale|sum|summe|suma|gesamt|mean|average|итого|合计|合計):?", re.I
)
REMARK = re.compile(r"#( |$)|//")
FOOTER_ROWS = 50
TOTAL_ROWS = 3


def find_other_rows(table: Table) -> tuple[np.ndarray, list[list[str]], list[str]]:
    """Mark the rows that are not data. Also return the rows of words above the data, and notes."""
    numeric = table.counts[0] >= np.maximum(table.counts[1], 1)
    if not numeric.any() or table.complete.all():
        return np.zeros(len(table.values), bool), [], []
    numbers, words = _row_counts(table, numeric)
    blank, remark = _blank(table, np.flatnonzero((numbers == 0) & (words == 0))), _remarks(table)
    # One word among missing values is a stray value, unless it begins a row that has nothing else.
    prose = remark | (numbers == 0) & (words > 1)
    lone = np.flatnonzero((numbers == 0) & (words == 1) & table.words[:, 0])
    prose[lone] |= (table.words[lone].sum(axis=1) == 1) & (len(table.names) > 1)
    annotation, heading = _above_the_numbers(table, int(np.argmax((numbers > 0) & ~prose)), numeric)
    annotation &= ~remark
    prose = (prose | heading | _footer(table, numbers, words, blank)) & ~annotation
    total = _totals(table, blank | prose)
    notes = [f"Left out {counted(int(blank.sum()), 'empty row')}."] if blank.any() else []
    notes += _left_out(table, prose, "of text among or below the data")
    notes += _left_out(table, total, "of totals at the end")
    dropped = blank | prose | total | annotation
    if dropped.all():
        raise ReadError("No rows of numbers are left below the header; set skip or header.")
    above = [table.row(int(i)) for i in np.flatnonzero(annotation)]
    return dropped, above, notes


def _row_counts(table: Table, numeric: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Count the numbers and the words that each row has in the numeric columns."""
    numbers = np.full(len(table.values), np.count_nonzero(numeric), np.int32)
    words = np.zeros_like(numbers)
    for j in np.flatnonzero(numeric & ~table.complete):
        numbers -= np.isnan(table.values[:, j])
        words += table.words[:, j]
    return numbers, words


def _above_the_numbers(table: Table, first: int, numeric: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Mark the rows of annotations, and the row with only the index's name that pandas puts below them."""
    annotation, heading = np.zeros((2, len(table.values)), bool)
    words = table.words[:first]
    # With a single numeric column, a row full of words is more likely a stray value.
    is_stray = words.all(axis=1) & (np.count_nonzero(numeric) == 1) & (len(numeric) > 1)
    annotation[:first] = words[:, numeric].any(axis=1) & ~is_stray
    if first and not table.words[0].any() and table.counts[1].max() > len(table.values) / 2:
        # A row of units may be all "-", with nothing where the other rows have their names.
        annotation[0] = set(table.row(0)) - {""} == {"-"}
    if first > 1 and annotation[first - 2] and not annotation[first - 1]:
        cells = np.array(table.row(first - 1), dtype=object)
        heading[first - 1] = words[-1, 0] and not any(cells[1:])
        # A last row of annotations may speak only of the columns of text, as in ",,,class".
        annotation[first - 1] = any(cells) and not cells[0] and not any(cells[numeric])
    return annotation, heading


def _blank(table: Table, candidates: np.ndarray) -> np.ndarray:
    """A row of "NA" is an observation that failed; a row of nothing, or of dashes, is layout."""
    blank = np.zeros(len(table.values), bool)
    for j in range(len(table.names)):
        if not candidates.size:
            break
        cells = table.cells(j, candidates)
        candidates = candidates[[not cell.strip() or "---" in cell for cell in cells]]
    blank[candidates] = True
    return blank


def _remarks(table: Table) -> np.ndarray:
    remarks = np.zeros(len(table.values), bool)
    rows = np.flatnonzero(table.words[:, 0])
    remarks[rows] = [bool(REMARK.match(cell)) for cell in table.cells(0, rows)]
    if table.counts[1][0] > table.counts[0][0]:  # among words, such as those of word vectors, "#" is one too
        for i in np.flatnonzero(remarks).tolist():
            remarks[i] = table.cell(i, 0) not in ("#", "//") or not np.isfinite(table.values[i, 1:]).all()
    return remarks if remarks.mean() <= 0.5 else np.zeros_like(remarks)


def _footer(table: Table, numbers: np.ndarray, words: np.ndarray, blank: np.ndarray) -> np.ndarray:
    """Mark the rows after the last number that hold one remark, or that a gap parts from the table."""
    footer = np.zeros(len(numbers), bool)
    end = len(numbers) - int(np.argmax(numbers[::-1] > 0))
    for i in range(end, min(len(numbers), end + FOOTER_ROWS)):
        alone = sum(map(bool, table.row(i))) == 1 and len(table.names) > 2
        footer[i] = not blank[i] and (alone or blank[end:i].any() or words[i] > 1)
    return footer


def _totals(table: Table, dropped: np.ndarray) -> np.ndarray:
    totals = np.zeros(len(dropped), bool)
    rows = np.flatnonzero(~dropped)
    last_rows = rows[2:][-TOTAL_ROWS:]  # a total needs two rows above it
    for i in reversed(last_rows):
        if not any(TOTAL.fullmatch(table.cell(i, j)) for j in np.flatnonzero(table.words[i])[:3]):
            break
        totals[i] = True
    # Where "Total" also stands higher up, it is a category like any other.
    for i in np.flatnonzero(totals):
        j = int(np.argmax(table.words[i]))
        totals[i] = table.column(j).count(table.cells(j, np.array([i]))[0]) == 1
    if len(rows) > 3 and table.counts[1].any() and _is_sum(table, rows[-1], rows[:-1]):
        totals[rows[-1]] = True
    return totals


def _is_sum(table: Table, last: int, others: np.ndarray) -> bool:
    """Recognise totals under any name, or none, by their arithmetic."""
    columns = np.flatnonzero(np.isfinite(table.values[last]) & (table.values[last] != 0))
    with np.errstate(over="ignore", invalid="ignore"):
        sums = (np.nansum(table.values[others, j]) for j in columns)
        matches = (math.isclose(total, table.values[last, j]) for total, j in zip(sums, columns, strict=True))
        return (
            len(columns) > 1
            and len(columns) > int(np.count_nonzero(table.values[last] == 0))
            and all(matches)
        )


def _left_out(table: Table, dropped: np.ndarray, what: str) -> list[str]:
    rows = np.flatnonzero(dropped)
    if not rows.size:
        return []
    examples = [" ".join(table.cell(i, j) for j in range(min(10, len(table.names)))) for i in rows[:3]]
    return [f"Left out {counted(len(rows), 'row')} {what}: {listing(examples)}."]
