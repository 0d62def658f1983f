"""The small computations behind the lessons."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from psvd.checks import Array
from psvd.matrix import prepare
from psvd.solvers import power
from psvd.solvers.driver import Run
from psvd.solvers.orthogonal import random_start


def direction(degrees: float | Array) -> Array:
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def rotate_stretch_rotate(A: Array) -> tuple[list[Array], Array]:
    """Return four stages of the unit circle under A = U·D·Vᵀ, and the singular values.

    Each stage is 2 × (2 + points): where v₁ and v₂ have got to, then the outline.
    """
    U, s, Vt = Run(A, 2, method="krylov").finish()
    start = np.hstack([Vt.T, direction(np.linspace(0, 360, 73))])
    turned = Vt @ start
    stretched = s[:, None] * turned
    return [start, turned, stretched, U @ stretched], s


def cloud() -> Array:
    """Return 60 points away from the origin, with a second variable in smaller units than the first."""
    x, noise = np.random.default_rng(3).standard_normal((2, 60))
    return np.column_stack([2 * x - 2, 0.7 * x + 0.45 * noise + 4])


@dataclass(frozen=True, eq=False)
class Shadow:
    """Points, their feet on a line through the origin, and the shares of their sum of squares."""

    points: Array
    feet: Array
    along: float
    across: float
    best_degrees: float


def shadow(X: Array, degrees: float, **preparation: bool) -> Shadow:
    matrix = prepare(X, **preparation)
    points, w = matrix.rows(slice(None)), direction(degrees)
    feet, total = np.outer(points @ w, w), np.sum(points**2)
    x, y = Run(matrix, 1, tol=1e-16).finish().Vt[0]
    along, across = np.sum(feet**2) / total, np.sum((points - feet) ** 2) / total
    return Shadow(points, feet, along, across, float(np.degrees(np.arctan2(y, x)) % 180))


def turning(ratio: float, start_degrees: float, steps: int) -> Array:
    """Return v ← A·v / ‖A·v‖ for A = diag(1, ratio), one row a step, from the start on."""
    A, path = np.diag([1, ratio]), [direction(start_degrees)]
    for _ in range(steps):
        z = A @ path[-1]
        path.append(z / np.linalg.norm(z))
    return np.array(path)


def column_paths(X: Array, steps: int, *, orthogonalise: bool) -> Array:
    """Return W at each step from the start on, with Gram–Schmidt or with each column merely normalised.

    W is given along X's singular directions, each pointed the way that its own column ends up.
    """
    n = X.shape[1]
    G, path = power.Gain(prepare(X), 1.0, 1), [random_start(n, n, 50)]
    V = Run(X, n, tol=1e-16).finish().Vt.T
    path[0] *= np.sign(
        V[:, 0] @ path[0]
    )  # a column and its opposite are one direction: start them all on one side
    ends = list(islice(power.iterate(G, path[0]), max(steps, 100)))
    V *= np.sign(np.sum(V * ends[-1].W, axis=0))
    for step in ends[:steps]:
        Z = G @ path[-1]
        path.append(step.W if orthogonalise else Z / np.linalg.norm(Z, axis=0))
    return V.T @ np.array(path)


def angles_to_first(W: Array) -> Array:
    """Return the angle in degrees between column 1 and each later column."""
    return np.degrees(np.arccos(np.clip(W[:, 0] @ W[:, 1:], -1, 1)))


def one_step(X: Array) -> tuple[dict[str, Array], float]:
    """Return every matrix of the first step at the paper's defaults and full r, by name, and its δ."""
    run = Run(X, X.shape[1])
    start, S = run.W.copy(), X.T @ X
    G = np.eye(len(S)) + S @ S
    step = next(run)
    return {"X": X, "S": S, "G": G, "W0": start, "GW": G @ start, "W1": step.W}, step.delta
