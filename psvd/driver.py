"""Validate, step a solver, stop, verify, and return the one result type."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from psvd import power
from psvd.checks import Array, check_rank
from psvd.diagnosis import diagnose
from psvd.factors import Factors, extract, signs
from psvd.matrix import Matrix, prepare
from psvd.orthogonal import orthonormalise, random_start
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
        tall = self._X.tall
        self._G = power.Gain(tall, self.settings.eta, self.settings.q)
        self.W = random_start(tall.shape[1], r, self.settings.seed)
        self._deltas: list[Array] = []

    @property
    def n_iter(self) -> int:
        return len(self._deltas)

    @property
    def finished(self) -> bool:
        met = bool(self._deltas) and self._deltas[-1].sum() <= self.settings.tol
        return bool(met or self.n_iter >= self.settings.itmax)

    def __iter__(self) -> Iterator[Step]:
        return self

    def __next__(self) -> Step:
        if self.finished:
            raise StopIteration
        self._advance(1)
        return Step(self.W.copy(), self._deltas[-1].copy())

    def _advance(self, count: int) -> None:
        count = min(count, self.settings.itmax - self.n_iter)
        self.W, deltas = power.advance(self._G, self.W, count, self.settings.tol)
        self._deltas.extend(deltas)

    def finish(self) -> SVDResult:
        """Take all the remaining steps, and return the result."""
        while not self.finished:
            self._advance(1024)
        return self.result()

    def result(self) -> SVDResult:
        if not self._deltas:
            raise ValueError("The run has taken no step yet; iterate over it first, or call finish().")
        return conclude(self._X, self.settings, self.W, np.array(self._deltas))


def conclude(X: Matrix, settings: Settings, W: Array, deltas: Array) -> SVDResult:
    """Turn a W of Algorithm 1, and the δ that led to it, into a verified result."""
    factors = extract(X.tall, W)
    errors, left_out = assess(X.tall, factors)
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
    if X.is_wide:  # X·W·D⁻¹ is only as orthogonal as W is converged, and Vt must always be
        U, V = V, orthonormalise(orthonormalise(U))
    flip = signs(V, residuals)
    U *= flip
    return SVDResult(U, factors.d * X.unit, (V * flip).T, delta, deltas, residuals, path, diagnosis)


def warn_if_unconverged(result: SVDResult) -> SVDResult:
    """Warn on behalf of the public function that calls this."""
    if result.diagnosis:
        warnings.warn(str(result.diagnosis), ConvergenceWarning, stacklevel=3)
    return result
