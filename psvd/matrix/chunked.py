"""A Dask array, reduced a chunk at a time on whichever scheduler is active.

The functions sent to the workers are closures over NumPy alone, so they need not have psvd.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import dask.array as da
import numpy as np

from psvd.checks import Array, check_shape_and_type
from psvd.matrix.base import Matrix, Progress, ignore
from psvd.matrix.columns import Columns, summarise_in_passes

BAND_BYTES = 2**27  # 134 MB: about what the workers hold between them while they cut strips
STRIPS_IN_A_BAND = 4
PASS_COST = 1e12  # a pass may mean a disk or a network, so the path with the fewest passes must win


def checked(X: Any) -> Any:
    if np.isnan(X.shape).any():
        raise ValueError("The chunks of X have unknown sizes; call X.compute_chunk_sizes() first.")
    check_shape_and_type(X.shape, X.dtype)
    if (kind := type(da.utils.meta_from_array(X))) not in (np.ndarray, np.memmap):
        raise ValueError(
            f"The chunks of X are of type {kind.__name__}; map them to plain NumPy arrays first."
        )
    if 0 in X.chunks[0] + X.chunks[1]:  # as filtering leaves them; they have no smallest entry
        X = X.rechunk(tuple(tuple(filter(None, sizes)) for sizes in X.chunks))
    return X.astype(np.float64)


def extremes(values: Any) -> tuple[float, float]:
    low, high = da.compute(values.min(), values.max())
    return float(low), float(high)


def summarise(values: Any) -> Columns:
    low, high = da.compute(values.min(axis=0), values.max(axis=0))
    return summarise_in_passes(low, high, len(values), lambda term: term(values).sum(axis=0).compute())


def build(values: Any, shift: Array | None, divisor: Array | None, unit: float) -> Chunked:
    if shift is not None:
        values = values - shift
    return Chunked(values if divisor is None else values / divisor, unit)


class Chunked(Matrix):
    """`values` is the prepared matrix, as a lazy expression. Every product reads all of it again.

    Products work on strips, which are chunks of whole rows. If the chunks are tall and narrow, every
    strip needs a piece of every chunk, and cutting all the strips at once would hold the whole matrix
    in memory. Such a matrix is computed one band of rows at a time, and read again for each band.
    """

    is_lazy = True

    def __init__(self, values: Any, unit: float = 1.0) -> None:
        self.values = values
        self.unit = unit
        self.shape = values.shape

    @cached_property
    def _bands(self) -> list[slice]:
        m, n = self.shape
        height = max(1, BAND_BYTES // (8 * n))
        if self.values.numblocks[1] == 1 or max(self.values.chunks[0]) <= height:
            return [slice(0, m)]
        return [slice(top, top + height) for top in range(0, m, height)]

    def _strips(self, band: slice = slice(None)) -> Any:
        values = self.values[band]
        if values.numblocks[1] == 1:
            return values
        height = max(1, BAND_BYTES // STRIPS_IN_A_BAND // (8 * self.shape[1]))
        return values.rechunk({0: height, 1: -1}, method="tasks")

    def _total(
        self, term: Callable[[Array], Array], shape: tuple[int, ...], progress: Progress = ignore
    ) -> Array:
        """Add up a term of the given shape over the strips, as a tree, so that few are held at once."""
        total = np.zeros(shape)
        for done, band in enumerate(self._bands, start=1):
            terms = self._strips(band).map_blocks(
                lambda strip: term(strip)[None], new_axis=2, chunks=(1, *shape), meta=np.empty((0, 0, 0))
            )
            total += terms.sum(axis=0, split_every=4).compute()
            progress(done / len(self._bands))
        return total

    def lazy_times(self, W: Array) -> Chunked:
        """Return X·W without computing it."""
        # One expression cannot go band by band, so then it adds up the chunks' own products.
        return Chunked(_product(self._strips() if len(self._bands) == 1 else self.values, W))

    def with_noise_in(self, columns: np.ndarray) -> Chunked:
        """Replace the marked columns by random ones, which are the same whenever they are computed."""

        def fill(strip: Array, block_id: tuple[int, int]) -> Array:
            return np.where(columns, np.random.default_rng(block_id[0]).standard_normal(strip.shape), strip)

        return Chunked(self._strips().map_blocks(fill, meta=np.empty((0, 0))))

    def rows(self, index: slice | np.ndarray) -> Array:
        return self.values[index].compute()

    def times(self, W: Array) -> Array:
        if 8 * self.shape[0] * W.shape[1] <= BAND_BYTES // STRIPS_IN_A_BAND:  # small terms: one pass will do
            return self.lazy_times(W).values.compute()
        return np.concatenate([_product(self._strips(band), W).compute() for band in self._bands])

    def transposed_times(self, U: Any) -> Array:
        """U may be lazy too."""
        product = np.zeros((self.shape[1], U.shape[1]))
        for band in self._bands:
            values = self.values[band]
            product += (values.T @ da.asarray(U[band]).rechunk((values.chunks[0], -1))).compute()
        return product

    def both_products(self, W: Array) -> Array:
        return self._total(lambda strip: strip.T @ (strip @ W), W.shape)

    def transposed(self) -> Chunked:
        transpose = Chunked(self.values.T, self.unit)
        # The U of the transpose is the V of X, which ends in memory. In bands, it is safest made there.
        transpose.is_lazy = len(transpose._bands) == 1
        return transpose

    def form_gram(self, progress: Progress) -> Array:
        return self._total(lambda strip: strip.T @ strip, (self.shape[1], self.shape[1]), progress)

    def rotated_gram(self, V: Array) -> Array:
        def term(strip: Array) -> Array:
            rotated = strip @ V
            return rotated.T @ rotated

        return self._total(term, V.shape)

    @cached_property
    def column_norms(self) -> Array:
        return np.sqrt(np.diag(self.gram()) if self.has_gram else (self.values**2).sum(axis=0).compute())

    @property
    def nbytes(self) -> int:
        return self.values.nbytes

    @property
    def product_cost(self) -> float:
        return self.gram_cost + PASS_COST


def _product(values: Any, W: Array) -> Any:
    """W goes into the graph as an array. In a closure, a worker would keep a copy of it for each task."""
    return values @ da.from_array(W, (values.chunks[1], -1))
