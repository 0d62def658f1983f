"""The Krylov method: the block power step, keeping every iterate and extracting from their span.

Both generators grow an orthonormal basis V of span{W, S·W, S²·W, …}, with S = XᵀX. Its first k
vectors have been multiplied; the last block has not, and holds all of the residuals.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from psvd.basis import Basis
from psvd.checks import Array
from psvd.estimate import Estimate
from psvd.matrix import Matrix


@dataclass(frozen=True)
class Plan:
    """The sizes of a run, in vectors."""

    r: int
    width: int  # of a block
    limit: int  # of the basis, which is then restarted
    keep: int  # at a restart
    stride: int  # the fewest products between two extractions

    def is_full(self, k: int, size: int) -> bool:
        return size > self.limit or k == size

    def next_extraction(self, done: int) -> int:
        """Long runs extract less often, so that the small problem stays a small share of the work."""
        return max(self.r + self.width, done + max(self.stride, done // 12))


def lanczos(X: Matrix, plan: Plan, rng: np.random.Generator) -> Iterator[Estimate]:
    """Block Lanczos: the eigenpairs of T = V·S·Vᵀ. It stores no vector as long as a column of X."""
    room = plan.limit + plan.width
    V, T = Basis(room, X.shape[1], rng), np.zeros((room, room))
    V.seed(plan.width)
    previous = k = done = 0
    while True:
        due = plan.next_extraction(done)
        while done < due and not plan.is_full(k, V.size):
            top = V.size
            C = V.absorb(X.gram_times(V.rows[k:].T).T, previous)  # S links a block to its neighbours only
            T[k:top, : V.size] = C
            previous, k, done = k, top, done + top - k
        squares, Y = np.linalg.eigh(T[:k, :k])
        squares, Y = np.maximum(squares[::-1], 0), Y[:, ::-1]
        misfit = np.linalg.norm(Y.T @ T[:k, k : V.size], axis=1)  # ‖S·v − s²·v‖
        yield Estimate.from_squares("krylov", squares, misfit[: plan.r], V.rows[:k], Y, done)
        if k == V.size:
            return
        if plan.is_full(k, V.size):
            V.restart(Y[:, : plan.keep])
            previous, k, T = 0, plan.keep, _diagonal(squares[: plan.keep], room)


def bidiagonalise(X: Matrix, plan: Plan, rng: np.random.Generator) -> Iterator[Estimate]:
    """Block Golub–Kahan: the SVD of B = V·Xᵀ·Uᵀ. Nothing is squared, so small values keep their digits."""
    room = plan.limit + plan.width
    U, V, B = Basis(room, X.shape[0], rng), Basis(room, X.shape[1], rng), np.zeros((room, room))
    V.seed(plan.width)
    k = done = 0
    while True:
        due = plan.next_extraction(done)
        while done < due and not plan.is_full(k, V.size):
            top = V.size
            B[k:top, :top] = U.absorb(X.times(V.rows[k:].T).T)
            outside = V.absorb(X.transposed_times(U.rows[k:].T).T)[:, top:]
            k, done = top, done + top - k
        Y, s, Zt = np.linalg.svd(B[:k, :k])
        misfit = np.linalg.norm(Zt[:, k - len(outside) :] @ outside, axis=1)  # ‖Xᵀu − s·v‖
        yield Estimate("krylov-two-sided", s, misfit[: plan.r], V.rows[:k], Y, done)
        if k == V.size:
            return
        if plan.is_full(k, V.size):
            U.restart(Zt[: plan.keep].T)
            V.restart(Y[:, : plan.keep])
            k, B = plan.keep, _diagonal(s[: plan.keep], room)


def _diagonal(values: Array, size: int) -> Array:
    return np.diag(np.pad(values, (0, size - len(values))))
