"""Time psvd's methods against their peers on one matrix.

The race has a process of its own: LAPACK cannot be interrupted, but a process can be ended.
"""

import os
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from psvd.checks import Array
from psvd.matrix import Matrix, prepare
from psvd.settings import Settings
from psvd.solvers.classical import deflate
from psvd.solvers.driver import Run
from psvd.worker import Worker

DENSE_CELLS = 6e7  # the most that is made into a dense float64 matrix for the peers
KRYLOV_STEPS = 200  # `itmax` is tuned for the paper's method, whose steps are far cheaper
PAUSE_SECONDS = 0.1  # NumPy's and SciPy's BLAS threads each spin for a while, and would slow the next method
MOST_REPEATS = 5
REPEAT_SECONDS = 0.2  # a method is not run again once it has had this long


@dataclass(frozen=True)
class Finish:
    """How one method did in the race.

    Attributes
    ----------
    method : str
        Its name in `METHODS`.
    seconds : float or None
        Its best time, or None if it did not finish.
    s : list of float or None
        The singular values that it found, largest first.
    remark : str
        Why it stopped short, if it did.

    Examples
    --------
    >>> Finish("ARPACK", remark="did not finish").seconds is None
    True
    """

    method: str
    seconds: float | None = None
    s: list[float] | None = None
    remark: str = ""


class Course:
    """Each method is handed the prepared matrix in the form it works best on, and computes U, s and Vt.

    It returns s, and a remark if it stopped short.

    Parameters
    ----------
    X : ndarray or sparse array of shape (m, n)
        The matrix.
    preparation : dict
        Whether to "center" and to "scale" its columns.
    settings : Settings
        The rank, and the settings of psvd's methods.

    Examples
    --------
    >>> course = Course(np.diag([3.0, 2.0, 1.0]), {}, Settings(2))
    >>> s, remark = course.lapack()
    >>> (s * course.matrix.unit).round(3).tolist()
    [3.0, 2.0]
    """

    def __init__(self, X: Any, preparation: dict[str, Any], settings: Settings) -> None:
        self.X = X
        self.preparation = preparation
        self.settings = settings
        self.matrix = self.fresh()
        fits = X.shape[0] * X.shape[1] <= DENSE_CELLS
        self.dense = self.matrix.rows(slice(None)) if fits else None
        if sparse.issparse(X) and self.matrix.mean is None:
            scale = np.ones(X.shape[1]) if self.matrix.scale is None else self.matrix.scale
            self.explicit = X @ sparse.diags_array(1 / (scale * self.matrix.unit))
        else:
            self.explicit = self.dense

    def fresh(self) -> Matrix:
        """Prepare anew, so that no method inherits another's XᵀX."""
        return prepare(self.X, **self.preparation)

    def psvd(self, method: str) -> tuple[Array, str]:
        """Run psvd with the method "power" or "krylov"."""
        itmax = self.settings.itmax if method == "power" else KRYLOV_STEPS
        settings = replace(self.settings, method=method, itmax=itmax)
        result = Run(self.fresh(), **asdict(settings)).finish()
        remark = "" if result.converged else f"not converged in {result.n_iter} steps"
        return result.s / self.matrix.unit, remark

    def classical(self) -> tuple[Array, str]:
        """Run the classical power method, which finds one vector at a time."""
        tall = self.fresh().tall
        if tall.gram_fits:
            tall.gram()
        settings = replace(self.settings, tol=self.settings.tol**0.5)  # its δ is not squared
        _, vectors, _, met = zip(*deflate(tall.gram_times, tall.shape[1], settings), strict=True)
        s = np.linalg.norm(tall.times(np.hstack(vectors)), axis=0)
        return s, "" if all(met) else f"{met.count(False)} of {len(met)} vectors out of steps"

    def svds(self, solver: str) -> tuple[Array, str]:
        """Run SciPy's `svds` with the solver "arpack" or "propack"."""
        from scipy.sparse.linalg import LinearOperator, svds

        if solver == "arpack" and self.settings.r == min(self.X.shape):
            raise ValueError("needs r below the full rank")
        A = self.explicit
        if A is None:
            A = LinearOperator(
                self.X.shape,
                matvec=lambda v: self.matrix.times(v.reshape(-1, 1)),
                rmatvec=lambda u: self.matrix.transposed_times(u.reshape(-1, 1)),
                matmat=self.matrix.times,
                dtype=float,
            )
        return svds(A, self.settings.r, solver=solver, rng=0)[1], ""

    def randomized(self) -> tuple[Array, str]:
        """Run scikit-learn's `randomized_svd`."""
        from sklearn.utils.extmath import randomized_svd

        if self.explicit is None:
            raise ValueError("needs the matrix written out, which is too large")
        return randomized_svd(self.explicit, self.settings.r, random_state=0)[1], ""

    def lapack(self) -> tuple[Array, str]:
        """Run LAPACK's full SVD, which is the reference."""
        if self.dense is None:
            raise ValueError("needs a dense matrix, which is too large")
        return np.linalg.svd(self.dense, full_matrices=False)[1][: self.settings.r], ""


METHODS: dict[str, Callable[[Course], tuple[Array, str]]] = {
    "psvd: the paper's method": lambda course: course.psvd("power"),
    "psvd: Krylov": lambda course: course.psvd("krylov"),
    "Classical power, deflated": Course.classical,
    "ARPACK": lambda course: course.svds("arpack"),
    "PROPACK": lambda course: course.svds("propack"),
    "Randomized SVD": Course.randomized,
    "LAPACK (reference)": Course.lapack,
}


def finishes(course: Course) -> Iterator[Finish]:
    """Run the methods one after another in this process, and yield how each of them did.

    Parameters
    ----------
    course : Course
        The matrix and the settings.

    Examples
    --------
    >>> first = next(finishes(Course(np.diag([3.0, 2.0, 1.0]), {}, Settings(1))))
    >>> round(first.s[0], 3)
    3.0
    """
    for name, method in METHODS.items():
        time.sleep(PAUSE_SECONDS)
        try:
            seconds, s, remark = _best_time(method, course)
        except (ValueError, RuntimeError, MemoryError) as error:  # LinAlgError and ArpackError too
            yield Finish(name, remark=f"did not finish: {error}")
        else:
            descending = np.sort(s)[::-1] * course.matrix.unit
            yield Finish(name, seconds, descending.tolist(), remark)


def _best_time(method: Callable[[Course], tuple[Array, str]], course: Course) -> tuple[float, Array, str]:
    """Repeat a short run, to leave out the costs of a first call."""
    times: list[float] = []
    while len(times) < MOST_REPEATS and sum(times) < REPEAT_SECONDS:
        start = time.perf_counter()
        s, remark = method(course)
        times.append(time.perf_counter() - start)
    return min(times), s, remark


def race(X: Any, preparation: dict[str, bool], settings: Settings) -> Generator[Finish | None, None, None]:
    """Time every method on one matrix, in a process of its own. Closing the generator ends the race.

    Parameters
    ----------
    X : ndarray or sparse array of shape (m, n)
        The matrix.
    preparation : dict
        Whether to "center" and to "scale" its columns.
    settings : Settings
        The rank, and the settings of psvd's methods.

    Yields
    ------
    Finish or None
        Each method's finish, and None five times a second in between.

    Examples
    --------
    >>> events = race(np.diag([3.0, 2.0, 1.0]), {}, Settings(1))
    >>> first = next(finish for finish in events if finish)
    >>> first.method, round(first.s[0], 3)
    ("psvd: the paper's method", 3.0)
    >>> events.close()
    """
    with closing(Worker()) as worker:
        # The peers are loaded before any clock starts.
        peers = ["scipy.sparse.linalg", "sklearn.utils.extmath"]
        yield from worker.run(f"{__name__}._race_in_worker", (X, preparation, settings), preload=peers)


def _race_in_worker(X: Any, preparation: dict[str, bool], settings: Settings) -> Iterator[Finish]:
    if hasattr(os, "nice"):
        os.nice(10)  # other visitors' pages come first
    return finishes(Course(X, preparation, settings))
