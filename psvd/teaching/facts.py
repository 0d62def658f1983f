"""What a complete SVD says about a matrix: its rank, norms, condition number and pseudo-inverse."""

from dataclasses import dataclass

import numpy as np

from psvd.checks import Array
from psvd.result import SVDResult
from psvd.solvers.driver import Run


@dataclass(frozen=True)
class Sizes:
    """The figures that follow from the singular values alone.

    Attributes
    ----------
    rank : int
        How many values are above zero.
    spectral, frobenius, nuclear : float
        The three usual norms: the largest value, the root of the sum of their squares, and their sum.
    condition : float
        The largest value over the smallest. It is infinite if the smallest is zero.

    Examples
    --------
    >>> sizes([4.0, 3.0])
    Sizes(rank=2, spectral=4.0, frobenius=5.0, nuclear=7.0, condition=1.3333333333333333)
    """

    rank: int
    spectral: float
    frobenius: float
    nuclear: float
    condition: float


def sizes(spectrum: Array) -> Sizes:
    """Return the rank, the norms and the condition number.

    Parameters
    ----------
    spectrum : array_like
        All the singular values, the largest first. The solver has set those within rounding of zero to 0.

    Returns
    -------
    Sizes

    Examples
    --------
    >>> sizes([2.0, 0.0]).condition
    inf
    """
    s = np.asarray(spectrum, dtype=float)
    largest, smallest = float(s.max(initial=0)), float(s.min(initial=np.inf))
    frobenius = float(np.hypot.reduce(s, initial=0))  # hypot cannot overflow where a sum of squares would
    condition = largest / smallest if smallest else np.inf
    return Sizes(int(np.count_nonzero(s)), largest, frobenius, float(s.sum()), condition)


def copy_error(X: Array, svd: SVDResult, k: int) -> Sizes:
    """Measure X − X_k, the error of the copy of rank k, by decomposing that difference itself.

    The Eckart–Young theorem says that its norms are those of the singular values after the first k.

    Parameters
    ----------
    X : array_like
        The matrix.
    svd : SVDResult
        Its decomposition, with at least k components.
    k : int
        The rank of the copy.

    Returns
    -------
    Sizes

    References
    ----------
    C. Eckart and G. Young, "The approximation of one matrix by another of lower rank", Psychometrika 1, 1936.

    Examples
    --------
    >>> import psvd
    >>> X = [[3, 0], [0, 2]]
    >>> round(copy_error(X, psvd.svd(X, 2, method="krylov"), 1).spectral, 6)
    2.0
    """
    U, s, Vt = svd
    difference = X - (U[:, :k] * s[:k]) @ Vt[:k]
    unit = s[0] or 1.0
    left = Run(difference / unit, min(difference.shape), method="krylov").finish().s
    return sizes(left * unit)


def pseudo_inverse(svd: SVDResult) -> Array:
    """Return X⁺ = V·D⁺·Uᵀ, where D⁺ inverts the singular values that are above zero.

    Parameters
    ----------
    svd : SVDResult
        All the components of X.

    Returns
    -------
    ndarray
        n × m. It is the inverse of X if X has one.

    Examples
    --------
    >>> import psvd
    >>> pseudo_inverse(psvd.svd([[2, 0], [0, 0]], 2, method="krylov")).round(6).tolist()
    [[0.5, 0.0], [0.0, 0.0]]
    """
    U, s, Vt = svd
    rank = np.count_nonzero(s)
    return (Vt[:rank].T / s[:rank]) @ U[:, :rank].T
