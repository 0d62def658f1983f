"""The Krylov method: the block power step, keeping every iterate and extracting from their span.

Both generators grow an orthonormal basis V of span{W, S·W, S²·W, …}, with S = XᵀX. Its first k
vectors have been multiplied; the last block has not, and every residual lies in its span. When V
is full, it restarts from the best vectors found and that block. The caller decides when to stop.

G. H. Golub and C. F. Van Loan (2013), "Matrix Computations", chapter 10, has both methods. The restart
is that of K. Wu and H. Simon (2000), "Thick-restart Lanczos method for large symmetric eigenvalue problems".
"""

from collections.abc import Iterator

import numpy as np

from psvd.checks import Array
from psvd.matrix import Matrix
from psvd.solvers.krylov.basis import Basis
from psvd.solvers.krylov.estimate import Estimate
from psvd.solvers.krylov.plan import Plan


def lanczos(X: Matrix, plan: Plan, rng: np.random.Generator) -> Iterator[Estimate]:
    """Block Lanczos: the eigenpairs of T = V·S·Vᵀ. It stores no vector as long as a column of X."""
    V = Basis(plan.capacity, X.shape[1], rng)
    V.seed(plan.width)
    T = np.zeros((plan.capacity, plan.capacity))
    k = previous = 0  # where the last block starts, and the one before it
    done = 0  # products, over all restarts
    due = plan.next_extraction(done, np.inf)
    while k < V.size:
        while done < due and k < V.size and not plan.is_full(V.size):
            top = V.size
            C = V.absorb(X.gram_times(V.rows[k:].T).T, previous)  # S links a block to its neighbours only
            T[k:top, : V.size] = C
            done += top - k
            previous, k = k, top
        squares, Y = np.linalg.eigh(T[:k, :k])
        s, Y = np.sqrt(np.maximum(squares[::-1], 0)), Y[:, ::-1]
        residuals = np.linalg.norm(Y[:, : plan.r].T @ T[:k, k : V.size], axis=1)  # ‖S·v − s²·v‖
        yield (estimate := Estimate("krylov", s, residuals, V.rows[:k], Y, done))
        due = plan.next_extraction(done, estimate.delta)
        if plan.is_full(V.size):
            plan = plan.for_restart(s)
            V.restart(Y[:, : plan.keep], plan.capacity)
            previous, k = 0, plan.keep
            T = _diagonal(s[:k] ** 2, plan.capacity)


def bidiagonalise(X: Matrix, plan: Plan, rng: np.random.Generator) -> Iterator[Estimate]:
    """Block Golub–Kahan: the SVD of B = V·Xᵀ·Uᵀ. Nothing is squared, so small values keep their digits."""
    U, V = (Basis(plan.capacity, length, rng) for length in X.shape)
    V.seed(plan.width)
    B = np.zeros((plan.capacity, plan.capacity))
    k = done = 0  # as in `lanczos`
    due = plan.next_extraction(done, np.inf)
    while k < V.size:
        while done < due and k < V.size and not plan.is_full(V.size):
            top = V.size
            B[k:top, :top] = U.absorb(X.times(V.rows[k:].T).T)
            outside = V.absorb(X.transposed_times(U.rows[k:].T).T)[:, top:]
            done += top - k
            k = top
        Y, s, Zt = np.linalg.svd(B[:k, :k])
        residuals = np.linalg.norm(Zt[: plan.r, k - len(outside) :] @ outside, axis=1)  # ‖Xᵀu − s·v‖
        yield (estimate := Estimate("krylov-two-sided", s, residuals, V.rows[:k], Y, done))
        due = plan.next_extraction(done, estimate.delta)
        if plan.is_full(V.size):
            plan = plan.for_restart(s)
            U.restart(Zt[: plan.keep].T, plan.capacity)
            V.restart(Y[:, : plan.keep], plan.capacity)
            k = plan.keep
            B = _diagonal(s[:k], plan.capacity)


def _diagonal(values: Array, size: int) -> Array:
    return np.diag(np.pad(values, (0, size - len(values))))
