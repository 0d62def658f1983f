"""From the Krylov method's last estimate to U, s and Vt, checked against X."""

import math

import numpy as np

from psvd.checks import Array
from psvd.estimate import Estimate, yardsticks
from psvd.factors import Factors
from psvd.matrix import Matrix
from psvd.orthogonal import orthonormalise
from psvd.result import Diagnosis
from psvd.settings import Settings

ZERO = 2e-14  # of s₁: a smaller value is rounding, and X does not define its u
ORTHOGONAL = 1e-2  # of s₁: down to here X·v/s is orthonormal as it is, to eps·(s₁/s)²


class Triplets(Factors):
    """Factors whose U is orthonormal whether or not W has converged."""

    @property
    def residuals(self) -> Array:
        return np.linalg.norm(self.XtU - self.W * self.d, axis=0) / yardsticks(self.d)


def triplets(X: Matrix, estimate: Estimate) -> Triplets:
    W = estimate.W
    s = estimate.s[: W.shape[1]]
    s = np.where(s > ZERO * s[0], s, 0)
    U = X.times(W / np.where(s > 0, s, np.inf))
    if s[-1] <= ORTHOGONAL * s[0]:
        U[:, s == 0] = np.random.default_rng(0).standard_normal((len(U), np.count_nonzero(s == 0)))
        U = orthonormalise(orthonormalise(U))
    by_gram = estimate.path == "gram" and s[-1] > 0
    return Triplets(U, s, W, X.gram_times(W) / s if by_gram else X.transposed_times(U))


def diagnose(residual: float, steps: int, complete: bool, settings: Settings) -> Diagnosis | None:
    """`complete` says that the search ended by itself, and `residual` is the largest, measured on X."""
    if not complete:
        itmax = max(200, 4 * steps)
        state = (
            f"the largest residual is still {residual:.1e}"
            if residual > settings.tol
            else "close or repeated values are still being told apart"
        )
        reason = f"Out of steps after {steps}: {state}."
        return Diagnosis("steps", reason, f"Raise itmax to {itmax}.", {"itmax": itmax})
    if residual > settings.tol:
        tol = 10.0 ** math.ceil(math.log10(residual) + 0.5)
        reason = f"tol={settings.tol:g} is below what rounding allows: the residuals stop at {residual:.1e}."
        return Diagnosis("tol", reason, f"Raise tol to {tol:g}.", {"tol": tol})
    return None
