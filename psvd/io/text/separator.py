"""Find what parts the fields of a text file, and split its lines."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise
from typing import Any, NamedTuple

from psvd.io import limits
from psvd.io.errors import ReadError
from psvd.io.table import numerals
from psvd.io.text.head import COMMENT, HEAD_ROWS, PREAMBLE_LINES, Record

CANDIDATES = "\t;|, "  # on a tie the earlier wins, as the later ones also occur within fields
NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "blanks"}
DECLARED = re.compile(rb'"?sep=([ -~\t])"?\n')  # Excel's first line
END = "\ud800"  # a line that no decoded text holds; an open quote gives itself away by swallowing it
MONTH = re.compile(r"\b(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)")
HEAD_BYTES = 1 << 17
JUDGED_LINES = 40
JUDGED_CELLS = 40
JUDGED_CHARACTERS = 1 << 22

# The csv module has one limit for the process, and its 128 kB are too few for an outline or an article.
csv.field_size_limit(max(csv.field_size_limit(), limits.FIELD_CHARACTERS))


class Fit(NamedTuple):
    """How well a separator splits the first lines."""

    digits: float  # that end up in numbers. Counting separators would not do: "12,3;11,9" has more commas
    agreement: float  # the share of lines with the commonest number of fields
    glued: bool  # whether a field still holds numbers with blanks between them


def guess_separator(text: bytes) -> str:
    if (declared := DECLARED.match(text)) and declared[1] != b'"':
        return declared[1].decode()
    lines = _head(text)
    fits = {separator: fit for separator in CANDIDATES if (fit := _fit(lines, separator))}
    # Blanks also cut numbers out of "5 Jan 2024", so they yield to a separator that does as well.
    blanks = fits.pop(" ", None)
    if blanks and not any(
        f.digits and not f.glued and f.agreement >= blanks.agreement for f in fits.values()
    ):
        fits[" "] = blanks
    return max(fits, key=lambda mark: (fits[mark].digits + 0.1) * (1 + fits[mark].agreement), default=",")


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


def _fit(lines: list[str], separator: str) -> Fit | None:
    marks = " \t" if separator == " " else separator
    rows = [fields(line, separator) if any(mark in line for mark in marks) else [] for line in lines]
    judged = [row for row in rows[-JUDGED_LINES:] if len(row) > 1]  # a preamble is at the top
    if 2 * len(judged) < len(rows[-JUDGED_LINES:]):  # most lines are notes, or else there is one column
        judged = [row for row in judged if _digits_in_numbers(row)]
        judged = judged if len(judged) > 1 else []
    if not judged:
        return None
    commonest = max(Counter(len(row) for row in rows if len(row) > 1).values())
    glued = any(_is_glued(cell) for row in judged for cell in row[:JUDGED_CELLS])
    return Fit(sum(map(_digits_in_numbers, judged)), commonest / len(rows), glued)


def _is_glued(cell: str) -> bool:
    numbers = [numerals.kind(word) == "number" for word in cell.split()[:JUDGED_CELLS]]
    return any(map(all, pairwise(numbers))) and numerals.kind(cell) == "word" and not MONTH.search(cell)


def fields(line: str, separator: str) -> list[str]:
    line = line[:JUDGED_CHARACTERS]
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


def line_start(text: bytes, line: int) -> int:
    return sum(map(len, islice(io.BytesIO(text), line)))


def split(text: bytes, separator: str, above: int = 0) -> Iterator[Record]:
    """Yield the records of a text that has `above` lines before it. A quoted field may span lines."""
    reader, line = _reader(chain(_lines(text, separator), [END]), separator), above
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


def _lines(text: bytes, separator: str) -> Iterator[str]:
    """Refuse an endless line before it is split into Python strings."""
    for line in io.BytesIO(text):
        if len(line) > limits.TABLE_COLUMNS:
            limits.check_table(1, 1 + line.count(separator.encode()))
        yield line.decode()


def _unclosed(line: int) -> ReadError:
    return ReadError(
        f"Line {line + 1:,} has a quote that never closes, or a field of great length; "
        "mend the line, or set separator."
    )


def _reader(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
