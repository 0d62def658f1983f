"""Delimited and space-aligned text."""

import re
from dataclasses import replace

from psvd.io.contents import Contents
from psvd.io.errors import ReadError
from psvd.io.options import Options
from psvd.io.reading import Reading
from psvd.io.table import numerals
from psvd.io.table.records import from_records
from psvd.io.text import pasted
from psvd.io.text.aligned import join_names, name_joiner, regroup_headers, single_blanks
from psvd.io.text.body import Dialect, read_body
from psvd.io.text.encoding import to_utf8
from psvd.io.text.head import Record, head_of
from psvd.io.text.layout import Layout, find_layout
from psvd.io.text.ragged import Evener
from psvd.io.text.separator import NAMES, fields, guess_separator, line_start, split

NOT_TABLES = [
    (
        rb"(?i)\s*<(!doctype|html|\?xml|table|svg)",
        "This is a web page or XML; download the raw file, or a CSV.",
    ),
    (rb'\s*\[?\s*\{\s*"[^"\n]*"\s*:', "This is JSON with named fields; save the table as CSV."),
    (
        rb"\S+( +\d+:-?\d*\.\d+| +\d+:-?\d\b){2}",
        "This is LIBSVM's sparse text; save it as Matrix Market or npz.",
    ),
    (rb"version https://git-lfs", "This is only a Git LFS pointer; download the file that it stands for."),
]
RESPELLED = re.compile(r"0\d+|\d{16,}|true|false", re.IGNORECASE)  # as a value, it would not be the same text
FIVE_LINES = re.compile(rb"([^\n]*\n){5}")
SAMPLED_LINES = 40
SAMPLED_CELLS = 100


def read_text(content: bytes, options: Options) -> Contents:
    text, encoding, notes = to_utf8(content, options.encoding)
    for pattern, message in NOT_TABLES:
        if re.match(pattern, text[:1000]):
            raise ReadError(message)
    text = pasted.unwrap(text)
    separator = options.separator or guess_separator(text)
    original, text = text, single_blanks(text) if separator == " " else text
    head, joiner = head_of(split(text, separator), options.skip or 0), None
    if separator == " ":
        joiner = name_joiner(head)
        head = regroup_headers(list(join_names(head, *joiner)) if joiner else head, original)
    layout = find_layout(head, options)
    if layout.body == len(head):
        raise ReadError("The table has no rows below its header; check the file, or set header to false.")
    start = line_start(text, head[layout.body].line)
    sample = _sample(text, start, separator)
    decimal = options.decimal or numerals.guess_decimal(sample, separator)
    evener = Evener(len(layout.names), layout.profile, separator, joiner)
    dialect = _dialect(text[start : start + 10_000], head[layout.body :][-10:], separator, decimal)
    table = read_body(text, start, layout.names, dialect, evener)
    if separator != "," and len(layout.names) > 1:
        notes.append(f"Split the lines at {NAMES.get(separator, repr(separator))}.")
    notes += _comma_notes(head, layout, separator) + evener.notes() + numerals.decimal_notes(sample, decimal)
    stored = from_records(table, layout, Reading("text", encoding, separator, decimal), notes)
    # In any text, some line with a number in it passes for a row of a table.
    return replace(stored, may_be_prose=options.skip is None and bool(FIVE_LINES.match(text)))


def _sample(text: bytes, start: int, separator: str) -> list[str]:
    """Return cells from all over the body, and from lines that may have a comma in a number."""
    places = list(range(start, len(text), 1 + (len(text) - start) // SAMPLED_LINES))
    found = 0
    for place in list(places):
        if 0 <= found <= place and (found := text.find(b'"' if separator == "," else b",", place)) >= 0:
            places.append(found)
    cells = []
    for begin in sorted({max(start, text.rfind(b"\n", 0, place) + 1) for place in places}):
        row = fields(text[begin : text.find(b"\n", begin) + 1 or len(text)].decode(), separator)
        cells += row[:: 1 + len(row) // SAMPLED_CELLS]
    return cells


def _dialect(first_lines: bytes, rows: list[Record], separator: str, decimal: str) -> Dialect:
    cells = [(j, row.cells[j], kind) for row in rows for j, kind in enumerate(row.kinds)]
    verbatim = frozenset(j for j, cell, _ in cells if RESPELLED.fullmatch(cell))
    textual = frozenset(j for j, _, kind in cells if kind == "word")
    padded = separator != " " and f"{separator} ".encode() in first_lines
    return Dialect(separator, decimal, textual, verbatim, padded)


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
