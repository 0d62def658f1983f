"""The first records of a file, and what a typical row of data among them looks like."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from psvd.io.errors import ReadError
from psvd.io.table import numerals
from psvd.wording import quoted

COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]?$)|//|%|!|@)")
INSPECTED = 200  # columns: enough to tell names from numbers in a table of any width
HEAD_ROWS = 1000
HEAD_CELLS = 20_000
PREAMBLE_LINES = 20_000
PROFILED = 60  # records


@dataclass(frozen=True)
class Record:
    """A line of text or a row of a sheet, split into cells."""

    line: int  # how many lines are above it
    cells: list[str]

    @cached_property
    def kinds(self) -> list[numerals.Kind]:
        return [numerals.kind(cell) for cell in self.cells[:INSPECTED]]

    @cached_property
    def filled(self) -> int:
        return sum(bool(cell.strip()) for cell in self.cells)

    @property
    def is_blank(self) -> bool:
        return not any(cell.strip() for cell in self.cells)

    @property
    def is_comment(self) -> bool:
        return bool(self.cells and COMMENT.match(self.cells[0]))

    @property
    def text(self) -> str:
        return " ".join(self.cells[:20])

    def count(self, kind: numerals.Kind, columns: Sequence[int]) -> int:
        return sum(self.kinds[j] == kind for j in columns if j < len(self.kinds))


@dataclass(frozen=True)
class Profile:
    """What a typical row of data looks like."""

    width: int
    numeric: list[int]  # the columns that hold numbers
    numbers: float  # how many of them a row has

    def is_data(self, record: Record) -> bool:
        numbers = record.count("number", self.numeric)
        is_remark = record.is_comment and (
            0 in self.numeric or len(record.cells) != self.width or record.cells[0].startswith("# ")
        )
        enough = numbers > record.count("word", self.numeric) and 2 * numbers >= self.numbers
        return enough and not is_remark and 2 * len(record.cells) > self.width

    def is_names(self, record: Record) -> bool:
        cells = header_cells(record, self.width)
        short = self.width - len(cells)
        # A title above two columns is "a field short" too, so that case needs row names in words.
        if short > 1 or (short == 1 and self.width == 2 and 0 in self.numeric):
            return False
        aligned = Record(record.line, [""] * short + cells)
        words = aligned.count("word", self.numeric)
        wide_enough = 2 * aligned.filled > self.width or words == len(self.numeric)
        return words > 0 and words >= aligned.count("number", self.numeric) and wide_enough


def head_of(records: Iterable[Record], skip: int) -> list[Record]:
    """Return the first records: enough to get past a preamble, and past `skip` lines."""
    head: list[Record] = []
    rows = cells = 0
    for record in records:
        if len(head) > PREAMBLE_LINES and record.line < skip:
            continue
        head.append(record)
        if record.line >= skip and not record.is_blank:
            rows += not record.is_comment or len(head) > PREAMBLE_LINES
            cells += len(record.cells)
        if rows >= HEAD_ROWS or (rows >= 40 and cells > HEAD_CELLS) or len(head) > 2 * PREAMBLE_LINES:
            break
    return head


def header_cells(record: Record, width: int) -> list[str]:
    """Return the cells without the comment mark that numpy.savetxt puts before a header."""
    first, *rest = record.cells or [""]
    if first.strip() in ("#", "%", "//") and len(rest) >= width:
        return rest
    return [re.sub(r"^\s*(#|//) +(?!of )", "", first), *rest]


def profile_of(records: list[Record]) -> Profile:
    # Preambles are at the top, so the last records are the likeliest to be data.
    rows: list[Record] = []
    for pool in ([r for r in records if not r.is_comment], records):
        for record in reversed(pool):
            if len(rows) < PROFILED and "number" in record.kinds:
                rows.append(record)
        if rows:
            break
    else:
        raise ReadError(
            f"Found no numbers in the table that begins {quoted(records[0].text)}; "
            "check the file, or set separator, skip or sheet."
        )
    widths = Counter(len(row.cells) for row in rows)
    width = max(widths, key=lambda w: (widths[w], w))
    rows = [row for row in rows if len(row.cells) == width]
    tallies = [Counter(column) for column in zip(*(row.kinds for row in rows), strict=True)]
    numeric = [j for j, tally in enumerate(tallies) if tally["number"] >= max(1, tally["word"])]
    numeric = numeric or [j for j, tally in enumerate(tallies) if tally["number"]]
    return Profile(width, numeric, float(np.median([row.count("number", numeric) for row in rows])))
