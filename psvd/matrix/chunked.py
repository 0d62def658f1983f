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
from psvd.matrix.base import Matrix, Progress
from psvd.matrix.columns import Columns, summarise_in_passes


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
    """`values` is the prepared matrix, as a lazy expression. Every product reads all of it again."""

    is_lazy = True

    def __init__(self, values: Any, unit: float = 1.0) -> None:
        self.values, self.unit, self.shape = values, unit, values.shape

    @cached_property
    def _strips(self) -> Any:
        """The same matrix in chunks of whole rows."""
        return self.values if self.values.numblocks[1] == 1 else self.values.rechunk({0: "auto", 1: -1})

    def _total(self, term: Callable[[Array], Array], shape: tuple[int, ...]) -> Array:
        """Add up a term of the given shape over the strips, as a tree, so that few are held at once."""
        terms = self._strips.map_blocks(
            lambda strip: term(strip)[None], new_axis=2, chunks=(1, *shape), meta=np.empty((0, 0, 0))
        )
        return terms.sum(axis=0, split_every=4).compute()

    def lazy_times(self, W: Array) -> Chunked:
        """Return X·W without computing it."""
        chunks = (self._strips.chunks[0], W.shape[1])
        return Chunked(self._strips.map_blocks(lambda strip: strip @ W, chunks=chunks, meta=np.empty((0, 0))))

    def with_noise_in(self, columns: np.ndarray) -> Chunked:
        """Replace the marked columns by random ones, which are the same whenever they are computed."""

        def fill(strip: Array, block_id: tuple[int, int]) -> Array:
            return np.where(columns, np.random.default_rng(block_id[0]).standard_normal(strip.shape), strip)

        return Chunked(self._strips.map_blocks(fill, meta=np.empty((0, 0))))

    def rows(self, index: slice | np.ndarray) -> Array:
        return self.values[index].compute()

    def times(self, W: Array) -> Array:
        return self.lazy_times(W).values.compute()

    def transposed_times(self, U: Any) -> Array:
        """U may be lazy too."""
        U = da.asarray(U).rechunk((self.values.chunks[0], -1))
        return (self.values.T @ U).compute()

    def both_products(self, W: Array) -> Array:
        return self._total(lambda strip: strip.T @ (strip @ W), W.shape)

    def transposed(self) -> Chunked:
        return Chunked(self.values.T, self.unit)

    def form_gram(self, progress: Progress) -> Array:
        S = self._total(lambda strip: strip.T @ strip, (self.shape[1], self.shape[1]))
        progress(1.0)
        return S

    def rotated_gram(self, V: Array) -> Array:
        return self.lazy_times(V).form_gram(lambda share: None)

    @cached_property
    def column_norms(self) -> Array:
        return np.sqrt(np.diag(self.gram()) if self.has_gram else (self.values**2).sum(axis=0).compute())

    @property
    def nbytes(self) -> int:
        return self.values.nbytes

    @property
    def product_cost(self) -> float:
        return self.gram_cost + 1e12  # a pass may mean a disk or a network, so the fewest passes win
