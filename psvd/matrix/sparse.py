"""A SciPy sparse matrix, which stays sparse when it is centred and scaled."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse

from psvd.checks import Array, check_finite, check_shape_and_type
from psvd.matrix import fused, threads
from psvd.matrix.base import Matrix, Progress
from psvd.matrix.columns import Columns, is_constant

# Measured costs, in the flops that a large dense product does in the same time.
ENTRY_COST = 40.0  # of one stored entry in XᵀX·w
ROW_COST = 100.0  # of starting a row in that product
PAIR_COST = 300.0  # of two entries of one row, when SciPy forms XᵀX


def checked(X: Any) -> Any:
    """Return X as float64 CSR without duplicates. It may share X's arrays, so nothing may write to it."""
    check_shape_and_type(X.shape, X.dtype)
    A = scipy.sparse.csr_array(X)
    A.data = A.data.astype(np.float64, copy=False)  # X.astype would sum X's own duplicates in place
    A.check_format()  # the kernel trusts the indices
    if not A.has_canonical_format:
        A = A.copy()
        A.sum_duplicates()
    return A


def extremes(A: Any) -> tuple[float, float]:
    return float(A.data.min(initial=0)), float(A.data.max(initial=0))


def summarise(A: Any) -> Columns:
    """Summarise as `summarise_in_passes` does, counting the zeros that are not stored."""
    m, n = A.shape
    column = A.indices  # of each stored entry
    check_finite(*extremes(A))
    zeros = m - np.bincount(column, minlength=n)
    low, high = np.where(zeros > 0, 0, np.inf), np.where(zeros > 0, 0, -np.inf)
    np.minimum.at(low, column, A.data)
    np.maximum.at(high, column, A.data)
    span = np.where(high > low, high - low, 1.0)
    origin = np.where(zeros > 0, 0, low)
    mean = origin + span * np.bincount(column, (A.data - origin[column]) / span[column], n) / m
    squares = np.bincount(column, np.square((A.data - mean[column]) / span[column]), n)
    squares = squares + zeros * np.square(np.where(zeros > 0, mean, 0) / span)
    deviation = span * np.sqrt(squares / max(m - 1, 1))
    return Columns(low, high, mean, np.where(is_constant(low, high), 0.0, deviation))


def build(A: Any, shift: Array | None, divisor: Array | None, unit: float) -> Sparse:
    """Return (A − shift) / divisor.

    Subtracting the shift after a product cancels digits if it dwarfs the column's spread. A mean
    can do so only in a column that is mostly filled, and those are shifted entry by entry.
    """
    m, n = A.shape
    if shift is not None:
        filled = 2 * np.bincount(A.indices, minlength=n) > m
        if filled.any():
            A = A - scipy.sparse.csr_array(np.ones((m, 1))) @ scipy.sparse.csr_array((shift * filled)[None])
        shift = np.where(filled, 0, shift) / (1 if divisor is None else divisor)
    if divisor is not None:
        A = scipy.sparse.csr_array((A.data / divisor[A.indices], A.indices, A.indptr), shape=A.shape)
    return Sparse(A, np.ones(m), np.zeros(n) if shift is None else shift, unit)


class Sparse(Matrix):
    """A − a·bᵀ, with A in CSR form. Centring makes one of a and b the means, and the other all ones."""

    def __init__(self, A: Any, a: Array, b: Array, unit: float) -> None:
        self.A = A
        self.a, self.b = a, b
        self.unit = unit
        self.shape = A.shape
        self.is_shifted = bool(a.any() and b.any())

    def rows(self, index: slice | np.ndarray) -> Array:
        block = self.A[index].toarray()
        return block - np.outer(self.a[index], self.b) if self.is_shifted else block

    def times(self, W: Array) -> Array:
        product = self.A @ W
        if self.is_shifted:
            product -= np.outer(self.a, self.b @ W)
        return product

    def transposed_times(self, U: Array) -> Array:
        product = self.A.T @ U
        if self.is_shifted:
            product -= np.outer(self.b, self.a @ U)
        return product

    @cached_property
    def _fused(self) -> fused.Fused | None:
        return fused.Fused(self.A, self.a, self.b) if fused.can_take(self.A) else None

    @property
    def shares(self) -> int:
        return len(self._fused.edges) - 1 if self._fused else 1

    def both_products(self, W: Array) -> Array:
        return self._fused(W) if self._fused else super().both_products(W)

    def times_and_back(self, W: Array) -> tuple[Array, Array]:
        if not self._fused:
            return super().times_and_back(W)
        product = np.empty((W.shape[1], self.shape[0])).T
        with threads.borrowed(self.shares):
            return product, self._fused(W, product)

    def transposed(self) -> Sparse:
        return Sparse(self.A.T.tocsr(), self.b, self.a, self.unit)

    def form_gram(self, progress: Progress) -> Array:
        if super().gram_cost < self._sparse_gram_cost:
            return self.gram_by_blocks(progress)
        S = (self.A.T @ self.A).toarray()
        if self.is_shifted:
            cross = np.outer(self.A.T @ self.a - self.a @ self.a / 2 * self.b, self.b)
            S -= cross + cross.T
        progress(1.0)
        return S

    @cached_property
    def column_norms(self) -> Array:
        A = self.A
        n = self.shape[1]
        a = np.repeat(self.a, np.diff(A.indptr))  # for each stored entry
        stored = np.bincount(A.indices, np.square(A.data - a * self.b[A.indices]), n)
        unstored = np.maximum(self.a @ self.a - np.bincount(A.indices, a * a, n), 0)
        return np.sqrt(stored + unstored * self.b**2)

    @property
    def nbytes(self) -> int:
        return self.A.data.nbytes + self.A.indices.nbytes + self.A.indptr.nbytes

    @property
    def product_cost(self) -> float:
        return ENTRY_COST * self.A.nnz + ROW_COST * self.shape[0]

    @property
    def gram_cost(self) -> float:
        return min(super().gram_cost, self._sparse_gram_cost)

    @cached_property
    def _sparse_gram_cost(self) -> float:
        return PAIR_COST * float(np.square(np.diff(self.A.indptr), dtype=float).sum())
