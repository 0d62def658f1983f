"""The public ways to run a solver: `svd` for the answer, and `Run` to watch each step."""

import warnings
from collections.abc import Iterator
from typing import Any

from psvd.checks import Array, check_rank
from psvd.matrix import prepare
from psvd.result import ConvergenceWarning, Step, SVDResult
from psvd.settings import Settings
from psvd.solvers.adapters import KrylovSolver, PowerSolver
from psvd.wording import counted

BATCH = 1024  # steps in one call of the compiled loop, which Ctrl-C cannot interrupt


def svd(
    X: Any,
    r: int = 2,
    *,
    method: str = "power",
    eta: float = 1.0,
    q: int = 2,
    itmax: int = 200,
    tol: float = 1e-8,
    seed: int = 50,
) -> SVDResult:
    """Return the r largest singular values of X and their vectors, as `U, s, Vt`.

    The power method is Algorithm 1 of [1]_. From a random start it repeats
    W ← GramSchmidt((I + eta·(XᵀX)^q)·W), until δ = ‖W_new − W_old‖² is at most `tol`. The result is
    then checked against X. The Krylov method keeps every iterate and extracts the vectors from their
    span [2]_. It is as accurate as LAPACK: choose it when you want the answer rather than the lesson.

    Parameters
    ----------
    X : array_like, DataFrame, Dataset, SciPy sparse matrix, Dask array, or what `prepare` returns
        A real m × n matrix with no missing values. It is never changed.
    r : int
        How many components to find, from 1 to min(m, n).
    method : {"power", "krylov"}
        The paper's method, or the exact one.
    eta : float
        The step size η, above 0. Small numbers in X need a large one. "krylov" ignores it.
    q : int
        The power of XᵀX, from 1 to 32. A higher one takes fewer steps, until rounding drowns the
        last components. "krylov" ignores it.
    itmax : int
        The most steps to take.
    tol : float
        Where to stop: the bound on δ for "power", and on each relative residual for "krylov".
    seed : int
        Seeds the random start.

    Returns
    -------
    SVDResult
        It unpacks as `U, s, Vt`, and also has `converged` and the estimated errors. For a tall Dask
        array, U is a Dask array too.

    Warns
    -----
    ConvergenceWarning
        If the run is out of steps, or a value is over 0.1% off or a vector over 2°. The best estimate
        still comes back, and `result.diagnosis.remedy` has the arguments to change.

    Raises
    ------
    ValueError
        If X is not such a matrix, or an argument is out of range.

    References
    ----------
    .. [1] D. Dembélé (2024), "A Power Method for Computing Singular Value Decomposition",
       arXiv:2410.23999.
    .. [2] G. H. Golub and C. F. Van Loan (2013), "Matrix Computations", 4th edition, chapter 10.

    Examples
    --------
    >>> import psvd
    >>> X = psvd.datasets.load("iris").X
    >>> U, s, Vt = psvd.svd(X, 2)
    >>> U.shape, s.round(2), Vt.shape
    ((150, 2), array([95.96, 17.76]), (2, 4))
    >>> psvd.svd(X * 1e-4, 2, method="krylov").converged
    True
    """
    run = Run(X, r, method=method, eta=eta, q=q, itmax=itmax, tol=tol, seed=seed)
    return warn_if_unconverged(run.finish())


class Run:
    """A run of `svd` to step through.

    Iterating yields one `Step` at a time, until the stop rule or itmax ends the run. A `Run` never
    warns: look at `converged` and `diagnosis` on its result.

    Parameters
    ----------
    X : array_like, DataFrame, Dataset, SciPy sparse matrix, Dask array, or what `prepare` returns
        A real m × n matrix with no missing values.
    r : int
        How many components to find.
    method : {"power", "krylov"}
        The paper's method, or the exact one.
    eta, q : float and int
        The power method multiplies by I + eta·(XᵀX)^q.
    itmax : int
        The most steps to take.
    tol : float
        The run stops when a step's `delta` is at most this.
    seed : int
        Seeds the random start.

    Attributes
    ----------
    settings : Settings
        The arguments after X.

    See Also
    --------
    svd : The same run in one call, with more on each argument and the methods' sources.

    Examples
    --------
    >>> import psvd
    >>> run = psvd.Run(psvd.datasets.load("iris").X, 2)
    >>> for step in run:
    ...     if step.delta < 1e-3:
    ...         break
    >>> run.finished
    False
    >>> run.finish().converged
    True
    """

    def __init__(
        self,
        X: Any,
        r: int = 2,
        *,
        method: str = "power",
        eta: float = 1.0,
        q: int = 2,
        itmax: int = 200,
        tol: float = 1e-8,
        seed: int = 50,
    ) -> None:
        self.settings = Settings(r, method, eta, q, itmax, tol, seed)
        self._X = prepare(X)
        check_rank(r, self._X.shape)
        solver = PowerSolver if method == "power" else KrylovSolver
        self._solver = solver(self._X, self.settings)

    @property
    def W(self) -> Array:
        """The current estimate of the vectors, or before the first step a random one."""
        return self._solver.W

    @property
    def n_iter(self) -> int:
        """The number of steps taken so far."""
        return len(self._solver.deltas)

    @property
    def finished(self) -> bool:
        """Whether the stop rule or itmax has ended the run. It does not say that the result is right."""
        return self._solver.stopped or self.n_iter >= self.settings.itmax

    def __iter__(self) -> Iterator[Step]:
        return self

    def __next__(self) -> Step:
        if self.finished:
            raise StopIteration
        return self._solver.advance(1)

    def finish(self) -> SVDResult:
        """Take all the remaining steps, and return the result.

        Examples
        --------
        >>> import psvd
        >>> psvd.Run(psvd.datasets.load("iris").X, 3, itmax=2).finish().diagnosis.cause
        'steps'
        """
        while not self.finished:
            self._solver.advance(min(BATCH, self.settings.itmax - self.n_iter))
        return self.result()

    def result(self) -> SVDResult:
        """Return the decomposition as it stands, checked against X. The run can still go on.

        Examples
        --------
        >>> import psvd
        >>> run = psvd.Run(psvd.datasets.load("iris").X, 2)
        >>> step = next(run)
        >>> run.result().n_iter, run.result().converged
        (1, False)
        """
        if not self.n_iter:
            raise ValueError("The run has taken no step yet; iterate over it first, or call finish().")
        return self._solver.result()

    def __repr__(self) -> str:
        m, n = self._X.shape
        settings = self.settings
        gain = f"eta={settings.eta:g}, q={settings.q}, " if settings.method == "power" else ""
        state = "finished after" if self.finished else "unfinished after"
        return (
            f"Run of the {settings.method} method on a {m:,} × {n:,} matrix: "
            f"{state} {counted(self.n_iter, 'step')}\n"
            f"  r={settings.r}, {gain}itmax={settings.itmax}, tol={settings.tol:g}, seed={settings.seed}"
        )


def warn_if_unconverged(result: SVDResult) -> SVDResult:
    """Warn on behalf of the public function that calls this."""
    if result.diagnosis:
        warnings.warn(str(result.diagnosis), ConvergenceWarning, stacklevel=3)
    return result
