"""Feed the sparse kernel: four columns at a time, aligned, and with the rows shared among threads."""

from typing import Any

import numpy as np

from psvd import kernels
from psvd.checks import Array
from psvd.matrix import threads

kernel = kernels.load("sparse")
LANES = 4  # float64 numbers in one 256-bit register
CACHE_LINE = 64  # bytes


def can_take(A: Any) -> bool:
    """Uncompiled, the kernel's loops are far slower than SciPy's two products."""
    return hasattr(kernel, "__pythran__") and max(A.nnz, *A.shape) < 2**31


class Fused:
    """The product XᵀX·W for X = A − a·bᵀ."""

    def __init__(self, A: Any, a: Array, b: Array) -> None:
        self.shape = A.shape
        self.is_shifted = a.any() and b.any()
        self.a, self.b, self.data = (np.ascontiguousarray(part) for part in (a, b, A.data))
        self.indptr, self.indices = (
            np.ascontiguousarray(part, np.int32).view(np.uint32) for part in (A.indptr, A.indices)
        )
        starts = np.searchsorted(A.indptr, threads.edges(0, A.nnz, threads.count(A.nnz))[:-1])
        self.edges = [*starts.tolist(), A.shape[0]]  # equal in entries, not in rows

    def __call__(self, W: Array, XW: Array | None = None) -> Array:
        """Return XᵀX·W. If `XW` is given, X·W is written to it on the way."""
        m, n = self.shape
        product = np.empty(W.shape, order="F")
        block, Y = _aligned(n), _aligned(m)
        for left in range(0, W.shape[1], LANES):
            columns = slice(left, left + LANES)
            used = min(LANES, W.shape[1] - left)
            block[:, :used] = W[:, columns]
            block[:, used:] = 0
            product[:, columns] = self._block(block, Y)[:, :used]
            if XW is not None:
                XW[:, columns] = Y[:, :used]
        return product

    def _block(self, W: Array, Y: Array) -> Array:
        c = -(self.b @ W) if self.is_shifted else np.zeros(LANES)

        def part(rows: slice) -> Array:
            Z = _aligned(len(W))
            Z.fill(0)
            indptr = self.indptr[rows.start : rows.stop + 1]
            kernel.gram_times(indptr, self.indices, self.data, self.a[rows], c, W, Y[rows], Z)
            return Z

        Z = threads.total(part, self.edges)
        if self.is_shifted:
            Z -= np.outer(self.a @ Y, self.b).T
        return Z


def _aligned(rows: int) -> Array:
    """Start on a cache line, so that no row of four straddles two of them."""
    room = np.empty(LANES * rows + CACHE_LINE // 8)
    start = (-room.ctypes.data % CACHE_LINE) // room.itemsize
    return room[start : start + LANES * rows].reshape(rows, LANES)
