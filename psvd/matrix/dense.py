"""A NumPy array or memory map, converted and prepared a block of rows at a time."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from psvd.checks import Array, numeric_array
from psvd.matrix import threads
from psvd.matrix.base import BLOCK_CELLS, NARROW, Columns, Matrix, Progress, blocks, summarise_in_passes
from psvd.matrix.pixels import byte_gram

SMALL_CELLS = 2**22  # up to here the prepared matrix is simply kept
PANEL_CELLS = 3 * 2**16  # 1.5 MB, which stays in cache from one product to the next


def checked(X: Any) -> np.ndarray:
    return numeric_array(X)


def extremes(values: np.ndarray) -> tuple[float, float]:
    return float(values.min()), float(values.max())


def is_ordinary(values: np.ndarray) -> bool:
    """Whether one quick look shows that the values are finite and need no unit. If not, they still may."""
    if values.dtype != np.float64 or not values.flags.forc:
        return values.dtype.kind in "biu"
    rows = values if values.flags.c_contiguous else values.T
    with np.errstate(all="ignore"):
        return bool(1e-59 * rows.size < np.vecdot(rows, rows).sum() < 1e59)


def summarise(values: np.ndarray) -> Columns:
    def total(term: Callable[[np.ndarray], Array]) -> Array:
        return sum((term(values[rows]).sum(axis=0) for rows in blocks(values.shape)), np.zeros(len(low)))

    low, high = values.min(axis=0).astype(np.float64), values.max(axis=0).astype(np.float64)
    return summarise_in_passes(low, high, len(values), total)


def build(values: np.ndarray, shift: Array | None, divisor: Array | None, unit: float) -> Dense:
    """Return (values − shift) / divisor, with one number for each column in both."""
    return Dense(
        values, None if shift is None else shift[None], None if divisor is None else divisor[None], unit
    )


class Dense(Matrix):
    """(values − shift) / divisor, where each of the two is a single row, a single column or None."""

    def __init__(self, values: np.ndarray, shift: Array | None, divisor: Array | None, unit: float) -> None:
        self.shape = (values.shape[0], values.shape[1])
        self.values, self.shift, self.divisor, self.unit = values, shift, divisor, unit
        if values.size <= SMALL_CELLS:
            self.values, self.shift, self.divisor = self.rows(slice(None)), None, None

    @property
    def is_plain(self) -> bool:
        """Whether BLAS can work on the stored values as they are."""
        return self.values.dtype == np.float64 and self.shift is None and self.divisor is None

    def rows(self, index: slice | np.ndarray) -> Array:
        if self.is_plain:
            return self.values[index]
        block = self.values[index].astype(np.float64)
        if self.shift is not None:
            block -= np.broadcast_to(self.shift, self.shape)[index]
        if self.divisor is not None:
            block /= np.broadcast_to(self.divisor, self.shape)[index]
        return block

    def times(self, W: Array) -> Array:
        if self.is_plain:
            return (W.T @ self.values.T).T  # BLAS is quicker with the long side of the result contiguous
        product = np.empty((self.shape[0], W.shape[1]))
        for rows in blocks(self.shape):
            np.matmul(self.rows(rows), W, out=product[rows])
        return product

    def transposed_times(self, U: Array) -> Array:
        if self.is_plain:
            return (U.T @ self.values).T
        product = np.zeros((U.shape[1], self.shape[1]))
        for rows in blocks(self.shape):
            product += U[rows].T @ self.rows(rows)
        return product.T

    def both_products(self, W: Array) -> Array:
        """Take both products on each panel of rows in turn, so that X is read and prepared only once."""
        m, n = self.shape
        in_cache = W.shape[1] <= NARROW and self._has_panels
        if self.is_plain and not in_cache:
            return super().both_products(W)
        height, Wt = max(1, (PANEL_CELLS if in_cache else BLOCK_CELLS) // n), np.ascontiguousarray(W.T)

        def part(share: slice) -> Array:
            product = np.zeros_like(Wt)
            for top in range(share.start, share.stop, height):
                panel = self.rows(slice(top, min(top + height, share.stop)))
                product += np.dot(np.dot(Wt, panel.T), panel)  # unlike @, this frees the GIL at any size
            return product

        return threads.total(part, threads.edges(0, m, self.shares if in_cache else 1)).T

    @property
    def _has_panels(self) -> bool:
        return self.values.flags.c_contiguous and 8 * self.shape[1] <= PANEL_CELLS

    @property
    def shares(self) -> int:
        return threads.count(self.values.size // 8) if self._has_panels else 1

    def transposed(self) -> Dense:
        shift, divisor = (None if part is None else part.T for part in (self.shift, self.divisor))
        return Dense(self.values.T, shift, divisor, self.unit)

    def form_gram(self, progress: Progress) -> Array:
        by_column = all(part is None or len(part) == 1 for part in (self.shift, self.divisor))
        if self.values.dtype == np.uint8 and by_column:
            S = byte_gram(
                self.values, np.zeros(self.shape[1]) if self.shift is None else self.shift[0], progress
            )
            return S if self.divisor is None else S / (self.divisor.T * self.divisor)
        return self.values.T @ self.values if self.is_plain else self.gram_by_blocks(progress)

    @cached_property
    def column_norms(self) -> Array:
        if self.has_gram:
            return np.sqrt(np.maximum(np.diag(self.gram()), 0))
        parts = map(self.rows, blocks(self.shape))
        return np.sqrt(sum(np.einsum("ij,ij->j", block, block) for block in parts))

    @property
    def nbytes(self) -> int:
        return self.values.nbytes
