"""A NumPy array or memory map, converted and prepared a block of rows at a time."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from psvd.checks import Array, numeric_array
from psvd.matrix import gram, threads
from psvd.matrix.base import BLOCK_CELLS, NARROW, ORDINARY, Matrix, Progress, blocks
from psvd.matrix.columns import Columns, summarise_array, summarise_for_centring
from psvd.matrix.panels import CACHED_CELLS, panels

SMALL_CELLS = 2**22  # up to here the prepared matrix is simply kept
PANEL_CELLS = 3 * 2**16  # 1.5 MB, which stays in cache from one product to the next
FEW_COLUMNS = 128  # up to here XᵀX costs about one pass over X, and every solver forms it
PRODUCT_ROWS = 512  # with fewer rows at a time, BLAS spends its time rearranging W
GRAM_ROWS = 2048  # with fewer, the time goes on adding up the blocks' Gram matrices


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
        return bool(rows.size / ORDINARY**2 < np.vecdot(rows, rows).sum() < ORDINARY**2)


def summarise(values: np.ndarray) -> Columns:
    return summarise_array(values)


def summarise_to_centre(values: np.ndarray) -> Columns:
    """Summarise for centring alone, which needs no exact extremes."""
    m, n = values.shape
    if values.size <= SMALL_CELLS or m <= n:
        return summarise_array(values)
    return gram.summarise_with_gram(values) if n <= FEW_COLUMNS else summarise_for_centring(values)


def build(values: np.ndarray, shift: Array | None, divisor: Array | None, unit: float) -> Dense:
    """Return (values − shift) / divisor, with one number for each column in both."""
    return Dense(
        values, None if shift is None else shift[None], None if divisor is None else divisor[None], unit
    )


class Dense(Matrix):
    """(values − shift) / divisor, where each of the two is a single row, a single column or None."""

    def __init__(self, values: np.ndarray, shift: Array | None, divisor: Array | None, unit: float) -> None:
        self.shape = (values.shape[0], values.shape[1])
        self.values = values
        self.shift = shift
        self.divisor = divisor
        self.unit = unit
        if values.size <= SMALL_CELLS:
            self.values = self.rows(slice(None))
            self.shift = self.divisor = None

    @property
    def is_plain(self) -> bool:
        """Whether BLAS can work on the stored values as they are."""
        return self.values.dtype == np.float64 and self.shift is None and self.divisor is None

    def rows(self, index: slice | np.ndarray) -> Array:
        if self.is_plain:
            return self.values[index]
        block = self.values[index].astype(np.float64)
        for operation, part in ((np.subtract, self.shift), (np.divide, self.divisor)):
            if part is not None:
                operation(block, part if len(part) == 1 else part[index], out=block)
        return block

    def _panels(
        self, share: slice, height: int, columns: np.ndarray | None = None
    ) -> Iterator[tuple[slice, Array]]:
        return panels(self.values, self.shift, self.divisor, share, height, columns)

    def _height(self, wanted: int) -> int:
        """Return the rows for a panel: enough to fill the cache, or `wanted` if memory allows."""
        n = self.shape[1]
        return max(CACHED_CELLS // n, min(wanted, 2 * BLOCK_CELLS // n))

    def times(self, W: Array) -> Array:
        if self.is_plain:
            return (W.T @ self.values.T).T  # BLAS is quicker with the long side of the result contiguous
        product = np.empty((W.shape[1], self.shape[0]))
        shift, divisor = self.shift, self.divisor
        offset: Array | float = 0.0
        if self.is_near_origin and shift is not None:  # then prepare W and the product, which are smaller
            W = W if divisor is None else W / divisor.T
            offset = (shift @ W).T
            shift = divisor = None
        # BLAS takes up to twice as long if W is stored the other way.
        W = np.ascontiguousarray(W) if self.shape[1] <= FEW_COLUMNS else np.asfortranarray(W)

        def part(share: slice) -> None:
            for rows, panel in panels(self.values, shift, divisor, share, self._height(PRODUCT_ROWS)):
                np.subtract(W.T @ panel.T, offset, out=product[:, rows])

        count = threads.for_pass(self.shape)
        with threads.borrowed(count):
            threads.each(part, threads.edges(0, self.shape[0], count))
        return product.T

    def transposed_times(self, U: Array) -> Array:
        if self.is_plain:
            return (U.T @ self.values).T
        product = np.zeros((U.shape[1], self.shape[1]))
        for rows, panel in self._panels(slice(0, len(U)), self._height(PRODUCT_ROWS)):
            product += U[rows].T @ panel
        return product.T

    def both_products(self, W: Array) -> Array:
        """Take both products on each panel of rows in turn, so that X is read and prepared only once."""
        m, n = self.shape
        in_cache = W.shape[1] <= NARROW and self._has_panels
        if self.is_plain and not in_cache:
            return super().both_products(W)
        height = (PANEL_CELLS if in_cache else BLOCK_CELLS) // n
        Wt = np.ascontiguousarray(W.T)

        def part(share: slice) -> Array:
            product = np.zeros_like(Wt)
            for _, panel in self._panels(share, height):
                product += np.dot(np.dot(Wt, panel.T), panel)  # unlike @, this frees the GIL at any size
            return product

        return threads.total(part, threads.edges(0, m, self.shares if in_cache else 1)).T

    @property
    def _has_panels(self) -> bool:
        """Whether at least 8 whole rows lie together in a panel."""
        return self.values.flags.c_contiguous and 8 * self.shape[1] <= PANEL_CELLS

    @property
    def shares(self) -> int:
        return threads.for_pass(self.shape) if self._has_panels else 1

    def transposed(self) -> Dense:
        shift, divisor = (None if part is None else part.T for part in (self.shift, self.divisor))
        return Dense(self.values.T, shift, divisor, self.unit)

    def form_gram(self, progress: Progress) -> Array:
        if self.is_plain:
            return self.values.T @ self.values
        n = self.shape[1]
        by_column = all(part is None or len(part) == 1 for part in (self.shift, self.divisor))
        if by_column and gram.holds_bytes(self.values):
            S = gram.of_bytes(self.values, np.zeros(n) if self.shift is None else self.shift[0], progress)
            return S if self.divisor is None else S / (self.divisor.T * self.divisor)
        if self.is_zero is None or not 0 < np.count_nonzero(self.is_zero) < n:
            return self._gram_of(None, progress)
        columns = np.flatnonzero(~self.is_zero)  # the edges of pictures are often blank in all of them
        S = np.zeros((n, n))
        S[np.ix_(columns, columns)] = self._gram_of(columns, progress)
        return S

    def _gram_of(self, columns: np.ndarray | None, progress: Progress) -> Array:
        n = self.shape[1] if columns is None else len(columns)

        def part(share: slice) -> Array:
            S, term = np.zeros((n, n)), np.empty((n, n))
            for _, panel in self._panels(share, self._height(min(GRAM_ROWS, 4 * n)), columns):
                S += np.dot(panel.T, panel, out=term)
            return S

        return gram.summed(part, (self.shape[0], n), progress)

    @cached_property
    def column_norms(self) -> Array:
        if self.has_gram:
            return np.sqrt(np.maximum(np.diag(self.gram()), 0))
        parts = map(self.rows, blocks(self.shape))
        return np.sqrt(sum(np.einsum("ij,ij->j", block, block) for block in parts))

    @property
    def nbytes(self) -> int:
        return self.values.nbytes
