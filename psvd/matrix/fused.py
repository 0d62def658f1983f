"""Feed the sparse kernel: four columns at a time, aligned, and with the rows shared among threads."""

from typing import Any

import numpy as np

from psvd import kernels
from psvd.checks import Array
from psvd.matrix import threads

kernel = kernels.load("sparse")
LANES = 4


def can_take(A: Any) -> bool:
    """Uncompiled, the kernel's loops are far slower than SciPy's two products."""
    return hasattr(kernel, "__pythran__") and max(A.nnz, *A.shape) < 2**31


class Fused:
    """The product XᵀX·W for X = A − a·bᵀ."""

    def __init__(self, A: Any, shift: tuple[Array, Array] | None) -> None:
        self.shape, self.shift, self.data = A.shape, shift, np.ascontiguousarray(A.data)
        self.indptr, self.indices = (
            np.ascontiguousarray(part, np.int32).view(np.uint32) for part in (A.indptr, A.indices)
        )
        self.edges = np.searchsorted(A.indptr, np.linspace(0, A.nnz, threads.count(A.nnz) + 1))
        self.edges[-1] = A.shape[0]

    def __call__(self, W: Array, XW: Array | None = None) -> Array:
        """Return XᵀX·W. If `XW` is given, X·W is written to it on the way."""
        product = np.empty(W.shape[::-1]).T
        for left in range(0, W.shape[1], LANES):
            columns, used = slice(left, left + LANES), min(LANES, W.shape[1] - left)
            block = _aligned_zeros(len(W))
            block[:, :used] = W[:, columns]
            Y, Z = self._block(block)
            product[:, columns] = Z[:, :used]
            if XW is not None:
                XW[:, columns] = Y[:, :used]
        return product

    def _block(self, W: Array) -> tuple[Array, Array]:
        Y = _aligned_zeros(self.shape[0])
        if self.shift:
            np.matmul(self.shift[0][:, None], -(self.shift[1] @ W)[None], out=Y)

        def part(rows: slice) -> Array:
            Z = _aligned_zeros(len(W))
            kernel.gram_times(self.indptr[rows.start : rows.stop + 1], self.indices, self.data, W, Y[rows], Z)
            return Z

        Z = threads.total(part, self.edges)
        if self.shift:
            Z -= self.shift[1][:, None] @ (self.shift[0] @ Y)[None]
        return Y, Z


def _aligned_zeros(rows: int) -> Array:
    """Start on a cache line, so that no row of four straddles two of them."""
    room = np.zeros(LANES * rows + 8)
    start = -room.ctypes.data % 64 // 8
    return room[start : start + LANES * rows].reshape(rows, LANES)
