"""Solving A·x = b by the SVD, on the example of a blurred and noisy signal."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from psvd.checks import Array
from psvd.result import SVDResult
from psvd.solvers.driver import Run

SAMPLES = 80
BLUR_WIDTH = 1.7  # in samples; it puts the condition number near a million, well clear of rounding


@dataclass(frozen=True, eq=False)
class Blurred:
    """A signal, the matrix that blurs it, and one draw of noise.

    Attributes
    ----------
    A : ndarray
        The blur. Each row is a weighted mean of neighbouring samples.
    svd : SVDResult
        All the components of A.
    signal : ndarray
        The true x, of height about 1.
    noise : ndarray
        Random numbers with a standard deviation of about 1, which `measured` scales.

    Examples
    --------
    >>> blurred_signal().A.shape
    (80, 80)
    """

    A: Array
    svd: SVDResult
    signal: Array
    noise: Array

    def measured(self, level: float) -> Array:
        """Return b = A·x + noise.

        Parameters
        ----------
        level : float
            The size of the noise, as a share of the signal's height.

        Examples
        --------
        >>> problem = blurred_signal()
        >>> bool(problem.measured(0).max() < problem.signal.max())
        True
        """
        return self.A @ self.signal + level * self.noise

    def error(self, level: float, k: int) -> float:
        """Return how far the solution from k components is from the signal, relative to the signal.

        Parameters
        ----------
        level : float
            The size of the noise.
        k : int
            How many components to keep.

        Examples
        --------
        >>> blurred_signal().error(0, 80) < 1e-6
        True
        """
        found = truncated_solution(self.svd, self.measured(level), k)
        return float(np.linalg.norm(found - self.signal) / np.linalg.norm(self.signal))


@cache
def blurred_signal() -> Blurred:
    """Return the lesson's problem: a broad hill, and two narrow peaks that the blur merges.

    Returns
    -------
    Blurred

    Examples
    --------
    >>> blurred_signal().svd.converged
    True
    """
    place = np.arange(SAMPLES, dtype=float)

    def bell(centre: float | Array, width: float) -> Array:
        return np.exp(-(((place - centre) / width) ** 2) / 2)

    A = bell(place[:, None], BLUR_WIDTH) / (BLUR_WIDTH * np.sqrt(2 * np.pi))
    signal = 0.6 * bell(20, 6) + bell(50, 1.2) + 0.9 * bell(54, 1.2)
    noise = np.random.default_rng(1).standard_normal(SAMPLES)
    return Blurred(A, Run(A, SAMPLES, method="krylov").finish(), signal, noise)


def truncated_solution(svd: SVDResult, b: Array, k: int) -> Array:
    """Solve A·x = b with the first k components of A: x = Σ (u_j·b / d_j)·v_j.

    Parameters
    ----------
    svd : SVDResult
        The decomposition of A.
    b : array_like
        The right-hand side.
    k : int
        How many components to keep. Their singular values must be above zero.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> import psvd
    >>> truncated_solution(psvd.svd([[2, 0], [0, 1e-3]], 2, method="krylov"), [4, 1], 1).round(6).tolist()
    [2.0, 0.0]
    """
    U, s, Vt = svd
    return (np.asarray(b) @ U[:, :k] / s[:k]) @ Vt[:k]
