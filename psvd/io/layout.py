"""Find where a table begins among the first records of a file, and whether it has a header."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from psvd.io import numerals
from psvd.io.errors import ReadError
from psvd.io.options import Options
from psvd.io.wording import counted, quoted

COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]?$)|//|%|!|@)")
RULE = re.compile(r"[-=+:|_ ]*")
INSPECTED = 200  # columns: enough to tell names from numbers in a table of any width
HEAD_ROWS = 1000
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


@dataclass(frozen=True)
class Layout:
    skip: int
    header: bool
    body: int  # the index of the first record below the header
    names: list[str]
    above: list[list[str]]  # rows above the header that say something of each column
    profile: Profile
    notes: list[str]


def head_of(records: Iterable[Record], skip: int) -> list[Record]:
    """Return the first records: enough to get past a preamble, and past `skip` lines."""
    head: list[Record] = []
    rows = cells = 0
    for record in records:
        head.append(record)
        if record.line >= skip and not record.is_blank:
            rows += not record.is_comment or len(head) > PREAMBLE_LINES
            cells += len(record.cells)
        if rows >= HEAD_ROWS or (rows >= 40 and cells > 100_000):
            break
    return head


def find_layout(head: list[Record], options: Options) -> Layout:
    """Lay the table out. The notes depend on the outcome alone, whether it was guessed or set."""
    first = next((i for i, r in enumerate(head) if r.line >= (options.skip or 0) and not r.is_blank), None)
    if first is None:
        remedy = f"set skip to less than {options.skip}" if options.skip else "check that it was saved whole"
        raise ReadError(f"There is nothing to read in the file; {remedy}.")
    profile = _profile(head[first:])
    top = first if options.skip is not None else _find_top(head, profile)
    profile = _profile(head[top:])
    header = _is_header(head, top, profile) if options.header is None else bool(options.header)
    names = _names(head, top, profile) if header else [""] * profile.width
    skipped = [record for record in head[:top] if not record.is_blank]
    above = [r.cells for r in skipped if header and len(r.cells) == len(names) and r.filled > 2]
    notes = _notes(skipped, head[top], header, profile)
    return Layout(head[top].line, header, top + header, names, above, profile, notes)


def header_cells(record: Record, width: int) -> list[str]:
    """Return the cells without the comment mark that numpy.savetxt puts before a header."""
    first, *rest = record.cells or [""]
    if first.strip() in ("#", "%", "//") and len(rest) >= width:
        return rest
    return [re.sub(r"^\s*(#|//) +(?!of )", "", first), *rest]


def _profile(records: list[Record]) -> Profile:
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


def _find_top(head: list[Record], profile: Profile) -> int:
    """Return the index of the header, or else of the first row of data."""
    starts = (i for i, r in enumerate(head) if profile.is_data(r) and not _is_detail(head, i, profile))
    start = next(starts, None)
    if start is None:
        return next(i for i, record in enumerate(head) if not record.is_blank)
    if _is_axis(head, start, profile) and not (start and head[start - 1].filled >= head[start].filled):
        return start
    candidates: list[int] = []
    for i in reversed(range(start)):
        record = head[i]
        if profile.is_names(record) and not RULE.fullmatch(record.text):
            candidates.append(i)
        elif candidates and (record.is_blank or len(record.cells) != profile.width):
            break
        elif not candidates and _is_sparse_row(record, profile):
            start = i
    candidates = [i for i in candidates if _may_head(head, i, start, profile)]
    # Units and group names repeat themselves; column names do not.
    return max(
        candidates, key=lambda i: (not head[i].is_comment, _variety(head[i], profile), -i), default=start
    )


def _may_head(head: list[Record], i: int, start: int, profile: Profile) -> bool:
    """A sentence can split into as many words as there are columns, but seldom into exactly as many."""
    cells = header_cells(head[i], profile.width)
    extra = sum(bool(cell.strip()) for cell in cells[profile.width :])
    if head[i].is_comment:
        return len(cells) == profile.width and all(
            not r.is_comment or RULE.fullmatch(r.text.lstrip("#")) for r in head[i + 1 : start]
        )
    return extra <= 1 or (i == 0 and start == 1 and len(cells) < 2 * profile.width)


def _variety(record: Record, profile: Profile) -> tuple[bool, int]:
    cells = header_cells(record, profile.width)
    fits = not any(cell.strip() for cell in cells[profile.width :])
    # The corner is left out of the count, as a header often has it blank or lacks it.
    cells = cells[1:] if len(cells) >= profile.width > 1 else cells
    return fits, len({cell.strip() for cell in cells} - {""})


def _is_sparse_row(record: Record, profile: Profile) -> bool:
    """Tell a row of data with most values missing from a title."""
    if record.is_comment or len(record.cells) != profile.width or record.count("word", profile.numeric):
        return False
    spelled_out = any(record.cells[j].strip() for j in profile.numeric)
    return spelled_out and not RULE.fullmatch(record.text)


def _is_detail(head: list[Record], i: int, profile: Profile) -> bool:
    """Tell a line such as "Rows exported, 150" from data: the header is still to come."""
    for k in range(i + 1, min(i + 8, len(head) - 1)):
        is_header = profile.is_names(head[k]) and not head[k].is_comment and not head[k].kinds.count("number")
        if is_header and any(profile.is_data(record) for record in head[k + 1 : k + 4]):
            after_gap = head[k - 1].is_blank and all(head[k].cells != r.cells for r in head[:k])
            return head[k].filled > head[i].filled + 1 or (after_gap and k - i < len(head) - k - 1)
    years = [k for k in range(i + 1, min(i + 8, len(head))) if head[k].filled > 2 * head[i].filled]
    return bool(years) and _is_axis(head, years[0], profile)


def _is_header(head: list[Record], top: int, profile: Profile) -> bool:
    record = head[top]
    only_words = "word" in record.kinds and "number" not in record.kinds
    if only_words and not _is_sparse_row(record, profile):
        return True
    return profile.is_names(record) or _is_axis(head, top, profile)


def _is_axis(head: list[Record], i: int, profile: Profile) -> bool:
    """Recognise a header made of numbers: years, wavelengths, or the 0, 1, 2 of pandas."""
    record, rows = head[i], [r for r in head[i + 1 : i + 21] if len(r.cells) == profile.width]
    if len(record.cells) == profile.width - 1 and (
        0 not in profile.numeric or record.cells[:2] == ["0", "1"]
    ):
        record = Record(record.line, ["", *record.cells])
    columns = [j for j, kind in enumerate(record.kinds[: profile.width]) if kind == "number"]
    if len(columns) < 2 or not rows:
        return False
    axis = np.array([numerals.either(record.cells[j]) for j in columns], float)
    body = np.array([[numerals.either(row.cells[j]) for j in columns] for row in rows], float)
    if not np.isfinite(axis).all():
        return False
    corner = record.cells[0].strip()
    if not corner and all(row.kinds[0] == "word" for row in rows):
        return len(set(axis)) == len(axis)
    with np.errstate(over="ignore", invalid="ignore"):
        return _stands_apart(
            axis, body, named=not corner or record.count("word", profile.numeric) > 0, labelled=columns[0] > 0
        )


def _stands_apart(axis: np.ndarray, body: np.ndarray, named: bool, labelled: bool) -> bool:
    """Decide whether a row of numbers is a scale for the rows below it, rather than one of them."""
    steps = np.diff(axis)
    if not ((steps > 0).all() or (steps < 0).all()):
        return False
    whole, known = (axis % 1 == 0).all(), body[np.isfinite(body)]
    if whole and axis.min() >= 1800 and axis.max() <= 2100:
        return bool(named or not known.size or np.mean((known >= 1800) & (known <= 2100)) < 0.5)
    even = np.allclose(steps, steps[0], rtol=0.05)
    counts = even and steps[0] == 1 and axis[0] in (0, 1)
    if named:
        return bool(counts or (even and len(axis) > 2) or len(axis) > 7)
    if np.allclose(np.diff(body[0]), steps):
        return False
    if counts and len(body) >= 10 and len(axis) > 2:
        return bool((known % 1 != 0).any() or len(axis) > 7)
    if counts and labelled and len(axis) > 2:
        return bool((known % 1 != 0).any())
    beyond = known.size and (axis.min() > known.max() or axis.max() < known.min())
    return bool(len(axis) > 7 and len(body) > 2 and beyond and (even or labelled))


def _names(head: list[Record], top: int, profile: Profile) -> list[str]:
    names = header_cells(head[top], profile.width)
    while len(names) > profile.width and not names[-1].strip():
        names = names[:-1]
    rows = [record for record in head[top + 1 :] if len(record.cells) == profile.width]
    # R leaves out the name of the row names; a separator at the end of each row looks alike.
    if len(names) == profile.width - 1 and any(row.cells[-1].strip() for row in rows):
        return ["", *names]
    return names + [""] * (profile.width - len(names))


def _notes(skipped: list[Record], top: Record, header: bool, profile: Profile) -> list[str]:
    notes = []
    if skipped:
        lines = counted(top.line, "line")
        notes.append(f"Left out {lines} above the table, from {quoted(skipped[0].text)}; set skip to change.")
    if not header:
        notes.append("Read the first row as data and numbered the columns; if it holds names, set header.")
    elif top.kinds.count("number") > top.kinds.count("word"):
        notes.append(f"Read {quoted(top.text)} as column names; if it is data, set header to false.")
    if header and len(header_cells(top, profile.width)) == profile.width - 1:
        notes.append("The header is one field shorter than the rows, so one column has no name.")
    return notes
