"""Read the lines below the header of a text file, in pieces.

Arrow or pandas converts the regular pieces, several at a time. The others, and small files, go through
the csv module line by line, so that one odd line slows down only its own piece.
"""

import io
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from pyarrow import csv

from psvd.io import limits
from psvd.io.errors import ReadError
from psvd.io.table import numerals
from psvd.io.table.cells import Cells, Table, by_column, from_cells, number_text
from psvd.io.text.head import Record
from psvd.io.text.ragged import Evener
from psvd.io.text.separator import split

PIECE_BYTES = 1 << 22
PIECE_BYTES_PER_COLUMN = 1 << 12  # pandas has a cost for each column of each piece
REUSED_BYTES = 30 << 20
SMALL_BYTES = 1 << 18
THREADS = min(8, os.cpu_count() or 1)
BLANKS = ["", "NA", "NaN", "nan"]  # the commonest; other spellings take the way of all text


class Piece(NamedTuple):
    start: int
    end: int
    line: int  # lines of the body above it, which is also its first row in the table
    lines: int
    has_quotes: bool


@dataclass(frozen=True)
class Dialect:
    separator: str
    decimal: str
    textual: frozenset[int]  # the columns of words, in which "NA" may be a name
    verbatim: frozenset[int]  # those that pandas would respell, such as 007 or TRUE
    padded: bool  # whether a blank follows the separator


def read_body(text: bytes, start: int, names: list[str], dialect: Dialect, evener: Evener) -> Table:
    """Read from the byte `start` on."""
    # Having freed one block this large, glibc keeps smaller ones for reuse. Otherwise it would return
    # pandas' buffers to the system after each piece, and fault them in again for the next.
    np.empty(min(len(text), REUSED_BYTES), np.uint8)
    with ThreadPoolExecutor(THREADS) as pool:
        pieces = _cut(text, start, max(PIECE_BYTES, PIECE_BYTES_PER_COLUMN * len(names)), pool)
        shape = (pieces[-1].line + pieces[-1].lines, len(names))
        limits.check_table(*shape)
        values, words = np.empty(shape, order="F"), np.zeros(shape, bool, order="F")

        def read_regular(piece: Piece) -> tuple[int, Cells] | None:
            if len(text) < SMALL_BYTES or evener.joiner:
                return None
            part, below = memoryview(text)[piece.start : piece.end], values[piece.line :]
            numbers = _only_numbers(part, piece.has_quotes, dialect, below)
            return numbers or _convert(bytes(part), dialect, below, words[piece.line :])

        results = list(pool.map(read_regular, pieces))
    unused, texts, above = np.zeros(len(values), bool), [], text.count(b"\n", 0, start)
    for piece, result in zip(pieces, results, strict=True):
        if result is None:
            records = split(text[piece.start : piece.end], dialect.separator, above + piece.line)
            part = from_cells(names, by_column(evener.even(records), len(names)), dialect.decimal)
            rows = slice(piece.line, piece.line + len(part.values))
            values[rows], words[rows], result = part.values, part.words, (len(part.values), part.cells)
        unused[piece.line + result[0] : piece.line + piece.lines] = True
        texts.append(result[1])
    evener.check(rows=int(np.count_nonzero(~unused)))
    return Table(names, values, words, _joined(pieces, texts)).without_rows(unused)


def _cut(text: bytes, start: int, size: int, pool: ThreadPoolExecutor) -> list[Piece]:
    """Cut at line ends that are outside quotes."""
    cuts = [start]
    while cuts[-1] < len(text):
        cuts.append(text.find(b"\n", cuts[-1] + size) + 1 or len(text))

    def count(at: int, end: int) -> tuple[int, int]:
        characters = np.frombuffer(text, np.uint8, end - at, at)
        lines = np.count_nonzero(characters == ord("\n")) + (characters[-1] != ord("\n"))
        quotes = np.count_nonzero(characters == ord('"')) if text.find(b'"', at, end) >= 0 else 0
        return int(lines), int(quotes)

    pieces: list[Piece] = []
    line = lines = quotes = 0
    for end, counts in zip(cuts[1:], pool.map(count, cuts, cuts[1:]), strict=True):
        lines, quotes = lines + counts[0], quotes + counts[1]
        if quotes % 2 == 0 or end == len(text):
            pieces.append(Piece(start, end, line, lines, quotes > 0))
            start, line, lines, quotes = end, line + lines, 0, 0
    return pieces


def _only_numbers(
    text: memoryview, has_quotes: bool, dialect: Dialect, values: np.ndarray
) -> tuple[int, Cells] | None:
    """Fill the first rows of `values` if every cell is a number. For that, Arrow is the quickest."""
    if dialect.textual or dialect.verbatim or not dialect.separator.isascii():
        return None
    names = [str(j) for j in range(values.shape[1])]
    reading = csv.ReadOptions(
        column_names=names, use_threads=False, block_size=max(1 << 20, len(names) << 12)
    )
    converting = csv.ConvertOptions(
        column_types=dict.fromkeys(names, pa.float64()), null_values=[], decimal_point=dialect.decimal
    )
    parsing = csv.ParseOptions(delimiter=dialect.separator, quote_char=has_quotes and '"')
    height = 0
    try:
        for batch in csv.open_csv(pa.py_buffer(text), reading, parsing, converting):
            values[height : height + len(batch)] = batch.to_tensor(row_major=False).to_numpy()
            height += len(batch)
    except ValueError:
        return None
    return height, lambda j, rows: number_text(values[rows, j])


def _convert(
    text: bytes, dialect: Dialect, values: np.ndarray, words: np.ndarray
) -> tuple[int, Cells] | None:
    """Fill the first rows of `values` and `words`. Return their number and text, or None if irregular."""
    frame = _frame(text, dialect, values.shape[1])
    if frame is None:
        return None
    height, texts = len(frame), {}
    for j, (_, column) in enumerate(frame.items()):
        if column.dtype.kind in "iuf":
            values[:height, j] = column.to_numpy()
        else:
            strings = pa.array(column.astype("string[pyarrow]").fillna(""))
            texts[j] = strings.combine_chunks() if isinstance(strings, pa.ChunkedArray) else strings
            values[:height, j], words[:height, j] = numerals.parse_all(texts[j], dialect.decimal)

    def cells(j: int, rows: np.ndarray) -> list[str]:
        return texts[j].take(rows).to_pylist() if j in texts else number_text(values[rows, j])

    return height, cells


def _frame(text: bytes, dialect: Dialect, width: int) -> Any:
    import pandas as pd  # slow to load, and only large files need it

    first = _first_record(text, dialect.separator)
    # pandas pads every line to the width of the first, and only the table's width is within the limits.
    if first.is_blank or len(first.cells) != width:
        return None
    numeric = [j for j in range(width) if j not in dialect.textual]
    try:
        # An option that is not needed is left off, as each of them slows pandas down.
        frame = pd.read_csv(
            io.BytesIO(text),
            sep=dialect.separator,
            decimal=dialect.decimal,
            header=None,
            dtype=dict.fromkeys(dialect.verbatim, str) or None,
            na_values=dict.fromkeys(numeric, BLANKS) if dialect.textual else BLANKS,
            keep_default_na=False,
            skipinitialspace=dialect.padded,
            low_memory=False,
        )
    except (ValueError, IndexError, OverflowError):
        return None
    return None if frame.shape[1] != width or _hides_layout(text, frame, dialect.separator) else frame


def _first_record(text: bytes, separator: str) -> Record:
    try:
        return next(split(text, separator))
    except ReadError:  # raised again, with the right line number, when the piece is read line by line
        return Record(0, [])


def _hides_layout(text: bytes, frame: Any, separator: str) -> bool:
    """pandas fills up a short line silently, and reads a blank row like a row of "NA"."""
    last = frame.iloc[:, -1]
    open_ended = last.isna() if last.dtype.kind in "iuf" else last.isna() | (last == "")
    if not open_ended.any():
        return False
    characters = np.frombuffer(text, np.uint8)
    is_separator = characters == ord(separator)
    if b'"' in text:
        is_separator &= ~np.logical_xor.accumulate(characters == ord('"'))
    is_short = np.count_nonzero(is_separator) != len(frame) * (frame.shape[1] - 1)
    doubtful = open_ended & (frame.iloc[:, 0].isna() | (frame.index == len(frame) - 1))  # blank, or a footer
    return bool(is_short or (doubtful.any() and frame[doubtful].iloc[:, 1:].isna().all(axis=1).any()))


def _joined(pieces: list[Piece], texts: list[Cells]) -> Cells:
    firsts = np.array([piece.line for piece in pieces])

    def cells(j: int, rows: np.ndarray) -> list[str]:
        owners = np.searchsorted(firsts, rows, side="right") - 1
        found: list[str] = []
        for k in np.unique(owners):
            found += texts[k](j, rows[owners == k] - firsts[k])
        return found

    return cells
