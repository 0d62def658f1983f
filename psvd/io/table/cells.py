"""The step between a file and a Dataset: named columns whose cells may be numbers or words."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice

import numpy as np
import pyarrow as pa

from psvd.io import limits
from psvd.io.table import numerals

Cells = Callable[[int, np.ndarray], list[str]]  # the text of a column, in the given ascending rows

# No-break, narrow and other fixed spaces become plain ones, and the characters of no width are dropped.
SPACES = [0xA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000]
LOOKALIKES = dict.fromkeys(SPACES, " ") | dict.fromkeys([0xAD, 0x200B, 0x2060, 0xFEFF], "")


@dataclass(frozen=True)
class Table:
    names: list[str]  # as in the file, so they may be blank or repeated
    values: np.ndarray  # NaN where a cell is missing or a word
    words: np.ndarray  # True where a cell is a word
    cells: Cells

    @cached_property
    def complete(self) -> np.ndarray:
        """Which columns hold a finite number in every row. One sum spares a clean table further passes."""
        with np.errstate(over="ignore", invalid="ignore"):
            return np.isfinite(self.values.sum(axis=0))

    @cached_property
    def counts(self) -> tuple[np.ndarray, np.ndarray]:
        """How many numbers, and how many words, each column has."""
        numbers, words = np.full(len(self.names), len(self.values)), np.zeros(len(self.names), int)
        for j in np.flatnonzero(~self.complete):
            numbers[j] -= np.count_nonzero(np.isnan(self.values[:, j]))
            words[j] = np.count_nonzero(self.words[:, j])
        return numbers, words

    def column(self, j: int) -> list[str]:
        return self.cells(j, np.arange(len(self.values)))

    def cell(self, i: int, j: int) -> str:
        return self.cells(j, np.array([i]))[0].strip()

    def row(self, i: int) -> list[str]:
        return [self.cell(i, j) for j in range(len(self.names))]

    def without_rows(self, dropped: np.ndarray) -> Table:
        if not dropped.any():
            return self
        kept, cells = np.flatnonzero(~dropped), self.cells
        # A header or a footer leaves one run of rows, which needs no copy.
        rows = slice(kept[0], kept[-1] + 1) if kept.size and np.ptp(kept) < kept.size else kept
        return Table(self.names, self.values[rows], self.words[rows], lambda j, i: cells(j, kept[i]))


def from_cells(names: list[str], cells: pa.Array, decimal: str) -> Table:
    """Parse cells that are laid out column after column."""
    height = len(cells) // len(names)
    values, words = (part.reshape(len(names), height).T for part in numerals.parse_all(cells, decimal))
    return Table(names, values, words, partial(_cells_at, cells, height))


def _cells_at(cells: pa.Array, height: int, j: int, rows: np.ndarray) -> list[str]:
    return cells.take(j * height + rows).to_pylist()


def by_column(rows: Iterable[Sequence[str]], width: int) -> pa.Array:
    """Lay rows of equal width out column after column, without holding them all as Python strings."""
    rows = iter(rows)
    batches, height = [pa.array([], pa.large_string())], 0
    while batch := list(islice(rows, 1 + 100_000 // width)):
        height += len(batch)
        limits.check_table(height, width)
        batches.append(pa.array([cell for row in batch for cell in row], pa.large_string()))
    return pa.concat_arrays(batches).take(np.arange(height * width).reshape(height, width).T.ravel())


def tidy(text: str) -> str:
    """Give one spelling to texts that look the same."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(LOOKALIKES)
    return text.strip()


def unique_names(names: Sequence[str]) -> list[str]:
    """Number the blank names by their place, and the repeated ones by their turn."""
    names = [" ".join(tidy(name).split()) or f"column {j + 1}" for j, name in enumerate(names)]
    taken = set(names)
    turns: dict[str, int] = {}
    for j, name in enumerate(names):
        turns[name] = turns.get(name, 0) + 1
        if turns[name] > 1:
            while f"{name} ({turns[name]})" in taken:
                turns[name] += 1
            names[j] = f"{name} ({turns[name]})"
            taken.add(names[j])
    return names


def label_array(cells: list[str]) -> np.ndarray:
    encoded = pa.array(cells, pa.large_string()).dictionary_encode()
    levels = [tidy(level) for level in encoded.dictionary.to_pylist()]
    levels = ["" if level in numerals.MISSING_LABEL else level for level in levels]
    # NumPy pads every string to the longest, which one essay among a million words cannot afford.
    affordable = len(cells) * max(map(len, levels), default=0) < 1 << 26
    return np.array(levels, dtype=str if affordable else object)[encoded.indices.to_numpy()]


def number_text(values: np.ndarray) -> list[str]:
    """Write numbers as labels: 3 rather than 3.0, and nothing for NaN."""
    return ["" if text == "nan" else text.removesuffix(".0") for text in values.astype(str).tolist()]
