"""The public ways to run a solver: `svd` for the answer, and `Run` to watch each step."""

import warnings
from collections.abc import Iterator
from typing import Any

from psvd.checks import Array, check_rank
from psvd.matrix import prepare
from psvd.result import ConvergenceWarning, Step, SVDResult
from psvd.settings import Settings
from psvd.solvers.adapters import KrylovSolver, PowerSolver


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

    The power method repeats W ← GramSchmidt((I + eta·(XᵀX)^q)·W) from a random start drawn with
    `seed`, until δ = ‖W_new − W_old‖² ≤ `tol` or `itmax` steps are taken. The values are then
    checked against X. If either test fails, the best estimate comes back with `converged` false,
    and a `ConvergenceWarning` names the cause and the setting to change.

    `method="krylov"` keeps every iterate and extracts from their span, until each relative residual
    is within `tol`. It is as accurate as LAPACK, and ignores `eta` and `q`.

    X may be an array of any real type, a DataFrame, a memory map, a SciPy sparse matrix or a Dask
    array. For a tall Dask array, U comes back lazy.
    """
    run = Run(X, r, method=method, eta=eta, q=q, itmax=itmax, tol=tol, seed=seed)
    return warn_if_unconverged(run.finish())


class Run:
    """A run to step through. It takes the arguments of `svd`.

    Iterating yields a `Step` at a time until the stop rule or itmax ends the run. `result()`
    gives the decomposition as it stands, and leaves it to the caller to look at `converged`.
    """

    def __init__(self, X: Any, r: int = 2, **options: Any) -> None:
        self.settings = Settings(r, **options)
        self._X = prepare(X)
        check_rank(r, self._X.shape)
        solver = PowerSolver if self.settings.method == "power" else KrylovSolver
        self._solver = solver(self._X, self.settings)

    @property
    def W(self) -> Array:
        """The current estimate, or before the first step a random one."""
        return self._solver.W

    @property
    def n_iter(self) -> int:
        return len(self._solver.deltas)

    @property
    def finished(self) -> bool:
        return self._solver.stopped or self.n_iter >= self.settings.itmax

    def __iter__(self) -> Iterator[Step]:
        return self

    def __next__(self) -> Step:
        if self.finished:
            raise StopIteration
        return self._solver.advance(1)

    def finish(self) -> SVDResult:
        """Take all the remaining steps, and return the result."""
        while not self.finished:
            self._solver.advance(min(1024, self.settings.itmax - self.n_iter))
        return self.result()

    def result(self) -> SVDResult:
        if not self.n_iter:
            raise ValueError("The run has taken no step yet; iterate over it first, or call finish().")
        return self._solver.result()


def warn_if_unconverged(result: SVDResult) -> SVDResult:
    """Warn on behalf of the public function that calls this."""
    if result.diagnosis:
        warnings.warn(str(result.diagnosis), ConvergenceWarning, stacklevel=3)
    return result
