"""The Krylov method where its space is the whole space: one eigensolve of S = XᵀX is the extraction."""

from collections.abc import Iterator

import numpy as np

from psvd.checks import EPS, Array
from psvd.estimate import Estimate
from psvd.matrix import Matrix


def whole_space(X: Matrix, r: int) -> Iterator[Estimate]:
    """Yield the eigenpairs of S and then, for a caller who needs more digits, their refinement from X."""
    S = X.gram()
    squares, V = np.linalg.eigh(S)
    squares, V = np.maximum(squares[::-1], 0), np.ascontiguousarray(V[:, ::-1])
    misfit = np.linalg.norm(S @ V[:, :r] - V[:, :r] * squares[:r], axis=0)
    # S cannot show its own rounding, which is about eps·s₁².
    yield Estimate.from_squares("gram", squares, np.maximum(misfit, EPS * squares[0]), None, V)
    _, s, Yt = np.linalg.svd(square_root(X, V))
    yield Estimate("gram-refined", s, np.full(r, EPS * s[0]), V.T, Yt.T)


def square_root(X: Matrix, V: Array) -> Array:
    """Return a square R with the singular values and right vectors of X·V, where V has the eigenvectors of S.

    S loses the values below √eps·s₁, but V still parts them from the large ones. So the columns of X·V
    have lengths of all sizes, and entry ij of their Gram matrix is right to eps·length_i·length_j.
    Scaling to unit lengths keeps those digits through the eigensolve.
    """
    C = X.rotated_gram(V)
    lengths = np.sqrt(np.diag(C))
    divisor = np.where(lengths > 0, lengths, 1)
    spread, axes = np.linalg.eigh(C / divisor / divisor[:, None])
    return np.sqrt(np.maximum(spread, 0))[:, None] * axes.T * lengths
