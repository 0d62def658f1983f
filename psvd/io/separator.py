"""Find what parts the fields of a text file, and split its lines."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from psvd.io import numerals
from psvd.io.errors import ReadError
from psvd.io.layout import COMMENT, HEAD_ROWS, PREAMBLE_LINES, Record

CANDIDATES = "\t;|, "  # on a tie the earlier wins, as the later ones also occur within fields
NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "blanks"}
DECLARED = re.compile(rb'"?sep=([ -~\t])"?\n')  # Excel's first line
END = "\ud800"  # a line that no decoded text holds; an open quote gives itself away by swallowing it
HEAD_BYTES = 1 << 19
JUDGED_LINES = 40
JUDGED_CELLS = 40


def guess_separator(text: bytes) -> str:
    if (declared := DECLARED.match(text)) and declared[1] != b'"':
        return declared[1].decode()
    lines = _head(text)[-JUDGED_LINES:]  # a preamble is at the top
    scores = {separator: _score(lines, separator) for separator in CANDIDATES}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] else ","


def _head(text: bytes) -> list[str]:
    """Return the first lines that are not blank, without the comments if there is anything else."""
    lines: list[str] = []
    comments: list[str] = []
    size = 0
    for line in islice(map(bytes.decode, io.BytesIO(text)), PREAMBLE_LINES):
        if COMMENT.match(line):
            comments = [*comments[-JUDGED_LINES:], line]
        elif line.strip():
            lines.append(line)
            size += len(line)
        if len(lines) >= HEAD_ROWS or (size > HEAD_BYTES and len(lines) >= 12):
            break
    return lines if len(lines) > 1 else lines + comments


def _score(lines: list[str], separator: str) -> float:
    """Count the digits that end up in numbers, and reward lines that agree on their width.

    Counting separators would not do: "12,3;11,9" has more commas than semicolons.
    """
    rows = [fields(line, separator) for line in lines if separator in line]
    rows = [row for row in rows if len(row) > 1]
    if 2 * len(rows) < len(lines):  # most lines are notes, or else the file has a single column
        rows = [row for row in rows if _digits_in_numbers(row)]
        if len(rows) < 2:
            return 0
    agreement = max(Counter(map(len, rows)).values(), default=0) / max(1, len(lines))
    return (sum(map(_digits_in_numbers, rows)) + 0.1) * (1 + agreement) * bool(rows)


def fields(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = " ".join(line.split())
    try:
        return next(_reader([line], separator))
    except csv.Error:
        return []


def _digits_in_numbers(row: list[str]) -> float:
    """A wide row is judged by its first cells, and scaled up."""
    judged = row[:JUDGED_CELLS]
    numbers = [cell for cell in judged if numerals.kind(cell) == "number"]
    return _digits(numbers) * _digits(row) / max(1, _digits(judged))


def _digits(cells: list[str]) -> int:
    return sum(map("".join(cells).count, "0123456789"))


def single_blanks(text: bytes) -> bytes:
    """Reduce aligned columns to fields that one blank parts."""
    text = text.replace(b"\t", b" ")
    while b"  " in text:
        text = text.replace(b"  ", b" ")
    return text.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")


def line_start(text: bytes, line: int) -> int:
    return sum(map(len, islice(io.BytesIO(text), line)))


def split(text: bytes, separator: str, above: int = 0) -> Iterator[Record]:
    """Yield the records of a text that has `above` lines before it. A quoted field may span lines."""
    reader, line = _reader(chain(map(bytes.decode, io.BytesIO(text)), [END]), separator), above
    try:
        for cells in reader:
            if cells and cells[-1].endswith(END):
                if cells == [END]:
                    return
                break
            yield Record(line, cells)
            line = above + reader.line_num
    except csv.Error as error:
        raise _unclosed(line) from error
    raise _unclosed(line)


def _unclosed(line: int) -> ReadError:
    return ReadError(
        f"Line {line + 1:,} has a quote that never closes, or a field of great length; "
        "mend the line, or set separator."
    )


def _reader(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
