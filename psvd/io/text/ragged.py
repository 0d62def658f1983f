"""Bring the records of a text file to one width, and note every line that this changes or leaves out."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

from psvd.io.errors import ReadError
from psvd.io.table import numerals
from psvd.io.text.head import Profile, Record
from psvd.wording import counted, quoted

SLIP_SHARE = 0.05  # of the rows. A few lines that do not fit are slips; more mean that the file is misread
FEW_ROWS = 10  # among fewer rows, not even one blank-separated line may be left out
KEPT_LINES = 10_000  # of those left out, to look for other tables in
NOTES = {
    "remark": "Left out {} of text among or below the data",
    "short": "Filled up {} that had too few fields with missing values",
    "joined": "Joined the pieces of a text that held the separator in {}",
    "long": "Left out {} that had too many fields",
    "gapped": "Left out {} that had too few fields to tell which is missing",
}


class Evener:
    """Pads short records, joins split texts, drops what is no row of the table, and remembers what it did."""

    def __init__(self, names: list[str], profile: Profile, separator: str) -> None:
        self.names = names
        self.width = len(names)
        self.profile = profile
        self.separator = separator
        self.counts: Counter[str] = Counter()
        self.firsts: dict[str, Record] = {}
        self.left_out: list[Record] = []  # the first of them
        self._rows = 0
        self._after_blank = False
        self._after_title = False  # until the table's own rows go on, lines belong to another section

    def even(self, records: Iterable[Record], rows_above: int) -> Iterator[list[str]]:
        """Yield the cells of each record that is a row of the table."""
        if rows_above != self._rows:  # regular rows came in between
            self._rows = rows_above
            self._after_blank = False
            self._after_title = False
        for record, following in pairwise(chain(records, [Record(0, [])])):
            if (cells := self._mend(record, following)) is not None:
                self._rows += 1
                yield cells + [""] * (self.width - len(cells))

    def check(self, rows: int) -> None:
        """Refuse the file if too many of its lines had to be left out for their width."""
        allowed = max(1, SLIP_SHARE * rows)
        remedy = "put quotes around fields that hold the separator"
        if self.separator == " ":
            allowed = allowed if rows >= FEW_ROWS else 0
            remedy = "write NA for a missing value and put quotes around names"
        if self.counts["long"] + self.counts["gapped"] > allowed:
            record = next(record for fault, record in self.firsts.items() if fault in ("long", "gapped"))
            raise ReadError(
                f"Line {record.line + 1:,} has {counted(len(record.cells), 'field')} where the table has "
                f"{self.width:,}; {remedy}, or set separator or skip."
            )

    def notes(self) -> list[str]:
        return [
            f"{NOTES[fault].format(counted(self.counts[fault], 'line'))}, "
            f"from line {record.line + 1:,}: {quoted(record.text)}."
            for fault, record in self.firsts.items()
        ]

    def _mend(self, record: Record, following: Record) -> list[str] | None:
        cells = self._fitted(record)
        if record.is_blank:
            self._after_blank = True
            return cells if len(record.cells) == self.width else None
        if cells is None:
            cells = self._reshaped(record, following)
        elif self._after_title and self.profile.is_setting(record):
            cells = self._leave_out("remark", record)
        elif self._after_title or self._after_blank:
            self._after_title = not self.profile.is_data(record)
        self._after_blank &= cells is None
        return cells

    def _fitted(self, record: Record) -> list[str] | None:
        """Return the cells of a record that fits the table as it is, or but for blank cells at its end."""
        cells = record.cells
        if len(cells) >= self.width and not "".join(cells[self.width :]).strip():
            return cells[: self.width]
        if ["", *cells] == self.names:  # the header again, a field short as before
            return self.names
        return cells if len(cells) == self.profile.width < self.width else None

    def _reshaped(self, record: Record, following: Record) -> list[str] | None:
        if joined := self._joined(record):
            self._count("joined", record)
            self._after_title = False
            return joined
        if self._is_remark(record):
            self._after_title |= not record.is_comment
            # The title of a further table stays above its header, so that the tables can be told apart.
            if self._is_header(following) and not record.is_comment:
                return [" ".join(record.cells).strip()]
            return self._leave_out("remark", record)
        if len(record.cells) > self.width:
            return self._leave_out("long", record)
        if self.separator == " ":  # blanks leave no trace of which value is absent
            return self._leave_out("gapped", record)
        if len(record.cells) < self.profile.width:
            self._count("short", record)
        return record.cells

    def _is_header(self, record: Record) -> bool:
        cells = self._fitted(record)
        if cells is None or record.is_blank or self.width < 3:
            return False
        return cells == self.names or ("number" not in record.kinds and self.profile.is_names(record))

    def _joined(self, record: Record) -> list[str] | None:
        """Put together a text such as Paris, Texas, if that brings the numbers back into their columns."""
        surplus = len(record.cells) - self.width
        if surplus <= 0 or record.is_comment:
            return None
        glue = self.separator if self.separator in " \t" else self.separator + " "
        for j in self.profile.textual:
            pieces = record.cells[j : j + surplus + 1]
            kinds = [numerals.kind(piece) for piece in pieces]
            # After a name, one number too many may as well be a stray value as a part of the name.
            if kinds[0] != "word" or "word" not in kinds[1:]:
                continue
            cells = [*record.cells[:j], glue.join(pieces), *record.cells[j + surplus + 1 :]]
            if self.profile.is_typical(Record(record.line, cells)):
                return cells
        return None

    def _is_remark(self, record: Record) -> bool:
        if record.is_comment or (self._after_title and not self.profile.is_ragged):
            return True
        is_set_apart = self._after_blank or ": " in record.cells[0] + " "
        if is_set_apart and record.kinds[0] == "word":
            return True
        if not self.profile.numeric:
            return record.filled == 1
        numbers = record.count("number", self.profile.numeric)
        words = record.count("word", self.profile.numeric)
        return numbers <= words and bool(words or record.filled == 1 or self.separator == " ")

    def _leave_out(self, fault: str, record: Record) -> list[str] | None:
        self._count(fault, record)
        if len(self.left_out) < KEPT_LINES:
            self.left_out.append(record)
        return None

    def _count(self, fault: str, record: Record) -> None:
        self.counts[fault] += 1
        self.firsts.setdefault(fault, record)
