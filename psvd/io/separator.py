"""Find what parts the fields of a text file, and split its lines."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from psvd.io import numerals
from psvd.io.errors import ReadError
from psvd.io.layout import COMMENT, Record

CANDIDATES = "\t;|, "  # on a tie the earlier wins, as the later ones also occur within fields
NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "blanks"}
DECLARED = re.compile(rb'"?sep=([ -~\t])"?\n')  # Excel's first line
HEAD_LINES = 1000
HEAD_BYTES = 1 << 19
JUDGED_LINES = 40
JUDGED_CELLS = 40


def guess_separator(text: bytes) -> str:
    if (declared := DECLARED.match(text)) and declared[1] != b'"':
        return declared[1].decode()
    lines = [line.decode() for line in _head(text) if line.strip()]
    lines = ([line for line in lines if not COMMENT.match(line)] or lines)[-JUDGED_LINES:]
    scores = {separator: _score(lines, separator) for separator in CANDIDATES}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] else ","


def _head(text: bytes) -> list[bytes]:
    lines, size = [], 0
    for line in io.BytesIO(text):
        lines.append(line)
        size += len(line)
        if len(lines) >= HEAD_LINES or (
            size > HEAD_BYTES and not COMMENT.match(lines[-12:][0][:9].decode("latin-1")) and len(lines) >= 12
        ):
            break
    return lines


def _score(lines: list[str], separator: str) -> float:
    """Count the digits that end up in numbers, in the lines that agree on their width.

    Counting separators would not do: "12,3;11,9" has more commas than semicolons.
    """
    if not any(separator in line for line in lines):
        return 0
    try:
        rows = [next(_reader([line.strip(" \n")], separator)) for line in lines]
    except csv.Error:
        return 0
    if separator == " ":
        rows = [line.split() if '"' not in line else row for line, row in zip(lines, rows, strict=True)]
    widths = Counter(map(len, rows))
    if 2 * widths[1] > len(rows) + 1 and not all(_has_number(row) for row in rows if len(row) > 1):
        return 0
    rows = [row for row in rows if len(row) > 1]
    # Wide rows are judged by their first cells, and scaled up.
    digits = sum(
        _digits(row[:JUDGED_CELLS]) * max(1, len(row) / JUDGED_CELLS)
        for row in rows
        if len(row) <= JUDGED_CELLS
    )
    digits += sum(
        _digits(row[:JUDGED_CELLS]) / max(1, _all_digits(row[:JUDGED_CELLS])) * _all_digits(row)
        for row in rows
        if len(row) > JUDGED_CELLS
    )
    agreement = max(Counter(map(len, rows)).values(), default=0) / len(lines)
    return (digits + 0.1) * (1 + agreement) * bool(rows)


def _has_number(row: list[str]) -> bool:
    return any(numerals.kind(cell) == "number" for cell in row[:JUDGED_CELLS])


def _digits(cells: list[str]) -> int:
    return _all_digits([cell for cell in cells if numerals.kind(cell) == "number"])


def _all_digits(cells: list[str]) -> int:
    joined = "".join(cells)
    return sum(map(joined.count, "0123456789"))


def single_blanks(text: bytes) -> bytes:
    """Reduce aligned columns to fields that one blank parts."""
    text = text.replace(b"\t", b" ")
    while b"  " in text:
        text = text.replace(b"  ", b" ")
    return text.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")


def split(text: bytes, separator: str, skip: int = 0) -> Iterator[Record]:
    """Yield the records after `skip` lines; a quoted field may span several lines."""
    stream = io.BytesIO(text)
    for _ in zip(range(skip), stream, strict=False):
        pass
    reader = _reader((line.decode() for line in stream), separator)
    line = skip
    try:
        for cells in reader:
            if (
                reader.line_num + skip - line > 1
                and cells[-1].endswith("\n")
                and stream.tell() == len(text)
                and text.count(b'"') % 2
            ):
                raise csv.Error
            yield Record(line, cells)
            line = skip + reader.line_num
    except csv.Error as error:
        raise ReadError(
            f"Line {line + 1:,} has a quote that never closes, or a field of great length; "
            "mend the line, or set separator."
        ) from error


def head_records(text: bytes, separator: str, skip: int) -> list[Record]:
    """Return the first records: enough to get past a preamble, and past `skip` lines."""
    records: list[Record] = []
    rows = cells = 0
    for record in split(text, separator):
        records.append(record)
        if record.line >= skip and not record.is_comment and not record.is_blank:
            rows += 1
            cells += len(record.cells)
        if rows >= HEAD_LINES or (rows >= 40 and cells > 100_000):
            break
    return records


def _reader(lines: Iterator[str] | list[str], separator: str) -> "csv.Reader":  # type: ignore[name-defined]
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)
