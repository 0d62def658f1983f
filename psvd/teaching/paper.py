"""The figures printed in Dembélé's paper, and the runs that reproduce its small tables.

References
----------
D. Dembélé, "A Power Method for Computing Singular Value Decomposition", arXiv:2410.23999, 2024.
"""

import numpy as np

from psvd.checks import Array
from psvd.data import datasets
from psvd.solvers.driver import Run
from psvd.tuning import sweep

# The paper's counts were made with an unsquared δ ≤ 1e-8, which is Algorithm 1's δ ≤ 1e-16.
TOL = 1e-16

SINGULAR_VALUES = {
    "X_a": [2.80193774, 1.44504187, 0.24697960],
    "X_b": [26.02508484, 9.317337969, 3.298813773, 0.0],
    "X_c": [35.32704347, 20.0, 19.59591794, 0.0, 0.0],
    "iris": [95.95991387, 17.76103366, 3.460930930, 1.884826306],
}

ETAS = (0.01, 0.1, 1, 2, 5, 10, 100)
NOT_CONVERGED = 201
ITERATIONS = {
    2: {
        "X_a": [201, 43, 11, 9, 9, 9, 9],
        "X_b": [24, 9, 6, 6, 6, 6, 6],
        "X_c": [179, 179, 179, 179, 179, 179, 179],
        "iris": [27, 12, 10, 10, 10, 10, 10],
    },
    3: {
        "X_a": [160, 26, 9, 7, 6, 6, 6],
        "X_b": [8, 5, 5, 5, 5, 5, 5],
        "X_c": [123, 123, 125, 124, 133, 145, 201],
        "iris": [10, 8, 8, 7, 7, 8, 7],
    },
    4: {
        "X_a": [85, 16, 7, 6, 5, 7, 7],
        "X_b": [5, 4, 4, 4, 4, 4, 4],
        "X_c": [140, 178, 201, 201, 201, 201, 201],
        "iris": [39, 201, 201, 201, 201, 201, 106],
    },
}

MNIST_ZEROS = 72
MNIST_RATES = {50: (45.41, 15.68), 100: (60.45, 7.84), 256: (82.63, 3.06)}  # r: reconstruction %, compression
# itmax: seconds, mean squared error of the values
MNIST_ITMAX = {50: (45.35, 2777.4), 100: (57.71, 173.8), 150: (69.72, 71.43), 200: (82.75, 29.16)}

TRACHEA_SHAPE = (18584, 301)  # without the all-zero rows
TRACHEA = {20: (80.83, 1e-10), 50: (86.21, 1.21), 100: (91.11, 14.63), 150: (94.47, 14.35)}  # r: rate %, MSE


def singular_values(name: str) -> Array:
    """Return all the singular values of one of the paper's small examples, by Algorithm 1.

    Parameters
    ----------
    name : {"X_a", "X_b", "X_c", "iris"}
        The example.

    Examples
    --------
    >>> singular_values("X_a").round(8).tolist() == SINGULAR_VALUES["X_a"]
    True
    """
    X = datasets.load(name).X
    return Run(X, min(X.shape), tol=TOL, itmax=1000).finish().s


def iterations(name: str, q: int) -> Array:
    """Return the steps at full r for each of `ETAS`: one row for each of nine seeds.

    Parameters
    ----------
    name : {"X_a", "X_b", "X_c", "iris"}
        The example.
    q : int
        The power of S in G.

    Examples
    --------
    >>> iterations("X_a", 2).shape
    (9, 7)
    """
    X = datasets.load(name).X
    runs = [
        sweep(X, min(X.shape), etas=ETAS, qs=[q], itmax=NOT_CONVERGED, tol=TOL, seed=seed)
        for seed in range(9)
    ]
    return np.array([run.steps[0] for run in runs])
