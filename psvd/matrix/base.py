"""What a solver may ask of a matrix: its shape, its products and its Gram matrix."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from psvd.checks import EPS, Array

GRAM_LIMIT = 4096  # the longest side for which XᵀX is formed: 134 MB
BLOCK_CELLS = 2**20  # 8 MB as float64

Progress = Callable[[float], object]  # told the share of the work that is done


@dataclass(frozen=True)
class Columns:
    """Summaries of the columns of the data, before any preparation."""

    low: Array
    high: Array
    mean: Array
    deviation: Array  # with m − 1; exactly zero for a constant column


def blocks(shape: tuple[int, ...]) -> Iterator[slice]:
    height = max(1, BLOCK_CELLS // shape[1])
    return (slice(top, min(top + height, shape[0])) for top in range(0, shape[0], height))


def is_constant(low: Array, high: Array) -> np.ndarray:
    """Judge by the range, since the computed deviation of equal numbers need not be zero."""
    return high - low <= 2 * EPS * np.maximum(np.abs(low), np.abs(high))


def unit_for(largest: float) -> float:
    """Return a power of two that brings `largest` to where its square is safe: 1 for ordinary data."""
    return 1.0 if largest == 0 or 1e-30 < largest < 1e30 else 2.0 ** (math.frexp(largest)[1] - 1)


class Matrix(ABC):
    """The prepared matrix (X − mean) / scale, which is never built in full unless it is small.

    Products and the Gram matrix are those of the prepared matrix divided by `unit`, so that they
    neither overflow nor vanish. Singular values are multiplied by `unit` at the very end.
    """

    shape: tuple[int, int]
    unit: float
    mean: Array | None = None  # per column of X; None if it was not centred
    scale: Array | None = None  # per column of X; None if it was not divided
    _gram: Array | None = None

    @abstractmethod
    def times(self, W: Array) -> Any:
        """Return X·W."""

    @abstractmethod
    def transposed_times(self, U: Array) -> Array:
        """Return Xᵀ·U."""

    @abstractmethod
    def transposed(self) -> Matrix:
        """Return Xᵀ, over the same storage."""

    @abstractmethod
    def form_gram(self, progress: Progress) -> Array:
        """Compute XᵀX."""

    @abstractmethod
    def rows(self, index: slice | np.ndarray) -> Array:
        """Return some rows, dense and divided by `unit`."""

    @property
    @abstractmethod
    def column_norms(self) -> Array:
        """The length of each column, divided by `unit`."""

    @property
    @abstractmethod
    def nbytes(self) -> int:
        """The size of the stored numbers."""

    @property
    def product_cost(self) -> float:
        """The time of XᵀX·w within a narrow block, in flops of a large matrix product."""
        return 24.0 * self.shape[0] * self.shape[1]

    @property
    def gram_cost(self) -> float:
        """The time to form XᵀX, in the same measure."""
        return float(self.shape[0]) * self.shape[1] ** 2

    @property
    def is_wide(self) -> bool:
        return self.shape[0] < self.shape[1]

    @property
    def tall(self) -> Matrix:
        """X or Xᵀ, whichever has at least as many rows as columns. The solvers work on this one."""
        return self._transpose if self.is_wide else self

    @cached_property
    def _transpose(self) -> Matrix:
        return self.transposed()

    @property
    def gram_fits(self) -> bool:
        return self.shape[1] <= GRAM_LIMIT

    @property
    def has_gram(self) -> bool:
        return self._gram is not None

    def gram(self, progress: Progress = lambda share: None) -> Array:
        """Return S = XᵀX, which is formed once and kept."""
        if self._gram is None:
            if not self.gram_fits:
                side = self.shape[1]
                raise ValueError(
                    f"XᵀX would be {side:,} × {side:,}, and the limit is {GRAM_LIMIT:,} a side; "
                    "use fewer variables, or a method that does not form it."
                )
            self._gram = self.form_gram(progress)
        return self._gram

    def gram_times(self, W: Array) -> Array:
        """Return XᵀX·W, through S if it has been formed."""
        return self.transposed_times(self.times(W)) if self._gram is None else self._gram @ W

    def rotated_gram(self, V: Array) -> Array:
        """Return the Gram matrix of X·V, from X itself and a block of rows at a time."""
        C = np.zeros((V.shape[1], V.shape[1]))
        for rows in blocks(self.shape):
            block = self.rows(rows) @ V
            C += block.T @ block
        return C
