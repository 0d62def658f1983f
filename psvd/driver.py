"""Validate, step a solver, stop, verify, and return the one result type."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from psvd import power
from psvd.checks import Array, check_rank
from psvd.diagnosis import diagnose
from psvd.factors import Factors, extract, signs
from psvd.krylov import gram, paths, triplets
from psvd.matrix import Matrix, prepare
from psvd.matrix.dense import Dense
from psvd.orthogonal import random_start
from psvd.result import ConvergenceWarning, Diagnosis, Step, SVDResult
from psvd.settings import Settings
from psvd.verify import ACCURACY, assess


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
        solver = _PowerSolver if self.settings.method == "power" else _KrylovSolver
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


class _PowerSolver:
    def __init__(self, X: Matrix, settings: Settings) -> None:
        self.X, self.settings, self.stopped = X, settings, False
        self.G = power.Gain(X.tall, settings.eta, settings.q)
        self.W = random_start(min(X.shape), settings.r, settings.seed)
        self.deltas: list[Array] = []

    def advance(self, most: int) -> Step:
        self.W, deltas = power.advance(self.G, self.W, most, self.settings.tol)
        self.deltas.extend(deltas)
        self.stopped = bool(deltas[-1].sum() <= self.settings.tol)
        return Step(self.W.copy(), deltas[-1].copy())

    def result(self) -> SVDResult:
        return conclude(self.X, self.settings, self.W, np.array(self.deltas))


class _KrylovSolver:
    def __init__(self, X: Matrix, settings: Settings) -> None:
        self.X, self.settings, self.stopped = X, settings, False
        self.search = paths.search(X.tall, settings)
        self.deltas: list[Array] = []

    @property
    def W(self) -> Array:
        if not self.deltas:
            return random_start(min(self.X.shape), self.settings.r, self.settings.seed)
        return self.estimate.W

    def advance(self, most: int) -> Step:
        self.estimate, self.stopped = next(self.search)
        self.deltas.append(self.estimate.deltas.copy())
        return self.estimate

    def result(self) -> SVDResult:
        factors, deltas = triplets.triplets(self.X.tall, self.estimate), np.array(self.deltas)
        diagnosis = triplets.diagnose(factors.residuals.max(), len(deltas), self.stopped, self.settings)
        return assemble(self.X, factors, deltas.max(axis=1), deltas, self.estimate.path, diagnosis)


def conclude(X: Matrix, settings: Settings, W: Array, deltas: Array) -> SVDResult:
    """Turn a W of Algorithm 1, and the δ that led to it, into a verified result."""
    tall = X.tall
    # The checks need U at hand. For a lazy X they are made on a small matrix with the same S instead.
    stand_in = Dense(gram.square_root(tall), None, None, 1.0) if tall.is_lazy and tall.gram_fits else tall
    factors = extract(stand_in, W)
    errors, left_out = assess(stand_in, factors)
    if tall.is_lazy:
        factors = replace(factors, U=triplets.lazy_left_vectors(tall, factors.W, factors.d))
    diagnosis = None
    if deltas[-1].sum() > settings.tol or errors.max() > ACCURACY:
        known = np.append(factors.d, left_out)[: min(X.shape)]
        diagnosis = diagnose(known * X.unit, deltas, errors, settings)
    return assemble(X, factors, deltas.sum(axis=1), deltas, "power", diagnosis)


def assemble(
    X: Matrix, factors: Factors, delta: Array, deltas: Array, path: str, diagnosis: Diagnosis | None
) -> SVDResult:
    """Undo the transposition and the unit, and fix the signs."""
    U, V, residuals = factors.U, factors.W, factors.residuals
    if X.is_wide:
        U, V = V.copy(), factors.orthonormal_U()
    flip = signs(V, residuals)
    if (flip < 0).any():
        U *= flip
    return SVDResult(U, factors.d * X.unit, (V * flip).T, delta, deltas, residuals, path, diagnosis)


def warn_if_unconverged(result: SVDResult) -> SVDResult:
    """Warn on behalf of the public function that calls this."""
    if result.diagnosis:
        warnings.warn(str(result.diagnosis), ConvergenceWarning, stacklevel=3)
    return result
