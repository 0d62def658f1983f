"""Set aside the rows of a table that are not data: blanks, units, comments, footers and totals."""

import re

import numpy as np

from psvd.io.errors import ReadError
from psvd.io.table import Table
from psvd.io.wording import counted, listing

TOTAL = re.compile(
    r"(grand |sub)?(totals?|totaal|totale|sum|summe|suma|gesamt|mean|average|итого|合计|合計):?", re.I
)
REMARK = re.compile(r"#( |$)|//")
FOOTER_ROWS = 50


def keep_data(table: Table) -> tuple[Table, list[list[str]], list[str]]:
    """Return the rows of data, the rows of words above them, and notes on the rest."""
    numeric = table.counts[0] >= np.maximum(table.counts[1], 1)
    if not numeric.any() or table.complete.all():
        return table, [], []
    numbers, words = _row_counts(table, numeric)
    blank, remark = _blank(table, np.flatnonzero((numbers == 0) & (words == 0))), _remarks(table)
    # One word among missing values is a stray value, unless it begins a row that has nothing else.
    prose = remark | (numbers == 0) & (words > 1)
    lone = np.flatnonzero((numbers == 0) & (words == 1) & table.words[:, 0])
    prose[lone] |= (table.words[lone].sum(axis=1) == 1) & (len(table.names) > 1)
    annotation = (np.arange(len(numbers)) < np.argmax((numbers > 0) & ~prose)) & (words > 0) & ~remark
    prose = (prose | _footer(table, numbers, words, blank)) & ~annotation
    total = _totals(table, blank | prose)
    notes = [f"Left out {counted(int(blank.sum()), 'empty row')}."] if blank.any() else []
    notes += _left_out(table, prose, "of text among or below the data")
    notes += _left_out(table, total, "of totals at the end")
    dropped = blank | prose | total | annotation
    if dropped.all():
        raise ReadError("No rows of numbers are left below the header; set skip or header.")
    above = [table.row(int(i)) for i in np.flatnonzero(annotation)]
    return table.without_rows(dropped), above, notes


def _row_counts(table: Table, numeric: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Count the numbers and the words that each row has in the numeric columns."""
    numbers = np.full(len(table.values), np.count_nonzero(numeric), np.int32)
    words = np.zeros_like(numbers)
    for j in np.flatnonzero(numeric & ~table.complete):
        numbers -= np.isnan(table.values[:, j])
        words += table.words[:, j]
    return numbers, words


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
    for i in np.flatnonzero(~dropped)[:1:-1][:3]:
        if not any(TOTAL.fullmatch(table.cell(i, j)) for j in np.flatnonzero(table.words[i])[:3]):
            break
        totals[i] = True
    # Where "Total" also stands higher up, it is a category like any other.
    for i in np.flatnonzero(totals):
        j = int(np.argmax(table.words[i]))
        totals[i] = table.column(j).count(table.cells(j, np.array([i]))[0]) == 1
    return totals


def _left_out(table: Table, dropped: np.ndarray, what: str) -> list[str]:
    rows = np.flatnonzero(dropped)
    if not rows.size:
        return []
    examples = [table.cell(i, int(np.argmax(table.words[i]))) for i in rows[:3]]
    return [f"Left out {counted(len(rows), 'row')} {what}: {listing(examples)}."]
