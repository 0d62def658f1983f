"""Split single lines into cells, to look at them or to mend them. The table itself is read in `body`."""

import csv
import io
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from psvd.io import limits
from psvd.io.errors import ReadError
from psvd.io.text.head import Record

JUDGED_CHARACTERS = 1 << 22

# The csv module has one limit for the process, and its 128 kB are too few for an outline or an article.
csv.field_size_limit(max(csv.field_size_limit(), limits.FIELD_CHARACTERS))


def fields(line: str, separator: str) -> list[str]:
    """Split one line, or the beginning of a very long one.

    >>> fields('"New York"   1.5  2', " ")
    ['New York', '1.5', '2']
    """
    line = line[:JUDGED_CHARACTERS]
    if separator == " ":
        line = " ".join(line.split())
    if line.count('"') % 2:
        return line.rstrip("\n").split(separator)
    return next(_reader([line], separator))


def line_start(text: bytes, line: int) -> int:
    """Return the offset of the line that has `line` lines above it."""
    return sum(map(len, islice(io.BytesIO(text), line)))


def split(text: bytes, separator: str, above: int = 0) -> Iterator[Record]:
    """Yield the records of a text that has `above` lines before it. A quoted field may span lines."""
    reader = _reader(_lines(text, separator), separator)
    line = above
    try:
        for cells in reader:
            yield Record(line, cells)
            line = above + reader.line_num
    except csv.Error as error:
        raise ReadError(
            f"Line {line + 1:,} has a field of more than {limits.FIELD_CHARACTERS:,} characters; "
            "mend the line, or set separator."
        ) from error


def join(rows: Iterable[list[str]], separator: str) -> bytes:
    """Write rows as text again."""
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def _lines(text: bytes, separator: str) -> Iterator[str]:
    """Refuse an endless line before it is split into Python strings."""
    for line in io.BytesIO(text):
        if len(line) > limits.TABLE_COLUMNS:
            limits.check_table(1, 1 + line.count(separator.encode()))
        yield line.decode()


def _reader(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
