"""Find what parts the fields of a text file."""

import io
import re
from collections import Counter
from itertools import islice, pairwise
from statistics import median
from typing import NamedTuple

from psvd.io.table import numerals
from psvd.io.text.head import COMMENT, HEAD_ROWS, PREAMBLE_LINES
from psvd.io.text.lines import fields

CANDIDATES = "\t;|, "  # on a tie the earlier wins, as the later ones also occur within fields
NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "blanks", ":": "colons"}
DECLARED = re.compile(rb'"?sep=([ -~\t])"?\n')  # Excel's first line
DOUBLE_COLONS = re.compile(r"\w+(::[\w.-]+)+\s*")  # as in the MovieLens ratings
MONTH = re.compile(r"\b(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)")
DIGITS = re.compile(r"\d+")
HEAD_BYTES = 1 << 17
WIDE_HEAD_LINES = 12  # are taken however long they are
JUDGED_LINES = 40
JUDGED_CELLS = 40
JUDGED_CHARACTERS = 2000  # of a line, to tell whether it is rich in numbers
REGULAR = 0.95  # the agreement of a table with a slip or two


class Fit(NamedTuple):
    """How well a separator splits the first lines."""

    digits: float  # that end up in numbers. Counting separators would not do: "12,3;11,9" has more commas
    agreement: float  # the share of lines with the commonest number of fields
    glued: bool  # whether a field still holds numbers with blanks between them
    headed: bool  # whether the first line is names, one for each column

    @property
    def merit(self) -> tuple[bool, float]:
        """A regular table under its header beats any split of the lists in its cells, such as 1;2;3."""
        is_table = self.digits > 0 and self.headed and self.agreement >= REGULAR
        return is_table, (self.digits + 0.1) * (1 + self.agreement)  # without digits, agreement decides


def guess_separator(text: bytes) -> str:
    """Return the separator that leaves the most digits in numbers, in rows of equal width."""
    if (declared := DECLARED.match(text)) and declared[1] != b'"':
        return declared[1].decode()
    lines = _head(text)
    if len(lines) > 1 and all(DOUBLE_COLONS.fullmatch(line) for line in lines):
        return ":"
    rich = _rich_in_numbers(lines)
    fits = {separator: fit for separator in CANDIDATES if (fit := _fit(lines, rich, separator))}
    # Blanks also cut numbers out of "5 Jan 2024", so they yield to a separator that does as well.
    # Nobody types a tab within a field, so every other separator yields to tabs that do as well.
    rivals = [fit for separator, fit in fits.items() if separator != " "]
    if " " in fits and any(_does_as_well(rival, fits[" "]) for rival in rivals):
        del fits[" "]
    if "\t" in fits and all(_does_as_well(fits["\t"], fits[mark]) for mark in fits if mark != "\t"):
        is_padding = any(all(f"{mark}\t" in lines[i] for i in rich) for mark in ",;|")
        if not is_padding:
            return "\t"
    return max(fits, key=lambda separator: fits[separator].merit, default=",")


def _does_as_well(fit: Fit, other: Fit) -> bool:
    if not fit.digits:  # a table of answers such as "4 - Often"
        return fit.headed and fit.agreement >= REGULAR and fit.agreement > other.agreement
    return not fit.glued and fit.agreement >= other.agreement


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
        if len(lines) >= HEAD_ROWS or (size > HEAD_BYTES and len(lines) >= WIDE_HEAD_LINES):
            break
    return lines if len(lines) > 1 else lines + comments


def _rich_in_numbers(lines: list[str]) -> list[int]:
    """Pick the lines that are likelier to be data than a preamble or a footer."""
    if len(lines) <= JUDGED_LINES:
        return list(range(len(lines)))
    runs = [len(DIGITS.findall(line, 0, JUDGED_CHARACTERS)) for line in lines]
    usual = median(runs) / 2
    return [i for i, count in enumerate(runs) if count > usual] or list(range(len(lines)))


def _fit(lines: list[str], rich: list[int], separator: str) -> Fit | None:
    marks = " \t" if separator == " " else separator
    rows = [fields(line, separator) if any(mark in line for mark in marks) else [] for line in lines]
    judged = rich[:: 1 + len(rich) // (JUDGED_LINES + 1)]
    sample = [rows[i] for i in judged if len(rows[i]) > 1]
    if 2 * len(sample) < len(judged):  # most lines are notes, or else there is one column
        sample = [row for row in sample if _digits_in_numbers(row)]
        if len(sample) < 2:
            return None
    if not sample:
        return None
    width, count = Counter(len(rows[i]) for i in rich if len(rows[i]) > 1).most_common(1)[0]
    # Rows longer than most owe their numbers to lists within their cells, so their surplus does not count.
    usual = median(map(len, sample))
    digits = sum(_digits_in_numbers(row) * min(1, usual / len(row)) for row in sample)
    glued = any(_is_glued(cell) for row in sample for cell in row[:JUDGED_CELLS])
    headed = len(rows[0]) == width and not _digits_in_numbers(rows[0])
    return Fit(digits, count / len(rich), glued, headed and not glued)


def _is_glued(cell: str) -> bool:
    words = cell.split()[:JUDGED_CELLS]
    if len(words) < 2:
        return False
    numbers = [numerals.kind(word) == "number" for word in words]
    has_neighbours = any(left and right for left, right in pairwise(numbers))
    return has_neighbours and numerals.kind(cell) == "word" and not MONTH.search(cell)


def _digits_in_numbers(row: list[str]) -> float:
    """A wide row is judged by cells from all along it, and scaled up."""
    judged = row[:: 1 + len(row) // JUDGED_CELLS]
    numbers = [cell for cell in judged if numerals.kind(cell) == "number"]
    return _digits(numbers) * _digits(row) / max(1, _digits(judged))


def _digits(cells: list[str]) -> int:
    return sum(map("".join(cells).count, "0123456789"))
