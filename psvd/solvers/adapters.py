"""The two methods behind one interface: take steps, and then give a verified result."""

from dataclasses import replace

import numpy as np

from psvd.checks import Array
from psvd.matrix import Matrix
from psvd.matrix.dense import Dense
from psvd.result import Diagnosis, Step, SVDResult
from psvd.settings import Settings
from psvd.solvers import power
from psvd.solvers.diagnosis import diagnose
from psvd.solvers.factors import Factors, extract, signs
from psvd.solvers.krylov import gram, paths, triplets
from psvd.solvers.orthogonal import random_start
from psvd.solvers.verify import ACCURACY, assess


class PowerSolver:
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


class KrylovSolver:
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
