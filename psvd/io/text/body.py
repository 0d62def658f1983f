"""Read the lines below the header with Arrow's CSV reader, which rounds every number correctly.

The text is cut into pieces that are read side by side. A piece with lines of another width is evened out
first, so one odd line slows down only its own piece.
"""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from psvd.io import limits
from psvd.io.table import numerals
from psvd.io.table.cells import Cells, Table
from psvd.io.text.lines import join, split
from psvd.io.text.ragged import Evener

PIECE_BYTES = 1 << 20
PIECE_BYTES_PER_COLUMN = 1 << 10  # Arrow has a cost for each column of each piece
THREADS = min(8, os.cpu_count() or 1)
MISSING = ["", "NA", "NaN", "nan", "N/A", "?"]  # the commonest spellings; `numerals` knows the others


@dataclass(frozen=True)
class Dialect:
    separator: str
    decimal: str
    textual: frozenset[int]  # the columns in which words are expected


class Block(NamedTuple):
    """The cells of one piece, as numbers."""

    values: np.ndarray
    words: dict[int, np.ndarray]  # for the columns that may have any, which cells are words


class Piece:
    """Some whole records of the body."""

    def __init__(self, text: bytes | memoryview, width: int, dialect: Dialect) -> None:
        self.text = text
        self.width = width
        self.dialect = dialect
        self._texts: dict[int, pa.Array] = {}

    def read(self) -> Block | None:
        """Return the cells, or None if not every record has the table's width."""
        if not len(self.text):
            return Block(np.empty((0, self.width)), {})
        # Arrow converts plain numbers itself. If it meets anything else, every column is read as text.
        # The first column keeps its text in any case, as it so often names the rows.
        for textual in (self.dialect.textual | {0}, frozenset(range(self.width))):
            try:
                return self._convert(self._parse(textual), sorted(textual))
            except pa.ArrowInvalid:
                continue
        return None

    def cells(self, j: int, rows: np.ndarray) -> list[str]:
        """Return cells as the file spells them. Those that were read as numbers are read again for this."""
        column = self._texts[j] if j in self._texts else self._as_text.column(j)
        return pc.ascii_ltrim(column.take(rows), " ").to_pylist()

    @cached_property
    def _as_text(self) -> pa.RecordBatch:
        return self._parse(frozenset(range(self.width)))

    def _parse(self, textual: frozenset[int]) -> pa.RecordBatch:
        names = [str(j) for j in range(self.width)]
        types = {name: pa.string() if j in textual else pa.float64() for j, name in enumerate(names)}
        table = csv.read_csv(
            pa.py_buffer(self.text),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(self.text) + 1),
            csv.ParseOptions(delimiter=self.dialect.separator, newlines_in_values=True),
            csv.ConvertOptions(
                column_types=types, null_values=MISSING, decimal_point=self.dialect.decimal, check_utf8=False
            ),
        )
        batches = table.combine_chunks().to_batches()
        return batches[0] if batches else pa.RecordBatch.from_pylist([], table.schema)

    def _convert(self, batch: pa.RecordBatch, textual: list[int]) -> Block:
        if not len(batch):
            return Block(np.empty((0, self.width)), {})
        self._texts = {j: batch.column(j) for j in textual}
        parsed, words = numerals.parse_all(pa.concat_arrays(list(self._texts.values())), self.dialect.decimal)
        columns = batch.columns
        for j, numbers in zip(textual, parsed.reshape(len(textual), -1), strict=True):
            columns[j] = pa.array(numbers)
        tensor = pa.record_batch(columns, batch.schema.names).to_tensor(null_to_nan=True, row_major=False)
        return Block(tensor.to_numpy(), dict(zip(textual, words.reshape(len(textual), -1), strict=True)))


def read_body(text: bytes, start: int, names: list[str], dialect: Dialect, evener: Evener) -> Table:
    """Read from the byte `start` on. The quotes of the text must be in the strict form."""
    width = len(names)
    spans = _cut(text, start, max(PIECE_BYTES, PIECE_BYTES_PER_COLUMN * width))
    pieces = [Piece(memoryview(text)[begin:end], width, dialect) for begin, end in spans]
    line = text.count(b"\n", 0, start)
    with ThreadPoolExecutor(THREADS) as pool:
        line_counts = list(pool.map(_count_lines, pieces))
        limits.check_table(sum(line_counts), width)
        values = np.empty((sum(line_counts), width), order="F")
        words = np.zeros(values.shape, bool, order="F")
        first_rows = []
        height = 0
        for piece, block, lines in zip(pieces, pool.map(Piece.read, pieces), line_counts, strict=True):
            if block is None:
                records = split(bytes(piece.text), dialect.separator, above=line)
                piece.text = join(evener.even(records, height), dialect.separator)
                block = piece.read()
                assert block is not None
            rows = slice(height, height + len(block.values))
            values[rows] = block.values
            for j, is_word in block.words.items():
                words[rows, j] = is_word
            first_rows.append(height)
            height = rows.stop
            line += lines
    evener.check(height)
    return Table(names, values[:height], words[:height], _cells(pieces, np.array(first_rows)))


def _cut(text: bytes, start: int, size: int) -> list[tuple[int, int]]:
    """Cut about every `size` bytes, at line ends that are outside quotes."""
    spans = []
    while start < len(text):
        end = _next_line(text, start + size)
        quotes = text.count(b'"', start, end) if text.find(b'"', start, end) >= 0 else 0
        while quotes % 2 and end < len(text):
            further = _next_line(text, end)
            quotes += text.count(b'"', end, further)
            end = further
        spans.append((start, end))
        start = end
    return spans


def _next_line(text: bytes, position: int) -> int:
    return text.find(b"\n", position) + 1 or len(text)


def _count_lines(piece: Piece) -> int:
    characters = np.frombuffer(piece.text, np.uint8)
    return 1 + int(np.count_nonzero(characters[:-1] == ord("\n")))


def _cells(pieces: list[Piece], first_rows: np.ndarray) -> Cells:
    def cells(j: int, rows: np.ndarray) -> list[str]:
        owners = np.searchsorted(first_rows, rows, side="right") - 1
        found: list[str] = []
        for k in np.unique(owners):
            found += pieces[k].cells(j, rows[owners == k] - first_rows[k])
        return found

    return cells
