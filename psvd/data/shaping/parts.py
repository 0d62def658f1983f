"""Find the tables that stand below one another in one file, and choose one."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from psvd.io.errors import ReadError
from psvd.io.table.cells import Table
from psvd.wording import counted

LEAST_ROWS = 2  # of numbers, between two headers
LEAST_MISFITS = 2  # words in the numeric columns
MOST_HEADERS = 500  # more rows of words than this are part of the data


class Part(NamedTuple):
    header: int  # the row of the whole table that holds this part's header; -1 for the first part
    end: int  # the first row that no longer belongs to it
    title: str


def find_parts(table: Table, title: str) -> list[Part]:
    """Split the table wherever a header stands between two runs of numbers. `title` is the first part's."""
    height = len(table.values)
    parts = [Part(-1, height, title)]
    numeric = np.flatnonzero(table.counts[0] >= np.maximum(table.counts[1], 1))
    for row in _header_rows(table, numeric):
        start = parts[-1].header + 1
        above = np.flatnonzero(_has_numbers(table, slice(start, row), numeric))
        below = _has_numbers(table, slice(row + 1, row + 10), numeric)
        # A single row may be a table too: the values under a header of settings, which fit no column below.
        are_settings = row == 1 and len(above) == 1 and table.words[0, numeric].sum() >= LEAST_MISFITS
        if (len(above) >= LEAST_ROWS or are_settings) and below.sum() >= LEAST_ROWS:
            end = start + int(above[-1]) + 1
            parts[-1] = parts[-1]._replace(end=end)
            parts.append(Part(row, height, title_of([table.row(i) for i in range(max(end, row - 3), row)])))
    return parts


def title_of(rows: list[list[str]]) -> str:
    """Return the last of the lines above a header that has text in it."""
    lines = [" ".join(" ".join(row).split()) for row in rows]
    return next(filter(None, reversed(lines)), "")


def choose_part(table: Table, parts: list[Part], number: int) -> tuple[Table, str]:
    """Return the part with this number, counted from 1, and a note."""
    if number > len(parts):
        raise ReadError(f"The file holds {counted(len(parts), 'table')}; set table to at most {len(parts)}.")
    part, rows = parts[number - 1], np.arange(len(table.values))
    outside = (rows <= part.header) | (rows >= part.end)
    names = table.names if part.header < 0 else table.row(part.header)
    note = (
        f"Read table {number} of {len(parts)}, and left out the other {counted(int(outside.sum()), 'row')}."
    )
    return replace(table.without_rows(outside), names=names), note


def _has_numbers(table: Table, rows: slice, numeric: np.ndarray) -> np.ndarray:
    return ~np.isnan(table.values[rows][:, numeric]).all(axis=1)


def _header_rows(table: Table, numeric: np.ndarray) -> list[int]:
    """Find rows of different words above the numeric columns, and rows that repeat a header of numbers."""
    rows = set(_repeats_of_numbered_header(table, numeric))
    worded = numeric[table.counts[1][numeric] > 0]
    if len(worded) >= min(2, len(numeric)) > 0:
        words = table.words[:, worded].sum(axis=1)
        candidates = np.flatnonzero(words >= min(2, len(numeric)))
        candidates = candidates[np.isnan(table.values[np.ix_(candidates, numeric)]).all(axis=1)]
        for i in candidates[candidates > 0].tolist() if len(candidates) <= MOST_HEADERS else []:
            cells = [table.cell(i, j) for j in worded[table.words[i, worded]][:20]]
            is_repeat = cells[0] == table.names[worded[np.argmax(table.words[i, worded])]].strip()
            is_new = len(set(cells)) == len(cells) > 1 and 2 * words[i] > len(numeric)
            if is_repeat or is_new:
                rows.add(i)
    return sorted(rows)


def _repeats_of_numbered_header(table: Table, numeric: np.ndarray) -> list[int]:
    """Years or wavelengths that come again look like any other row of numbers."""
    last = numeric[-3:]
    try:
        header = [float(table.names[j]) for j in last]
    except ValueError:
        return []
    if len(header) < 3 or max(header) <= len(table.names):  # 1, 2, 3 may well be a row of data
        return []
    return np.flatnonzero((table.values[:, last] == header).all(axis=1))[:MOST_HEADERS].tolist()
