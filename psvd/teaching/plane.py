"""The lessons' geometry in the plane.

The browser repeats these sums while something is dragged (dashboard/components/lessons/plane.js), and
tests/browser/test_lesson_sums.py holds the two against each other.
"""

from dataclasses import dataclass

import numpy as np

from psvd.checks import Array
from psvd.solvers.driver import Run
from psvd.solvers.orthogonal import orthonormalise

NEGLIGIBLE = 1e-12  # as a share of d₁, a difference that is only rounding


def _rotation(radians: float) -> Array:
    cos, sin = np.cos(radians), np.sin(radians)
    return np.array([[cos, -sin], [sin, cos]])


@dataclass(frozen=True, eq=False)
class Motion:
    """A 2 × 2 matrix as three moves: rotate by Vᵀ, stretch by D, and rotate by U.

    Attributes
    ----------
    first, last : float
        The angles of the two rotations, in radians.
    stretches : ndarray
        The two singular values.
    mirrors : bool
        Whether U turns the plane over before it rotates.

    Examples
    --------
    >>> motion([[0, 2], [1, 0]]).mirrors
    True
    """

    first: float
    stretches: Array
    last: float
    mirrors: bool

    def at(self, moves: float) -> Array:
        """Return the matrix that has been applied after so many moves.

        Parameters
        ----------
        moves : float
            From 0, which gives I, to 3, which gives the matrix itself. It need not be whole.

        Examples
        --------
        >>> motion([[3, 0], [0, 1]]).at(1.5).diagonal().tolist()
        [2.0, 1.0]
        """
        turn, stretch, finish = np.clip(moves - np.arange(3), 0, 1)
        flip = 0.0
        if self.mirrors:  # the first half of the last move turns the plane over, and the second rotates it
            flip, finish = np.clip(2 * finish - np.arange(2), 0, 1)
        scales = (1 + stretch * (self.stretches - 1)) * [1, np.cos(np.pi * flip)]
        return _rotation(finish * self.last) @ np.diag(scales) @ _rotation(turn * self.first)


def motion(A: Array) -> Motion:
    """Split a 2 × 2 matrix into its three moves.

    The signs of the singular vectors are free. Here they make Vᵀ a rotation by at most 90°, so that any
    mirroring is U's.

    Parameters
    ----------
    A : array_like
        The 2 × 2 matrix.

    Returns
    -------
    Motion

    Examples
    --------
    >>> motion([[1, 0.5], [2, 1]]).stretches.round(6).tolist()
    [2.5, 0.0]
    """
    A = np.asarray(A, dtype=float)
    _, s, Vt = Run(A, 2, method="krylov").finish()
    any_direction_will_do = s[0] - s[1] <= NEGLIGIBLE * s[0]
    x, y = (1.0, 0.0) if any_direction_will_do else Vt[0]
    v = np.array([x, y]) * np.sign(x if abs(x) > NEGLIGIBLE else y)
    u = A @ v
    mirrors = bool(s[1] > 0 and np.linalg.det(A) < 0)
    return Motion(-float(np.arctan2(v[1], v[0])), s, float(np.arctan2(u[1], u[0])), mirrors)


def few_points() -> Array:
    """Return a cloud away from the origin, of so few points that one outlier can turn its best line.

    Returns
    -------
    ndarray
        One row for each point.

    Examples
    --------
    >>> few_points().shape
    (14, 2)
    """
    along = np.linspace(-2.3, 2.3, 14)
    across = 0.55 * np.random.default_rng(5).standard_normal(14)
    return (np.column_stack([along, across]) @ _rotation(np.radians(25)).T + [-3, 2.4]).round(2)


def start_columns(degrees: float) -> Array:
    """Return two orthonormal columns, of which the first is so far from the top direction.

    Parameters
    ----------
    degrees : float
        From −90 to 90. At either end, the first column has exactly no part along the top direction.

    Returns
    -------
    ndarray
        2 × 2. Row 1 has the parts along the top direction, and row 2 those along the second.

    Examples
    --------
    >>> start_columns(90)[:, 0].tolist()
    [0.0, 1.0]
    """
    top = 0.0 if abs(degrees) == 90 else np.cos(np.radians(degrees))
    second = np.sin(np.radians(degrees))
    side = 1 if degrees >= 0 else -1  # so that column 2 also leans towards the top
    return np.array([[top, side * second], [second, -side * top]])


def half_steps(gains: Array, W: Array, steps: int, *, orthogonalise: bool = True) -> Array:
    """Return W at the start, and then after each multiplication and each straightening.

    Parameters
    ----------
    gains : array_like
        The diagonal of the matrix that W is multiplied by.
    W : ndarray
        The start, with one column for each vector.
    steps : int
        How many steps to take.
    orthogonalise : bool
        Straighten by Gram–Schmidt. If false, each column is only scaled back to length 1.

    Returns
    -------
    ndarray
        2·steps + 1 copies of W.

    Examples
    --------
    >>> half_steps([8, 6], np.array([[1.0], [1.0]]), 1)[:, :, 0].round(6).tolist()
    [[1.0, 1.0], [8.0, 6.0], [0.8, 0.6]]
    """
    path = [W]
    for _ in range(steps):
        product = np.diag(gains) @ path[-1]
        straight = orthonormalise(product.copy()) if orthogonalise else product / np.hypot(*product)
        path += [product, straight]
    return np.array(path)
