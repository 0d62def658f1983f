"""What a solver may ask of a matrix: its shape, its products and its Gram matrix."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from psvd.checks import EPS, Array
from psvd.matrix.columns import is_constant

__all__ = ["Matrix", "Progress", "blocks", "ignore", "is_constant", "unit_for"]

GRAM_LIMIT = 4096  # the longest side for which XᵀX is formed: 134 MB
BLOCK_CELLS = 2**20  # 8 MB as float64
NARROW = 6  # up to this many vectors, a product's time goes on reading X rather than on arithmetic
ORDINARY = 1e30  # entries between this and its inverse can be squared and summed as they are

# Costs are times, counted in the flops that a large matrix product does in them. These were measured.
DENSE_ENTRY_COST = 12.0  # of one entry of X in XᵀX·w, within a narrow block
GRAM_ENTRY_COST = 8.0  # of one entry of S in S·w

Progress = Callable[[float], object]  # told the share of the work that is done


def ignore(share: float) -> None:
    """The `Progress` of a caller who is not watching."""


def blocks(shape: tuple[int, ...]) -> Iterator[slice]:
    """Cut the rows of a matrix of this shape into blocks of about 8 MB."""
    height = max(1, BLOCK_CELLS // shape[1])
    return (slice(top, min(top + height, shape[0])) for top in range(0, shape[0], height))


def unit_for(largest: float) -> float:
    """Return a power of two that brings `largest` to where its square is safe: 1 for ordinary data."""
    return 1.0 if largest == 0 or 1 / ORDINARY < largest < ORDINARY else 2.0 ** (math.frexp(largest)[1] - 1)


class Matrix(ABC):
    """The prepared matrix (X − mean) / scale, which is never built in full unless it is small.

    Products and the Gram matrix are those of the prepared matrix divided by `unit`, so that they
    neither overflow nor vanish. Singular values are multiplied by `unit` at the very end.
    """

    shape: tuple[int, int]
    unit: float
    mean: Array | None = None  # per column of X; None if it was not centred
    scale: Array | None = None  # per column of X; None if it was not divided
    names: Sequence[Any] | None = None  # of the columns of X, for messages
    is_zero: np.ndarray | None = None  # per column: whether centring left nothing of it
    is_near_origin = False  # whether the means are so small that centring may follow a product
    is_lazy = False  # whether X is a Dask array, and U is to be one too
    _gram: Array | None = None

    def __repr__(self) -> str:
        done = {"centred": self.mean, "scaled": self.scale, "with its Gram matrix": self._gram}
        notes = "".join(f", {words}" for words, part in done.items() if part is not None)
        return f"<{type(self).__name__.lower()} matrix of {self.shape[0]:,} × {self.shape[1]:,}{notes}>"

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
        return DENSE_ENTRY_COST * self.shape[0] * self.shape[1]

    @property
    def gram_product_cost(self) -> float:
        """The time of S·w, in the same measure."""
        return GRAM_ENTRY_COST * self.shape[1] ** 2

    @property
    def gram_cost(self) -> float:
        """The time to form XᵀX, in the same measure."""
        return float(self.shape[0]) * self.shape[1] ** 2

    @property
    def shares(self) -> int:
        """Into how many shares, each for a thread, `both_products` cuts the rows for a narrow block."""
        return 1

    @property
    def mean_norms(self) -> Array:
        """The length of what centring took from each column that it left something of, over `unit`."""
        if self.mean is None:
            return np.zeros(self.shape[1])
        means = np.abs(self.mean) / (1 if self.scale is None else self.scale)
        if self.is_zero is not None:
            means[self.is_zero] = 0
        return means / self.unit * math.sqrt(self.shape[0])

    def centring_noise(self, V: Array) -> Array:
        """Return how long X·v can be by rounding alone, for each column v of V.

        An entry near a mean of 288 is known to 288·eps, however small it is after centring.
        """
        return 2 * EPS * (self.mean_norms @ np.abs(V))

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

    def gram_pays(self, products: int) -> bool:
        """Whether that many products XᵀX·w take less time through S, with its forming, than from X."""
        through_gram = (0 if self.has_gram else self.gram_cost) + products * self.gram_product_cost
        return self.gram_fits and through_gram < products * self.product_cost

    @property
    def has_gram(self) -> bool:
        return self._gram is not None

    def gram(self, progress: Progress = ignore) -> Array:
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

    def keep_gram(self, S: Array) -> None:
        """Take an S that was found along with the means."""
        self._gram = S

    def gram_times(self, W: Array) -> Array:
        """Return XᵀX·W, through S if it has been formed and X is not so sparse as to be quicker."""
        return (W.T @ self.gram()).T if self.multiplies_by_gram else self.both_products(W)

    @property
    def multiplies_by_gram(self) -> bool:
        return self.has_gram and self.gram_pays(1)

    def both_products(self, W: Array) -> Array:
        """Return Xᵀ·(X·W), from X itself."""
        return self.transposed_times(self.times(W))

    def times_and_back(self, W: Array) -> tuple[Array, Array]:
        """Return X·W and Xᵀ·(X·W), from X itself."""
        product = self.times(W)
        return product, self.transposed_times(product)

    def rotated_gram(self, V: Array) -> Array:
        """Return the Gram matrix of X·V, from X itself."""
        return self.gram_by_blocks(ignore, V)

    def gram_by_blocks(self, progress: Progress, V: Array | None = None) -> Array:
        """Add up the Gram matrix of X, or of X·V for a square V, over dense blocks of rows."""
        n = self.shape[1]
        S = np.zeros((n, n))
        for rows in blocks(self.shape):
            block = self.rows(rows) if V is None else self.rows(rows) @ V
            S += block.T @ block
            progress(rows.stop / self.shape[0])
        return S
