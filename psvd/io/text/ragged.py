"""Bring the records of a text file to one width."""

from collections.abc import Iterable, Iterator

from psvd.io.errors import ReadError
from psvd.io.text.aligned import join_names
from psvd.io.text.head import Profile, Record
from psvd.wording import counted, quoted


class Evener:
    """Pads short records, drops remarks and overlong records, and remembers what it did."""

    def __init__(self, width: int, profile: Profile, separator: str, joiner: tuple[int, int] | None) -> None:
        self.width, self.profile, self.separator, self.joiner = width, profile, separator, joiner
        self.rows = 0
        self.gap = -1  # how many rows came before the last blank line
        self.counts = {"remark": 0, "short": 0, "long": 0}
        self.firsts: dict[str, Record] = {}

    def even(self, records: Iterable[Record]) -> Iterator[list[str]]:
        for record in join_names(records, *self.joiner) if self.joiner else records:
            cells = record.cells if len(record.cells) == self.width else self._mend(record)
            if cells is not None:
                self.rows += 1
                yield cells

    def check(self, rows: int) -> None:
        """A few overlong lines are slips; many mean that the file is misunderstood."""
        if self.counts["long"] > max(1, rows // 20):
            raise self._uneven(self.firsts["long"], "put quotes around fields that hold the separator")

    def _mend(self, record: Record) -> list[str] | None:
        if record.is_blank:
            self.gap = self.rows
            return None
        if len(record.cells) > self.width and not "".join(record.cells[self.width :]).strip():
            return record.cells[: self.width]
        if len(record.cells) != self.profile.width and self._is_remark(record):
            self._count("remark", record)
            return None
        if self.separator == " " and len(record.cells) != self.profile.width:
            # blanks leave no trace of which value is absent
            raise self._uneven(record, "write NA for a missing value and put quotes around names")
        if len(record.cells) > self.width:
            self._count("long", record)
            return None
        if len(record.cells) < self.profile.width:
            self._count("short", record)
        return record.cells + [""] * (self.width - len(record.cells))

    def _is_remark(self, record: Record) -> bool:
        numbers, words = (record.count(kind, self.profile.numeric) for kind in ("number", "word"))
        set_apart = self.gap == self.rows or ": " in record.cells[0] + " "
        if record.is_comment or (set_apart and record.kinds[0] == "word"):
            return True
        return numbers <= words and bool(words or record.filled == 1 or self.separator == " ")

    def _count(self, fault: str, record: Record) -> None:
        self.counts[fault] += 1
        self.firsts.setdefault(fault, record)

    def _uneven(self, record: Record, remedy: str) -> ReadError:
        return ReadError(
            f"Line {record.line + 1:,} has {counted(len(record.cells), 'field')} where the table has "
            f"{self.width:,}; {remedy}, or set separator or skip."
        )

    def notes(self) -> list[str]:
        templates = {
            "remark": "Left out {} of text among or below the data",
            "short": "Filled up {} that had too few fields with missing values",
            "long": "Left out {} that had too many fields",
        }
        joined = [f"Joined the words of the names in column {self.joiner[0] + 1}."] if self.joiner else []
        return joined + [
            f"{templates[fault].format(counted(self.counts[fault], 'line'))}, "
            f"from line {record.line + 1:,}: {quoted(record.text)}."
            for fault, record in self.firsts.items()
        ]
