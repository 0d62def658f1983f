"""Delimited and space-aligned text."""

import re

import pyarrow as pa
import pyarrow.csv

from psvd.dataset import Dataset, Reading
from psvd.io import limits, pasted
from psvd.io.encoding import to_utf8
from psvd.io.errors import ReadError
from psvd.io.layout import Layout, find_layout, head_of
from psvd.io.options import Options
from psvd.io.ragged import Evener, join_names, name_joiner
from psvd.io.records import from_records
from psvd.io.separator import NAMES, guess_separator, line_start, single_blanks, split
from psvd.io.table import by_column

MARKUP = re.compile(rb"\s*<(!doctype|html|\?xml|table|svg)", re.IGNORECASE)


def read_text(data: bytes, options: Options) -> Dataset:
    text, encoding, notes = to_utf8(data, options.encoding)
    if MARKUP.match(text[:1000]):
        raise ReadError("This is a web page or XML, not a table; download the raw file, or save it as CSV.")
    text = pasted.unwrap(text)
    _check_first_line(text)
    separator = options.separator or guess_separator(text)
    if separator == " ":
        text = single_blanks(text)
    head = head_of(split(text, separator), options.skip or 0)
    joiner = name_joiner(head) if separator == " " else None
    if joiner:
        head = list(join_names(head, *joiner))
        notes.append(f"Joined the words of the names in column {joiner[0] + 1}.")
    layout = find_layout(head, options)
    if layout.body == len(head):
        raise ReadError("The table has no rows below its header; check the file, or set header to false.")
    limits.check_table(text.count(b"\n") - layout.skip, len(layout.names))
    start = head[layout.body].line
    cells = None if joiner else _read_even(text, start, separator, layout)
    if cells is None:
        records = split(text, separator, start)
        evener = Evener(len(layout.names), layout.profile, separator)
        cells = by_column(evener.even(join_names(records, *joiner) if joiner else records), evener.width)
        notes += evener.notes()
    if separator != "," and len(layout.names) > 1:
        notes.insert(0, f"Split the lines at {NAMES.get(separator, repr(separator))}.")
    reading = Reading("text", encoding, separator, options.decimal)
    return from_records(cells, layout, reading, options, notes)


def _check_first_line(text: bytes) -> None:
    """Refuse one endless line before it is split into Python strings."""
    end = text.find(b"\n")
    end = len(text) if end < 0 else end
    if end > limits.TABLE_COLUMNS:
        limits.check_table(1, 1 + max(text.count(mark, 0, end) for mark in (b",", b";", b"\t", b"|")))


def _read_even(text: bytes, start: int, separator: str, layout: Layout) -> pa.Array | None:
    """Split the lines from `start` on with Arrow, or return None if they need Python's slower care."""
    offset = line_start(text, start)
    quotes = text.count(b'"', offset) if b'"' in text else 0
    # Arrow lets an unclosed quote swallow the rest, and does not see a quote after a blank.
    if quotes % 2 or (quotes and separator != " " and f'{separator} "'.encode() in text):
        return None
    names = [str(j) for j in range(len(layout.names))]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(text).slice(offset)),
            # Each block makes one array for each column, so wide tables need long blocks.
            pyarrow.csv.ReadOptions(
                column_names=names, block_size=min(1 << 28, max(1 << 22, len(names) << 12))
            ),
            pyarrow.csv.ParseOptions(delimiter=separator, newlines_in_values=quotes > 0),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    return pa.concat_arrays([chunk for column in table.columns for chunk in column.chunks])
