"""The classical power method from the paper's annex, with deflation for several components."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from psvd.checks import EPS, Array, check_rank, finite_array
from psvd.result import ConvergenceWarning
from psvd.settings import Settings

SYMMETRIC_WITHIN = 1e-12  # of the largest entry


@dataclass(frozen=True, eq=False)
class Eigenpairs:
    """A·vectors ≈ vectors·diag(values), largest modulus first. It unpacks as `values, vectors`."""

    values: Array
    vectors: Array
    n_iter: list[int]  # the steps that each pair took
    converged: bool

    def __iter__(self) -> Iterator[Array]:
        return iter((self.values, self.vectors))


def power_method(A: Any, r: int = 1, *, itmax: int = 1000, tol: float = 1e-8, seed: int = 50) -> Eigenpairs:
    """Find the r eigenpairs of largest modulus, one at a time, by v ← A·v / ‖A·v‖.

    This is the classical power method, as the annex of [1]_ states it. Each pair that is found is
    taken out of A before the next search, A ← A − λ·v·vᵀ, which is called deflation.

    Parameters
    ----------
    A : array_like of shape (n, n)
        A real square matrix. For r above 1 it must be symmetric.
    r : int
        How many pairs to find.
    itmax : int
        The most steps for each pair.
    tol : float
        A search stops when ‖v_new − v_old‖ is at most this. Unlike the δ of `svd`, it is not squared.
    seed : int
        Seeds the random starts.

    Returns
    -------
    Eigenpairs
        It unpacks as `values, vectors`, with the vectors as columns. It also has `n_iter` and `converged`.

    Warns
    -----
    ConvergenceWarning
        If a search is out of steps.

    Raises
    ------
    ValueError
        If A is not such a matrix, or an argument is out of range.

    References
    ----------
    .. [1] D. Dembélé (2024), "A Power Method for Computing Singular Value Decomposition",
       arXiv:2410.23999.

    Examples
    --------
    >>> import psvd
    >>> values, vectors = psvd.power_method([[2, 1], [1, 2]], 2)
    >>> values.round(6), vectors[:, 0].round(3)
    (array([3., 1.]), array([0.707, 0.707]))
    """
    A = finite_array(A, "A")
    if A.shape[0] != A.shape[1]:
        raise ValueError(f"A is {A.shape[0]} × {A.shape[1]}, but must be square; for an SVD of X, pass XᵀX.")
    check_rank(r, (len(A), len(A)))
    settings = Settings(r, itmax=itmax, tol=tol, seed=seed)
    size = float(np.abs(A).max()) or 1.0
    A = A / size
    if r > 1 and not np.allclose(A, A.T, rtol=0, atol=SYMMETRIC_WITHIN):
        raise ValueError(f"r={r} needs deflation, which needs a symmetric A; choose r=1.")
    values, vectors, steps, met = zip(*deflate(lambda v: A @ v, len(A), settings), strict=True)
    if not all(met):
        message = (
            f"Out of steps at itmax={itmax} for eigenvalue {met.index(False) + 1}: the next one is too close "
            "to it in modulus. Raise itmax; if the two moduli are equal, no number of steps will do."
        )
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    return Eigenpairs(np.array(values) * size, np.hstack(vectors), list(steps), all(met))


def deflate(
    times: Callable[[Array], Array], n: int, settings: Settings
) -> Iterator[tuple[float, Array, int, bool]]:
    """Yield λ, v as a column, the steps taken and whether the stop rule was met, for each pair."""
    rng = np.random.default_rng(settings.seed)
    found = np.empty((n, 0))
    zero = 0.0  # the length below which A·v is only rounding

    def deflated(v: Array) -> Array:
        # Projecting equals subtracting λ·v·vᵀ for exact pairs, and does not pass their error on.
        for _ in range(2):
            v = v - found @ (found.T @ v)
        return v

    for _ in range(settings.r):
        v = deflated(rng.standard_normal((n, 1)))
        v /= np.linalg.norm(v)
        steps = 0
        met = False
        while not met and steps < settings.itmax:
            steps += 1
            z = deflated(times(v))
            length = float(np.linalg.norm(z))
            if length <= zero:  # nothing is left of A, so v is a null vector
                met = True
            else:  # under a negative eigenvalue v changes sign at each step, which is no movement
                previous, v = v, z / np.copysign(length, np.vdot(v, z))
                met = bool(np.linalg.norm(v - previous) <= settings.tol)
        value = float(np.vdot(v, times(v)))
        v = v * np.sign(v.flat[np.abs(v).argmax()])
        found = np.hstack([found, v])
        zero = max(zero, n * EPS * abs(value))
        yield value, v, steps, met
