"""Text whose columns are parted by blanks, which may also stand inside its names or for a missing value.

Each step here rewrites lines so that one blank parts the fields, with quotes where a field needs them.
No line is added or removed.
"""

import io
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable

import numpy as np

from psvd.io.table import numerals
from psvd.io.text.head import Record, head_of
from psvd.io.text.lines import join, split
from psvd.io.text.quotes import mend_quotes

JUDGED_ROWS = 200
NAMED_SHARE = 0.75  # of the rows; if fewer have words, those are stray values rather than names
HEADER_LINES = 100  # a header is looked for among so many
WORD = re.compile(r'"[^"]*"(?!\S)|\S+')
WIDE_GAP = re.compile(r"\s{2,}|\t")


def single_blanks(original: bytes) -> tuple[bytes, list[str]]:
    """Return the text with one blank between its fields and its quotes in the strict form, and notes.

    >>> single_blanks(b"New York  1.5  2\\nRome      3    4\\n")[0].splitlines()
    [b'"New York" 1.5 2', b'Rome 3 4']
    """
    text, notes = mend_quotes(squeezed(original), " ")
    rows = [record for record in head_of(split(text, " "), 0) if _is_row(record)][-JUDGED_ROWS:]
    if len({len(row.cells) for row in rows}) < 2:
        return text, notes
    if names := _column_of_names(rows):
        notes.append(f"Joined the words of the names in column {names[0] + 1}.")
        return _rewritten(text, lambda record: _join_names(record, *names)), notes
    lines = original.decode().expandtabs().split("\n")
    widest = max(len(row.cells) for row in rows)
    if spans := _fixed_columns([lines[row.line] for row in rows if 2 * len(row.cells) > widest]):
        placed = _rewritten(text, lambda record: _by_place(record, lines[record.line], spans))
        if placed.rstrip() != text.rstrip():
            notes.append("Took the columns from how the lines are aligned, and a gap as a missing value.")
        return placed, notes
    return text, notes


def squeezed(text: bytes) -> bytes:
    """Make one blank of each run of blanks and tabs, and none at the ends of a line."""
    text = text.replace(b"\t", b" ")
    while b"  " in text:
        text = text.replace(b"  ", b" ")
    return text.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")


def _is_row(record: Record) -> bool:
    return not record.is_comment and 2 * record.kinds.count("number") >= len(record.kinds) > 1


def _rewritten(text: bytes, regroup: Callable[[Record], list[str]]) -> bytes:
    return join(map(regroup, split(text, " ")), " ")


def _column_of_names(rows: list[Record]) -> tuple[int, int] | None:
    """Notice unquoted names such as "New York".

    Return the column of the names and the true width, if rows differ only in how many words they have.
    """
    named = [row for row in rows if "word" in row.kinds]
    columns = {row.kinds.index("word") for row in named}
    if len(named) < NAMED_SHARE * len(rows) or len(columns) != 1:
        return None
    (column,) = columns
    width = min(len(row.cells) for row in named)
    longer = [row for row in named if len(row.cells) > width]
    with_second_word = sum(row.kinds[column + 1 : column + 2] == ["word"] for row in longer)
    return (column, width) if 2 * with_second_word > len(longer) else None


def _join_names(record: Record, column: int, width: int) -> list[str]:
    cells = record.cells
    end = column + 1 + len(cells) - width
    has_numbers = "number" in record.kinds[:column] + record.kinds[end:]
    if len(cells) <= width or record.is_comment or not has_numbers:
        return cells
    return [*cells[:column], " ".join(cells[column:end]), *cells[end:]]


def _fixed_columns(lines: list[str]) -> list[tuple[int, int]] | None:
    """Return where each column begins and ends, if the same places are blank in every line."""
    if not any("  " in line for line in lines):
        return None  # nothing is padded, so the lines agree by chance
    is_used = np.zeros(max(map(len, lines)) + 2, bool)
    for line in lines:
        for word in WORD.finditer(line):
            is_used[word.start() + 1 : word.end() + 1] = True
    edges = np.flatnonzero(np.diff(is_used)).tolist()
    spans = list(zip(edges[::2], edges[1::2], strict=True))
    for start, end in spans:
        for line in lines:
            words = line[start:end].split()
            if len(words) > 1 and all(numerals.kind(word) == "number" for word in words):
                return None
    return spans if len(spans) > 1 else None


def _by_place(record: Record, line: str, spans: list[tuple[int, int]]) -> list[str]:
    """Give each word of a row to the column that it stands in. Other lines stay as they are."""
    if record.is_comment or "number" not in record.kinds or any("\n" in cell for cell in record.cells):
        return record.cells
    ends = [end for _, end in spans]
    columns: list[list[str]] = [[] for _ in spans]
    for word in WORD.finditer(line):
        j = bisect_right(ends, word.start())
        reached = [k for k in (j, j + 1) if k < len(spans) and spans[k][0] < word.end()]
        if reached != [j]:
            return record.cells
        # A line of a few numbers above or below the table may fall within its columns by chance.
        is_flush = word.start() == spans[j][0] or word.end() == spans[j][1]
        if 2 * len(record.cells) <= len(spans) and not is_flush:
            return record.cells
        columns[j].append(word[0].strip('"'))
    return [" ".join(words) for words in columns]


def regroup_headers(head: list[Record], original: bytes) -> list[Record]:
    """Split a line of too many words at its wider gaps instead, if that gives one name for each column."""
    widths = Counter(len(record.cells) for record in head[-JUDGED_ROWS:] if not record.is_blank)
    width = min(widths, key=lambda candidate: (-widths[candidate], candidate), default=0)
    wordy = {
        record.line: i
        for i, record in enumerate(head[:HEADER_LINES])
        if len(record.cells) > width and "word" in record.kinds
    }
    head = list(head)
    for line, text in zip(range(max(wordy, default=-1) + 1), io.BytesIO(original), strict=False):
        if line in wordy:
            regrouped = Record(line, WIDE_GAP.split(text.decode().strip()))
            if len(regrouped.cells) in (width - 1, width) and "number" not in regrouped.kinds:
                head[wordy[line]] = regrouped
    return head
