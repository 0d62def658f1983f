"""Tell quotes that enclose a field from quotes that are only text.

A CSV parser takes every quote at the start of a field as opening it, so the word `"We` swallows all the rows
up to the next quote. Here such lines are rewritten in the strict form of RFC 4180, which every later step can
then rely on. No line is added or removed.
"""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from psvd.io import limits
from psvd.io.table import numerals
from psvd.wording import counted

QUOTED = rb'"((?:[^"]++|"")*+)"'  # the strict form, in which a quote within the field is doubled
ESCAPED = rb'"((?:[^"\\\n]|\\.)*+)"'  # R's write.table puts a backslash before it
UNDOUBLED = rb'"([^\n]*?)"'  # people typing do neither
WRAPPED = re.compile(rb'^"((?:[^"\n]++|"")*+)"$', re.MULTILINE)
JUDGED_LINES = 20
NEIGHBOURS = 3  # lines on either side
JUDGED_CELLS = 1000
JUDGED_BYTES = 1 << 20


def mend_quotes(text: bytes, separator: str) -> tuple[bytes, list[str]]:
    """Return the text with every quote either enclosing a field or doubled within one, and notes.

    >>> mend_quotes(b'"We 1 2\\nso" 3 4\\n', " ")[0].splitlines()[1]
    b'"so\"\"\" 3 4'
    """
    if b'"' not in text:
        return text, []
    starts = _line_starts(text)
    mender = _Mender(text, separator.encode())
    parts: list[bytes | memoryview] = []
    done = 0
    for line in _irregular_lines(text, starts, separator).tolist():
        if starts[line] >= done:  # else it is within the record before
            parts.append(memoryview(text)[done : starts[line]])
            record, done = mender.record(int(starts[line]), line)
            parts.append(record)
    return b"".join([*parts, memoryview(text)[done:]]) if parts else text, mender.notes()


def unquote_lines(text: bytes) -> bytes:
    """Undo what a spreadsheet does to a CSV file that it has opened into one column: it quotes each line.

    >>> unquote_lines(b'"a,b"\\n"1.5,2"')
    b'a,b\\n1.5,2'
    """
    lines = [line for line in text[:JUDGED_BYTES].split(b"\n")[:JUDGED_LINES] if line]
    # One column of "1,5" under its name is another thing: the header has no separator there.
    is_wrapped = all(WRAPPED.fullmatch(line) and re.search(rb"[,;\t]", line) for line in lines)
    if len(lines) < 2 or not is_wrapped or _is_number(lines[0][1:-1]):
        return text
    return WRAPPED.sub(lambda line: line[1].replace(b'""', b'"'), text)


def _line_starts(text: bytes) -> np.ndarray:
    """Return the offset of each line, and the length of the text."""
    ends = np.flatnonzero(np.frombuffer(text, np.uint8)[:-1] == ord("\n"))
    return np.concatenate([[0], ends + 1, [len(text)]], dtype=np.int64)


def _irregular_lines(text: bytes, starts: np.ndarray, separator: str) -> np.ndarray:
    """Find, at Arrow's speed, the lines that are not a whole record in the strict form."""
    buffers = [None, pa.py_buffer(starts), pa.py_buffer(text)]
    lines = pa.Array.from_buffers(pa.large_binary(), len(starts) - 1, buffers)
    mark = rf"\x{ord(separator):02x}"
    field = rf'(?:"(?:[^"\n]|"")*"|[^"\n{mark}]*)'
    is_strict = pc.match_substring_regex(lines, rf"^{field}(?:{mark}{field})*\n?$")
    return np.flatnonzero(~is_strict.to_numpy(zero_copy_only=False))


class _Mender:
    """Rewrites one record at a time, and remembers which lines deserve a note."""

    def __init__(self, text: bytes, separator: bytes) -> None:
        self.text = text
        self.separator = separator
        mark = re.escape(separator)
        padding = b"" if separator == b" " else b" *"
        self.quoted, self.escaped, self.undoubled = (
            re.compile(padding + form + padding + rb"(?=" + mark + rb"|\n|\Z)")
            for form in (QUOTED, ESCAPED, UNDOUBLED)
        )
        self.bare = re.compile(rb"[^\n" + mark + rb"]*")
        self.lone: list[int] = []  # the lines with a quote that opens nothing
        self.continued: list[int] = []  # the lines that go on with a field of the line above

    def record(self, start: int, line: int) -> tuple[bytes, int]:
        """Return the record that begins at `start` in the strict form, and the offset of its line end."""
        fields: list[bytes] = []
        end = start - 1
        while not fields or self.text[end : end + 1] == self.separator:
            field, end = self._field(end + 1, line)
            fields.append(field)
        record = self.separator.join(fields)
        self.continued += range(line + 1, line + 1 + record.count(b"\n"))
        return record, end

    def _field(self, start: int, line: int) -> tuple[bytes, int]:
        bare = self.bare.match(self.text, start)
        assert bare
        if not bare[0].lstrip(b" ").startswith(b'"'):
            return _strict(bare[0]), bare.end()
        furthest = start + limits.FIELD_CHARACTERS
        strict = self.quoted.match(self.text, start, furthest)
        if strict and self._swallows_rows(strict):
            strict = None
        if not strict or strict[1].endswith(b"\\"):
            escaped = self.escaped.match(self.text, start, furthest)
            if escaped and b'\\"' in escaped[1]:
                return _enclosed(escaped[1].replace(b'\\"', b'"')), escaped.end()
        if strict:
            return b'"' + strict[1] + b'"', strict.end()
        # Between `"Bud" Jones` and `"Ann"` lies a separator, but no field.
        is_closed = bare[0].count(b'"') % 2 == 0 and not bare[0].endswith(b'"')
        if not is_closed and (match := self.undoubled.match(self.text, start, furthest)):
            return _enclosed(match[1]), match.end()
        if not is_closed:
            self.lone.append(line)
        return _strict(bare[0]), bare.end()

    def _swallows_rows(self, field: re.Match[bytes]) -> bool:
        """Tell whether most of the lines that a field would span are rows of numbers in their own right."""
        if b"\n" not in field[1]:
            return False
        inner = re.split(rb"\n|" + re.escape(self.separator), field[1], maxsplit=JUDGED_CELLS)
        if not any(map(_is_number, inner)):
            return False
        start = self.text.rfind(b"\n", 0, field.start()) + 1
        end = self.text.find(b"\n", field.end()) + 1 or len(self.text)
        lines = self.text[start:end].split(b"\n", JUDGED_LINES)[:JUDGED_LINES]
        rows = [line.split(self.separator) for line in lines if line.strip()]
        if start == 0 and len(rows) == 2 and len(rows[0]) == len(rows[1]):  # the header, and the first row
            return True
        widths = [len(row) for row in rows if len(row) > 1 and any(map(_is_number, row))]
        alike = max(map(widths.count, self._widths_around(start, end) or widths), default=0)
        return 2 * alike > len(rows)

    def _widths_around(self, start: int, end: int) -> set[int]:
        """Return how many fields the lines just above and below have."""
        reach = 2 * NEIGHBOURS * (end - start)  # enough for lines as long as these
        above = self.text[max(0, start - reach) : start].splitlines()[-NEIGHBOURS:]
        below = self.text[end : end + reach].splitlines()[:NEIGHBOURS]
        return {1 + line.count(self.separator) for line in above + below if self.separator in line}

    def notes(self) -> list[str]:
        notes = []
        if self.lone:
            lines = counted(len(set(self.lone)), "line")
            notes.append(f"Kept an unclosed quote as text in {lines}, from line {self.lone[0] + 1:,}.")
        if self.continued:
            lines = counted(len(self.continued), "line")
            notes.append(f"Read {lines} as the rest of a quoted field, from line {self.continued[0] + 1:,}.")
        return notes


def _is_number(cell: bytes) -> bool:
    return numerals.kind(cell.decode()) == "number"


def _strict(content: bytes) -> bytes:
    return _enclosed(content) if b'"' in content else content


def _enclosed(content: bytes) -> bytes:
    return b'"' + content.replace(b'"', b'""') + b'"'
