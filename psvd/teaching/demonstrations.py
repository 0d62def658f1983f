"""Small demonstrations of the SVD, PCA and the power method, for lessons and notebooks."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from psvd.checks import Array
from psvd.matrix import prepare
from psvd.settings import Settings
from psvd.solvers import power
from psvd.solvers.driver import Run
from psvd.solvers.orthogonal import random_start
from psvd.teaching.plane import half_steps
from psvd.teaching.steps import worked_step

STEPS_TO_SETTLE = 100  # enough to tell which way each column will end up pointing


def direction(degrees: float | Array) -> Array:
    """Return the unit vector at that angle from the first axis.

    Parameters
    ----------
    degrees : float or ndarray
        One angle, or several, which give one column each.

    Examples
    --------
    >>> direction(90).round(6).tolist()
    [0.0, 1.0]
    """
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def rotate_stretch_rotate(A: Array) -> tuple[list[Array], Array]:
    """Return four stages of the unit circle under A = U·D·Vᵀ, and the singular values.

    Parameters
    ----------
    A : ndarray
        A 2 × 2 matrix.

    Returns
    -------
    stages : list of ndarray
        The circle, and then its image after Vᵀ, after D and after U. The first two columns of each are where
        v₁ and v₂ have got to, and the others are the outline.
    s : ndarray
        The two singular values.

    Examples
    --------
    >>> stages, s = rotate_stretch_rotate(np.array([[3.0, 0.0], [0.0, 1.0]]))
    >>> s.round(6).tolist()
    [3.0, 1.0]
    """
    U, s, Vt = Run(A, 2, method="krylov").finish()
    start = np.hstack([Vt.T, direction(np.linspace(0, 360, 73))])
    turned = Vt @ start
    stretched = s[:, None] * turned
    return [start, turned, stretched, U @ stretched], s


def cloud() -> Array:
    """Return 60 points away from the origin, with a second variable in smaller units than the first.

    Examples
    --------
    >>> cloud().shape
    (60, 2)
    """
    x, noise = np.random.default_rng(3).standard_normal((2, 60))
    return np.column_stack([2 * x - 2, 0.7 * x + 0.45 * noise + 4])


@dataclass(frozen=True, eq=False)
class Shadow:
    """Points, their feet on a line through the origin, and the shares of their sum of squares.

    Attributes
    ----------
    points, feet : ndarray
        The prepared points, and the nearest point on the line to each.
    along, across : float
        The shares of the sum of squares that the line keeps and loses. They add up to 1.
    best_degrees : float
        The angle of the line that keeps most, from 0 up to 180.

    Examples
    --------
    >>> cast = shadow(cloud(), 30)
    >>> round(float(cast.along + cast.across), 6)
    1.0
    """

    points: Array
    feet: Array
    along: float
    across: float
    best_degrees: float


def shadow(
    X: Array, degrees: float, *, center: bool = False, scale: bool = False, divide_by_max: bool = False
) -> Shadow:
    """Drop each point onto a line through the origin.

    Parameters
    ----------
    X : ndarray
        One row for each point in the plane.
    degrees : float
        The angle of the line.
    center, scale, divide_by_max : bool
        How to prepare the points first; see `psvd.prepare`.

    Returns
    -------
    Shadow

    Examples
    --------
    >>> round(shadow(cloud(), 0, center=True, scale=True).best_degrees)
    45
    """
    matrix = prepare(X, center=center, scale=scale, divide_by_max=divide_by_max)
    points = matrix.rows(slice(None)) * matrix.unit
    w = direction(degrees)
    feet = np.outer(points @ w, w)
    total = np.sum(points**2)
    x, y = Run(matrix, 1, tol=1e-16).finish().Vt[0]
    along = np.sum(feet**2) / total
    across = np.sum((points - feet) ** 2) / total
    return Shadow(points, feet, along, across, float(np.degrees(np.arctan2(y, x)) % 180))


def turning(ratio: float, start_degrees: float, steps: int) -> Array:
    """Run the power method on one vector, with the matrix diag(1, ratio).

    Parameters
    ----------
    ratio : float
        The second eigenvalue over the first.
    start_degrees : float
        The angle between the start and the top direction.
    steps : int
        How many steps to take.

    Returns
    -------
    ndarray
        The unit vector at the start and after each step, one row each.

    Examples
    --------
    >>> turning(0.75, 45, 1)[-1].round(6).tolist()
    [0.8, 0.6]
    """
    start = direction(start_degrees)[:, None]
    return half_steps(np.array([1, ratio]), start, steps, orthogonalise=False)[::2, :, 0]


def column_paths(X: Array, steps: int, *, orthogonalise: bool) -> Array:
    """Return W at each step from the start on, with Gram–Schmidt or with each column merely normalised.

    Parameters
    ----------
    X : ndarray
        A small matrix. The run has η = 1, q = 1 and as many columns as X.
    steps : int
        How many steps to take.
    orthogonalise : bool
        Whether to use Gram–Schmidt.

    Returns
    -------
    ndarray
        steps + 1 copies of W. Row j of each has the columns' parts along the singular vector v_j.

    Examples
    --------
    Without Gram–Schmidt, every column finds the top direction:

    >>> column_paths(np.diag([3.0, 1.0]), 20, orthogonalise=False)[-1, 0].round(6).tolist()
    [1.0, 1.0]
    """
    n = X.shape[1]
    G = power.Gain(prepare(X), 1.0, 1)
    V = Run(X, n, tol=1e-16).finish().Vt.T
    start = random_start(n, n, Settings().seed)
    # A vector and its opposite are one direction. So start every column on the side of v₁, and point each
    # v_j the way that its own column ends up.
    start *= np.sign(V[:, 0] @ start)
    ends = list(islice(power.iterate(G, start), max(steps, STEPS_TO_SETTLE)))
    V *= np.sign(np.sum(V * ends[-1].W, axis=0))
    path = [start]
    for step in ends[:steps]:
        Z = G @ path[-1]
        path.append(step.W if orthogonalise else Z / np.linalg.norm(Z, axis=0))
    return V.T @ np.array(path)


def angles_to_first(W: Array) -> Array:
    """Return the angle in degrees between column 1 and each later column.

    Parameters
    ----------
    W : ndarray
        Columns of length 1.

    Examples
    --------
    >>> angles_to_first(np.eye(3)).tolist()
    [90.0, 90.0]
    """
    return np.degrees(np.arccos(np.clip(W[:, 0] @ W[:, 1:], -1, 1)))


def one_step(X: Array) -> tuple[dict[str, Array], float]:
    """Return every matrix of the first step at the paper's defaults and full r, by name, and its δ.

    `psvd.teaching.steps.worked_step` does the same for any step and any settings.

    Parameters
    ----------
    X : ndarray
        A small matrix that is at least as tall as it is wide.

    Examples
    --------
    >>> matrices, delta = one_step(np.diag([2.0, 1.0]))
    >>> list(matrices)
    ['X', 'S', 'G', 'W0', 'GW', 'W1']
    """
    step = worked_step(X, Settings(r=X.shape[1]), 1)
    matrices = {"X": X, "S": step.S, "G": step.G, "W0": step.before, "GW": step.product, "W1": step.after}
    return matrices, step.delta
