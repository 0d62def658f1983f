"""The first records of a file, and what a typical row of data among them looks like."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

import numpy as np

from psvd.io.errors import ReadError
from psvd.io.table import numerals
from psvd.wording import quoted

COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]?$)|//|%|!|@)")  # but not a spreadsheet's #N/A or #DIV/0!
INSPECTED = 200  # columns: enough to tell names from numbers in a table of any width
HEAD_ROWS = 1000
HEAD_CELLS = 8000
WIDE_HEAD_ROWS = 40  # rows of numbers that are taken however many cells they have
PREAMBLE_LINES = 20_000
PREAMBLE_CELLS = 100_000
REGULAR_SHARE = 0.9  # of the lines, that a table without numbers must have of one width
SMALLEST_TABLE = 3  # rows
PROFILED = 60  # records
RAGGED_SHARE = 0.2  # of the rows; if more are of another width, the program that wrote them trims its rows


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
        return sum(map(bool, map(str.strip, self.cells)))

    @property
    def is_blank(self) -> bool:
        return not any(cell.strip() for cell in self.cells)

    @property
    def is_comment(self) -> bool:
        return bool(self.cells and COMMENT.match(self.cells[0]))

    @property
    def is_keyed(self) -> bool:
        """Whether the first cell is a key, as in "Exposure (ms):"."""
        return bool(self.cells) and self.cells[0].rstrip().endswith((":", "=")) and self.kinds[0] == "word"

    @property
    def text(self) -> str:
        return " ".join(self.cells[:20])

    def count(self, kind: numerals.Kind, columns: Sequence[int]) -> int:
        kinds = self.kinds
        return [kinds[j] for j in columns if j < len(kinds)].count(kind)


@dataclass(frozen=True)
class Profile:
    """What a typical row of data looks like."""

    width: int
    numeric: list[int]  # the columns that hold numbers
    textual: list[int]  # the columns that hold words
    numbers: float  # how many numbers a row has
    widest: int  # the most cells that a row has; above `width` only if the rows are ragged
    is_ragged: bool
    is_keyed: bool
    after: int = -1  # the last line of a table of another width that stands above this one

    def is_data(self, record: Record) -> bool:
        """Whether a record could be a row, stray words and missing values allowed for."""
        if record.is_keyed and not self.is_keyed:
            return False
        if record.is_comment:
            is_row_name = 0 not in self.numeric and not record.cells[0].startswith("# ")  # such as "#12"
            if not is_row_name or len(record.cells) != self.width:
                return False
        numbers = record.count("number", self.numeric)
        words = record.count("word", self.numeric)
        if self.is_ragged and numbers and not words and len(record.cells) > 1:
            return True
        return numbers > words and 2 * numbers >= self.numbers and 2 * len(record.cells) > self.width

    def is_typical(self, record: Record) -> bool:
        """Whether a record is a row beyond doubt."""
        return self.is_data(record) and not record.is_comment and not record.count("word", self.numeric)

    def is_setting(self, record: Record) -> bool:
        """Whether a record is a key and its number, as instruments list them above and below a table."""
        if record.filled != 2 or record.kinds[:2] != ["word", "number"]:
            return False
        return 0 in self.numeric or (record.is_keyed and not self.is_keyed)

    def is_names(self, record: Record) -> bool:
        """Whether a record could be the header."""
        cells = header_cells(record, self.width)
        short = self.width - len(cells)
        # A title above two columns is "a field short" too, so that case needs row names in words.
        if short > 1 or (short == 1 and self.width == 2 and 0 in self.numeric):
            return False
        if not record.is_comment and "number" in record.kinds[self.widest :]:  # a row with a field too many
            return False
        lacks_corner = short == 1 and bool(cells[0].strip())
        aligned = Record(record.line, ["", *cells] if lacks_corner else cells)
        if self.numeric == [0] and self.width > 1 and not aligned.cells[0].strip():
            # The blank corner above a counter, in a table of words.
            return len(aligned.cells) == self.width and set(aligned.kinds[1:]) == {"word"}
        words = aligned.count("word", self.numeric)
        wide_enough = 2 * aligned.filled > self.width or words == len(self.numeric)
        return words > 0 and words >= aligned.count("number", self.numeric) and wide_enough


def head_of(records: Iterable[Record], skip: int) -> list[Record]:
    """Return the first records: enough to get past a preamble, and past `skip` lines."""
    head: list[Record] = []
    rows = cells = preamble_cells = 0
    for record in records:
        if record.line < skip:
            if len(head) < PREAMBLE_LINES:
                head.append(record)
            continue
        head.append(record)
        is_overlong = len(head) > PREAMBLE_LINES or preamble_cells > PREAMBLE_CELLS
        if is_overlong or (not record.is_comment and "number" in record.kinds):
            rows += 1
            cells += len(record.cells)
        elif not record.is_comment:
            preamble_cells += len(record.cells)
        if rows >= HEAD_ROWS or (rows >= WIDE_HEAD_ROWS and cells > HEAD_CELLS):
            break
    return head


def header_cells(record: Record, width: int) -> list[str]:
    """Return the cells without the comment mark that numpy.savetxt puts before a header."""
    first, *rest = record.cells or [""]
    if first.strip() in ("#", "%", "//") and len(rest) >= width:
        return rest
    return [re.sub(r"^\s*(#|//|;) +(?!of )", "", first), *rest]


def profile_of(records: list[Record], first_table: bool = False) -> Profile:
    """Describe the rows of the table with the most numbers, or of the first table."""
    with_numbers = [record for record in records if "number" in record.kinds]
    rows = [record for record in with_numbers if not record.is_comment]
    if len(rows) < 2 and (profile := _profile_of_words(records)):
        return profile
    rows = rows or with_numbers
    if not rows and sum(not record.is_blank for record in records) == 1:
        raise ReadError(
            f"Found no numbers, only the line {quoted(records[0].text)}; check that it was saved whole."
        )
    if not rows:
        raise ReadError(
            f"Found no numbers in the table that begins {quoted(records[0].text)}; "
            "check the file, or set separator, skip or sheet."
        )
    sections = _sections(records, rows)
    section = sections[0] if first_table else max(sections, key=_count_numbers)
    widths = Counter(len(row.cells) for row in section[-PROFILED:])
    width = max(widths, key=lambda candidate: (widths[candidate], candidate))
    # What stands above a table may look like its rows, so the last rows are the surest.
    typical = [row for row in section if len(row.cells) == width][-PROFILED:]
    tallies = [Counter(column) for column in zip(*(row.kinds for row in typical), strict=True)]
    numeric = [j for j, tally in enumerate(tallies) if tally["number"] >= max(1, tally["word"])]
    numeric = numeric or [j for j, tally in enumerate(tallies) if tally["number"]]
    # A trimmed row keeps its numbers in their columns. One that a stray separator has split does not.
    trimmed = [
        row for row in section[-PROFILED:] if len(row.cells) != width and not row.count("word", numeric)
    ]
    is_ragged = len(trimmed) > max(2, RAGGED_SHARE * widths.total())
    earlier = [] if is_ragged else takewhile(lambda other: len(other[-1].cells) != width, sections)
    return Profile(
        width,
        numeric,
        textual=[j for j, tally in enumerate(tallies) if tally["word"] > tally["number"]],
        numbers=float(np.median([row.count("number", numeric) for row in typical])),
        widest=max(len(row.cells) for row in section) if is_ragged else width,
        is_ragged=is_ragged,
        is_keyed=all(row.is_keyed for row in typical),
        after=max((other[-1].line for other in earlier if other[-1].line < section[0].line), default=-1),
    )


def _profile_of_words(records: list[Record]) -> Profile | None:
    """Describe a regular table with no plain number in it, such as one of answers like "4 - Often"."""
    rows = [record for record in records if not record.is_blank and not record.is_comment]
    if len(rows) < 3 or any("number" in row.kinds for row in rows[1:]):
        return None
    width, count = Counter(len(row.cells) for row in rows[1:]).most_common(1)[0]
    if width < 2 or count < REGULAR_SHARE * (len(rows) - 1):
        return None
    textual = list(range(min(width, INSPECTED)))
    return Profile(width, [], textual, numbers=0, widest=width, is_ragged=False, is_keyed=False)


def _sections(records: list[Record], rows: list[Record]) -> list[list[Record]]:
    """Part the rows wherever a blank line and a line of words stand together between them."""
    lines = {row.line for row in rows}
    sections: list[list[Record]] = [[]]
    has_blank = has_words = False
    for record in records:
        if record.line not in lines:
            has_blank |= record.is_blank
            has_words |= "word" in record.kinds
            continue
        if has_blank and has_words and len(sections[-1]) > 1:
            sections.append([])
        sections[-1].append(record)
        has_blank = has_words = False
    return sections


def _count_numbers(rows: list[Record]) -> int:
    return sum(row.kinds.count("number") for row in rows)


def tables_among(records: Sequence[Record]) -> list[tuple[int, str]]:
    """Return the line and the text of each header that has a few rows of numbers directly below it."""
    tables = []
    for i, header in enumerate(records):
        rows = records[i + 1 : i + 1 + SMALLEST_TABLE]
        if header.is_comment or "number" in header.kinds or header.filled < 2 or len(rows) < SMALLEST_TABLE:
            continue
        is_adjacent = rows[-1].line == header.line + SMALLEST_TABLE
        fits = all(len(row.cells) - len(header.cells) in (0, 1) for row in rows)
        if is_adjacent and fits and all(row.kinds.count("number") > 1 for row in rows):
            tables.append((header.line, header.text))
    return tables
