"""Delimited and space-aligned text."""

import re
from dataclasses import replace

from psvd.io import limits
from psvd.io.contents import Contents
from psvd.io.errors import ReadError
from psvd.io.options import Options
from psvd.io.reading import Reading
from psvd.io.table import numerals
from psvd.io.table.records import from_records
from psvd.io.text import pasted
from psvd.io.text.aligned import regroup_headers, single_blanks
from psvd.io.text.body import Dialect, read_body
from psvd.io.text.encoding import to_utf8
from psvd.io.text.head import INSPECTED, Record, head_of, tables_among
from psvd.io.text.layout import Layout, find_layout
from psvd.io.text.lines import fields, line_start, split
from psvd.io.text.quotes import mend_quotes, unquote_lines
from psvd.io.text.ragged import Evener
from psvd.io.text.separator import NAMES, guess_separator

NOT_TABLES = [
    (
        rb"(?i)\s*<(!doctype|html|\?xml|table|svg)",
        "This is a web page or XML; download the raw file, or a CSV.",
    ),
    (rb"version https://git-lfs", "This is only a Git LFS pointer; download the file that it stands for."),
]
GENOTYPES = re.compile(rb"(?:[0129]{20,}\n){3}")  # EIGENSTRAT's geno: more digits than any number has
FIVE_LINES = re.compile(rb"([^\n]*\n){5}")
SAMPLED_LINES = 40
SAMPLED_CELLS = 25


def read_text(content: bytes, options: Options) -> Contents:
    text, encoding, notes = to_utf8(content, options.encoding)
    for pattern, message in NOT_TABLES:
        if re.match(pattern, text[:1000]):
            raise ReadError(message)
    text = unquote_lines(pasted.unwrap(text))
    if GENOTYPES.match(text):
        text = _part_digits(text)
        notes.append("Read each digit as a genotype of its own, and 9 as missing.")
    separator = options.separator or guess_separator(text)
    original = text
    text, mending = single_blanks(text) if separator == " " else mend_quotes(text, separator)
    head = head_of(split(text, separator), options.skip or 0)
    if separator == " ":
        head = regroup_headers(head, original)
    layout = find_layout(head, options)
    if layout.body == len(head):
        raise ReadError("The table has no rows below its header; check the file, or set header to false.")
    start = line_start(text, head[layout.body].line)
    sample = _sample(text, start, separator)
    decimal = options.decimal or numerals.guess_decimal(sample, separator)
    evener = Evener(layout.names, layout.profile, separator)
    dialect = Dialect(separator, decimal, _textual_columns(head[layout.body :], layout))
    table = read_body(text, start, layout.names, dialect, evener)
    if separator != "," and len(layout.names) > 1:
        notes.append(f"Split the lines at {NAMES.get(separator, repr(separator))}.")
    notes += _comma_notes(head, layout, separator) + mending + evener.notes()
    notes += numerals.decimal_notes(sample, decimal)
    stored = from_records(table, layout, Reading("text", encoding, separator, decimal), notes)
    stored = replace(stored, other_tables=tables_among(layout.skipped + evener.left_out))
    # In any text, some line with a number in it passes for a row of a table.
    return replace(stored, may_be_prose=options.skip is None and bool(FIVE_LINES.match(text)))


def _part_digits(text: bytes) -> bytes:
    limits.check_table(text.count(b"\n"), text.index(b"\n"))
    for digit, cell in ((b"0", b"0,"), (b"1", b"1,"), (b"2", b"2,"), (b"9", b"NA,")):
        text = text.replace(digit, cell)
    return text.replace(b",\n", b"\n").removesuffix(b",")


def _sample(text: bytes, start: int, separator: str) -> list[str]:
    """Return cells from all over the body, and from lines that may have a comma in a number."""
    places = list(range(start, len(text), 1 + (len(text) - start) // SAMPLED_LINES))
    found = 0
    for place in list(places):
        if 0 <= found <= place and (found := text.find(b'"' if separator == "," else b",", place)) >= 0:
            places.append(found)
    cells = []
    begins = {max(start, text.rfind(b"\n", 0, place) + 1) for place in places}
    for k, begin in enumerate(sorted(begins)):
        row = fields(text[begin : text.find(b"\n", begin) + 1 or len(text)].decode(), separator)
        step = 1 + len(row) // SAMPLED_CELLS
        cells += row[k % step :: step]  # each line gives other columns
    return cells


def _textual_columns(rows: list[Record], layout: Layout) -> frozenset[int]:
    """Return the columns in which to expect words. A profile covers only the first of many columns."""
    last = next((row.cells for row in reversed(rows) if len(row.cells) == len(layout.names)), [])
    beyond = [j for j in range(INSPECTED, len(last)) if numerals.kind(last[j]) == "word"]
    return frozenset(j for j in layout.profile.textual + beyond if j < len(layout.names))


def _comma_notes(head: list[Record], layout: Layout, separator: str) -> list[str]:
    """Under the line "x", the rows "1,5" and "2,5" are two columns with a title, or one with a name."""
    if separator != "," or layout.header or not layout.body:
        return []
    above, first = head[layout.body - 1 : layout.body + 1]
    if 2 * above.filled != len(first.cells) or not all(cell.lstrip("-").isdigit() for cell in first.cells):
        return []
    return [
        'Split the lines at commas; if they are decimal marks, put ";" between columns and set separator.'
    ]
