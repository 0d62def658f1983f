"""Modified Gram–Schmidt, from the paper's annex, and the random orthonormal start."""

from typing import Any

import numpy as np

from psvd.checks import EPS, Array, finite_array
from psvd.kernels import core
from psvd.kernels.dense import MAX_PASSES, REPEAT_BELOW

LEAF = 8  # vectors that the kernel takes at once; between larger groups BLAS is faster
ONE_CORE = 10**6  # multiplications, up to which OpenBLAS does not share a product
MOST_PARTS = 4  # a product of more such parts than this is worth a second core


def gram_schmidt(W: Any) -> Array:
    """Return orthonormal columns, of which the first k span the same space as the first k of W.

    This is the modified Gram–Schmidt method in the annex of [1]_. The pass is repeated, which changes
    nothing in exact arithmetic, and keeps nearly dependent columns orthogonal to rounding [2]_.

    Parameters
    ----------
    W : array_like of shape (n, r)
        Independent columns, so r ≤ n. It is not changed.

    Returns
    -------
    ndarray of shape (n, r)
        The Q of W = Q·R, where R is upper triangular with a positive diagonal.

    Raises
    ------
    ValueError
        If a column is zero, or a combination of the ones before it.

    References
    ----------
    .. [1] D. Dembélé (2024), "A Power Method for Computing Singular Value Decomposition",
       arXiv:2410.23999.
    .. [2] L. Giraud, J. Langou and M. Rozložník (2005), "The loss of orthogonality in the Gram-Schmidt
       orthogonalization process", Computers & Mathematics with Applications 50, 1069–1075.

    Examples
    --------
    >>> import psvd
    >>> psvd.gram_schmidt([[3, 1], [4, 0]]).round(2)
    array([[ 0.6,  0.8],
           [ 0.8, -0.6]])
    """
    W = finite_array(W, "W")
    n, r = W.shape
    if r > n:
        raise ValueError(f"{r} columns of length {n} cannot all be orthogonal; give at most {n}.")
    largest = np.abs(W).max(axis=0)
    W = W / np.where(largest > 0, largest, 1)
    Q = orthonormalise(orthonormalise(W.copy()))
    new_part = np.abs(np.sum(Q * W, axis=0))  # the diagonal of R
    dependent = new_part <= 10 * EPS * np.sqrt(n) * np.linalg.norm(W, axis=0)
    if dependent.any():
        column = dependent.argmax() + 1
        raise ValueError(f"Column {column} of W is zero or a combination of the ones before it; remove it.")
    return Q


def orthonormalise(W: Array) -> Array:
    """Gram–Schmidt for the solvers: it may overwrite W, and it replaces a column that cancels to zero."""
    rows = np.ascontiguousarray(W.T).ravel().reshape(W.shape[::-1])  # plain strides, also for one column
    for _ in range(MAX_PASSES):
        if _pass_by_halves(rows, core.lengths(rows), 0) >= REPEAT_BELOW:
            break
    return rows.T


def _pass_by_halves(rows: Array, before: Array, first: int) -> float:
    """Do what the kernel's `gram_schmidt_pass` does, but take one half out of the other with BLAS."""
    if len(rows) <= LEAF:
        return core.gram_schmidt_pass(rows, before, first)
    half = len(rows) // 2
    head, tail = rows[:half], rows[half:]
    kept = _pass_by_halves(head, before[:half], first)
    for part in _parts(tail, head):
        part -= (part @ head.T) @ head
    return min(kept, _pass_by_halves(tail, before[half:], first + half))


def _parts(tail: Array, head: Array) -> list[Array]:
    """Cut a middling product into small ones: a second core would cost more in traffic than it saves."""
    shares = len(tail) * head.size // ONE_CORE + 1
    return np.array_split(tail, shares) if 1 < shares <= MOST_PARTS else [tail]


def random_start(n: int, r: int, seed: int) -> Array:
    """Draw W one column after another, so that its first k columns do not depend on r."""
    return orthonormalise(np.random.default_rng(seed).standard_normal((r, n)).T)
