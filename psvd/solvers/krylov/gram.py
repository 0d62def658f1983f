"""The Krylov method where its space is the whole space: one eigensolve of S = XᵀX is the extraction."""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from psvd.checks import EPS, Array
from psvd.matrix import Matrix, threads
from psvd.solvers.krylov.estimate import Estimate

KEPT_UP_TO = 1200  # columns, or 12 MB: up to here the eigenvectors last as long as their matrix, for any r
ONE_CORE_UP_TO = 200  # columns: a smaller eigensolve gains nothing from a second core

_solved: WeakKeyDictionary[Matrix, tuple[Array, Array]] = WeakKeyDictionary()


def whole_space(X: Matrix, r: int) -> Iterator[Estimate]:
    """Yield the eigenpairs of S and then, for a caller who needs more digits, their refinement from X.

    A whole space leaves no residual but rounding, which is eps·s₁² in S and eps·s₁ in X.
    """
    squares, V = _eigenpairs(X)
    yield Estimate("gram", np.sqrt(squares), np.full(r, EPS * squares[0]), None, V)
    _, s, Yt = np.linalg.svd(_rotated_root(X, V))
    yield Estimate("gram-refined", s, np.full(r, EPS * s[0]), V.T, Yt.T)


def square_root(X: Matrix) -> Array:
    """Return an n × n matrix with the singular values and right vectors of X, small ones included."""
    V = _eigenpairs(X)[1]
    return _rotated_root(X, V) @ V.T


def _eigenpairs(X: Matrix) -> tuple[Array, Array]:
    """Return the eigenvalues of S, largest first, and its eigenvectors."""
    if X in _solved:
        return _solved[X]
    S = X.gram()
    is_zero = np.diag(S) == 0  # a zero column of X is a null vector as it stands
    kept = np.flatnonzero(~is_zero)
    # BLAS's threads would go on spinning after a small eigensolve, and slow the pass over X that follows.
    with threads.borrowed(threads.for_pass(X.shape) if len(S) <= ONE_CORE_UP_TO else 1):
        values, vectors = np.linalg.eigh(S[np.ix_(kept, kept)] if is_zero.any() else S)
    squares, V = np.zeros(len(S)), np.zeros(S.shape)
    squares[: len(kept)] = np.maximum(values[::-1], 0)
    V[kept, : len(kept)] = vectors[:, ::-1]
    V[np.flatnonzero(is_zero), np.arange(len(kept), len(S))] = 1
    if len(S) <= KEPT_UP_TO:
        _solved[X] = squares, V
    return squares, V


def _rotated_root(X: Matrix, V: Array) -> Array:
    """Return a square R with the same Gram matrix as X·V, where V has the eigenvectors of S.

    S loses the values below √eps·s₁, but V still parts them from the large ones. So the columns of X·V
    have lengths of all sizes, and entry ij of their Gram matrix is right to eps·length_i·length_j.
    Scaling to unit lengths keeps those digits through the eigensolve.
    """
    C = X.rotated_gram(V)
    lengths = np.sqrt(np.diag(C))
    divisor = np.where(lengths > 0, lengths, 1)
    eigenvalues, axes = np.linalg.eigh(C / divisor / divisor[:, None])
    return np.sqrt(np.maximum(eigenvalues, 0))[:, None] * axes.T * lengths
