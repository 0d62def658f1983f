"""The two methods behind one interface: take steps, and then give a verified result."""

from dataclasses import replace
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from psvd.checks import Array
from psvd.matrix import Matrix
from psvd.matrix.dense import Dense
from psvd.result import Diagnosis, Step, SVDResult
from psvd.settings import Settings
from psvd.solvers import power, scaling, verify
from psvd.solvers.accuracy import RESOLUTION, Errors
from psvd.solvers.diagnosis import diagnose
from psvd.solvers.factors import Factors, extract, signs
from psvd.solvers.krylov import gram, paths, triplets
from psvd.solvers.krylov.estimate import ZERO
from psvd.solvers.orthogonal import random_start

TRIAL_WORK = 1e8  # multiplications, or some tens of milliseconds: a remedy this quick to try is tried
STEP_OVERHEAD = 4e5  # the Python around a step that is not compiled, in the same measure


class PowerSolver:
    """Algorithm 1. The steps themselves are in power.py."""

    def __init__(self, X: Matrix, settings: Settings) -> None:
        self.X = X
        self.settings = settings
        self.G = power.Gain(X.tall, settings.eta, settings.q)
        self.W = random_start(min(X.shape), settings.r, settings.seed)
        self.deltas: list[Array] = []
        self.stopped = False

    def advance(self, most: int) -> Step:
        self.W, deltas = power.advance(self.G, self.W, most, self.settings.tol)
        self.deltas.extend(deltas)
        step = Step(self.W.copy(), deltas[-1].copy())
        self.stopped = power.stop_rule_met(step.delta, self.settings.tol)
        return step

    def result(self) -> SVDResult:
        return conclude(self.X, self.settings, self.W, np.array(self.deltas))


class KrylovSolver:
    """The Krylov method. Its steps are in krylov/, and come one at a time."""

    def __init__(self, X: Matrix, settings: Settings) -> None:
        self.X = X
        self.settings = settings
        self.search = paths.search(X.tall, settings)
        self.deltas: list[Array] = []
        self.stopped = False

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
        factors = triplets.triplets(self.X.tall, self.estimate)
        deltas = np.array(self.deltas)
        diagnosis = triplets.diagnose(factors, len(deltas), self.stopped, self.settings)
        result = assemble(self.X, factors, deltas.max(axis=1), deltas, self.estimate.path, diagnosis)
        return _with_evidence(self.X, result, self.estimate.errors(), self.settings)


def conclude(X: Matrix, settings: Settings, W: Array, deltas: Array) -> SVDResult:
    """Turn a W of Algorithm 1, and the δ that led to it, into a verified result."""
    result, errors = _examine(X, W, deltas)
    result = _with_evidence(X, result, errors, settings)
    if result.diagnosis or (power.stop_rule_met(result.delta[-1], settings.tol) and errors.are_small):
        return result
    s = verify.probe(_checked_on(X), settings.r).s
    zero = ZERO if _is_graded(X, settings.r) else RESOLUTION
    s = np.where(s > zero * s[0], s, 0) * X.unit
    worst = np.arange(settings.r) == errors.worst
    return replace(result, diagnosis=diagnose(s, deltas, worst, settings, partial(_trial, X)))


def is_accurate(X: Matrix, W: Array) -> bool:
    """Whether a W of Algorithm 1 passes the check against X. It is `conclude` without the diagnosis."""
    return _examine(X, W, np.zeros((1, W.shape[1])))[1].are_small


def _examine(X: Matrix, W: Array, deltas: Array) -> tuple[SVDResult, Errors]:
    factors = extract(_checked_on(X), W)
    whole = factors
    if X.tall.is_lazy:
        whole = replace(factors, U=triplets.lazy_left_vectors(X.tall, factors.W, factors.d))
    result = assemble(X, whole, deltas.sum(axis=1), deltas, "power", None)
    noise = X.centring_noise(result.Vt.T)
    is_graded = _is_graded(X, W.shape[1])
    return result, verify.measure(
        _checked_on(X), factors, is_wide=X.is_wide, is_graded=is_graded, noise=noise
    )


def _is_graded(X: Matrix, r: int) -> bool:
    """Whether some of the first r values are tiny because of their columns' units."""
    s = verify.probe(_checked_on(X), r).s
    return bool(s[r - 1] < scaling.DWARFED * s[0]) and scaling.has_dwarfed_columns(X)


_stand_ins: WeakKeyDictionary[Matrix, Matrix] = WeakKeyDictionary()


def _checked_on(X: Matrix) -> Matrix:
    """The check needs U at hand. For a lazy X, it is made on a small matrix with the same S instead."""
    if not (X.tall.is_lazy and X.tall.gram_fits):
        return X.tall
    if X not in _stand_ins:
        _stand_ins[X] = Dense(gram.square_root(X.tall), None, None, 1.0)
    return _stand_ins[X]


def _trial(X: Matrix, settings: Settings) -> bool:
    """Run Algorithm 1 and say whether it converges. A run that would take long counts as failed."""
    m, n = X.tall.shape
    r = settings.r
    step = n * r * (n + 2 * r) + (0 if power.is_compiled_for(n) else STEP_OVERHEAD)
    if X.is_lazy or settings.itmax * step + m * n * r + settings.q * n**3 > TRIAL_WORK:
        return False
    solver = PowerSolver(X, settings)
    solver.advance(settings.itmax)
    return solver.stopped and is_accurate(X, solver.W)


def assemble(
    X: Matrix, factors: Factors, delta: Array, deltas: Array, path: str, diagnosis: Diagnosis | None
) -> SVDResult:
    """Undo the transposition and the unit, fix the signs, and zero the values that centring left."""
    U: Any = factors.U
    V, d, residuals = factors.W, factors.d, factors.residuals
    if X.is_wide:
        U, V = V.copy(), factors.orthonormal_U()
    flip = signs(V, residuals)
    if (flip < 0).any():
        U *= flip
    is_noise = (d > 0) & (d <= X.centring_noise(V))
    if is_noise.any():
        last_real = np.flatnonzero((d > 0) & ~is_noise).max(initial=-1)
        is_noise[: last_real + 1] = False  # the values must stay in order
        residuals = np.where(is_noise, residuals * d / d[0], residuals)
        d = np.where(is_noise, 0, d)
    return SVDResult(U, d * X.unit, (V * flip).T, delta, deltas, residuals, path, diagnosis)


def _with_evidence(X: Matrix, result: SVDResult, errors: Errors, settings: Settings) -> SVDResult:
    """Attach the errors and the settings. A value that a huge column has drowned is wholly wrong."""
    if drowned := scaling.diagnose(X, result.s):
        is_lost = result.s == 0
        errors = Errors(np.where(is_lost, 1.0, errors.values), np.where(is_lost, 90.0, errors.vectors))
        result = replace(result, diagnosis=drowned)
    return replace(result, value_errors=errors.values, vector_errors=errors.vectors, settings=settings)
