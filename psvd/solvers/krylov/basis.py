"""An orthonormal basis that grows a block at a time. Vectors are stored as contiguous rows."""

import numpy as np

from psvd.checks import Array
from psvd.kernels.dense import CANCELLED
from psvd.matrix import threads
from psvd.matrix.base import NARROW
from psvd.solvers.orthogonal import orthonormalise

MAX_PASSES = 6
GROUP = 12  # for so few vectors at a time, OpenBLAS multiplies without first copying them
ENOUGH = 0.5  # a pass that leaves this share of every vector has left it orthogonal to rounding


class Basis:
    """Room for `capacity` vectors of the given length. A vector, once stored, is never overwritten."""

    def __init__(self, capacity: int, length: int, rng: np.random.Generator) -> None:
        self._store = np.empty((capacity, length))
        self._rng = rng
        self.size = 0

    @property
    def rows(self) -> Array:
        return self._store[: self.size]

    def seed(self, count: int) -> None:
        """Add random directions."""
        self.absorb(self._rng.standard_normal((count, self._store.shape[1])))

    def absorb(self, Z: Array, first: int = 0) -> Array:
        """Grow by what is new in the rows of Z, and return C with Z = C·rows.

        The caller knows that Z is orthogonal to the rows before `first`, but for rounding.
        """
        known = self.size
        self.size = min(known + len(Z), self._store.shape[1])
        C = np.zeros((len(Z), self.size))
        near = self._store[first:known]
        C[:, first:known] = Z @ near.T
        Z = Z - C[:, first:known] @ near
        if self.size > known:
            new = self._orthogonal_to(self._store[:known], Z[: self.size - known])
            self._store[known : self.size] = new
            C[:, known:] = Z @ new.T
        return C

    def _orthogonal_to(self, known: Array, Z: Array) -> Array:
        """Orthonormalise Z against `known`. A row with nothing new in it becomes a random direction."""
        block = orthonormalise(Z.copy().T).T
        for _ in range(MAX_PASSES):
            rest = block - _projection(block, known)
            block = orthonormalise(rest.copy().T).T
            kept = np.abs(np.einsum("ij,ij->i", block, rest))
            if kept.min() >= ENOUGH:
                break
            lost = kept <= 10 * CANCELLED
            block[lost] = self._rng.standard_normal((np.count_nonzero(lost), Z.shape[1])) / Z.shape[1] ** 0.5
        return block

    def restart(self, Y: Array, capacity: int) -> None:
        """Replace the first len(Y) vectors by their combinations in the columns of Y, and keep the rest."""
        old = self.rows
        used, kept = Y.shape
        self._store = np.empty((capacity, old.shape[1]))
        self.size += kept - used
        np.matmul(Y.T, old[:used], out=self._store[:kept])
        self._store[kept : self.size] = old[used:]


def _projection(block: Array, known: Array) -> Array:
    """Return the part of each row of `block` that lies in the span of `known`."""

    def part(share: slice) -> Array:
        rows = known[share]
        groups = np.array_split(rows, len(rows) // GROUP + 1) if len(block) <= NARROW else [rows]
        # Unlike @, dot frees the GIL however small its result.
        return np.dot(np.hstack([np.dot(block, group.T) for group in groups]), rows)

    return threads.total(part, threads.edges(0, len(known), threads.count(known.size)))
