"""From the Krylov method's last estimate to U, s and Vt, checked against X."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from psvd.checks import EPS, Array
from psvd.matrix import Matrix
from psvd.matrix.base import blocks, ignore
from psvd.result import Diagnosis
from psvd.settings import Settings
from psvd.solvers.factors import Factors, signs
from psvd.solvers.krylov.estimate import Estimate, residual_scales
from psvd.solvers.krylov.stopping import ROUNDING

SKEW = 1e-11  # how far from orthonormal U may be left
WELL_CONDITIONED = 1e-2  # the least ratio of the eigenvalues of UᵀU at which one pass is enough
SHIFT = 1e-12  # of the largest of them: added so that the Cholesky factor exists
MAX_PASSES = 6


class Triplets(Factors):
    """Factors whose U is orthonormal whether or not W has converged."""

    @cached_property
    def residuals(self) -> Array:
        vectors = self.XtU - self.W * self.d
        return np.sqrt(np.einsum("ij,ij->j", vectors, vectors)) / residual_scales(self.d)

    def orthonormal_U(self) -> Array:
        return np.asarray(self.U)


def triplets(X: Matrix, estimate: Estimate) -> Triplets:
    """Form U = X·W·D⁻¹, and Xᵀ·U for the residuals. Only the path "gram" takes that from S."""
    W, s = estimate.form_W(), estimate.values
    W *= signs(W, estimate.deltas)  # now, which spares a pass over U later
    scaled = W / np.where(s > 0, s, np.inf)
    XtU = X.gram_times(scaled) if estimate.path == "gram" and s[-1] > 0 else None
    if X.is_lazy:
        U = lazy_left_vectors(X, W, s)
    else:
        if XtU is None:
            U, XtU = X.times_and_back(scaled)
        else:
            U = X.times(scaled)
        # Xᵀ magnifies a skew by s₁/s, so on the paths for deep values even a slight one must go.
        if not estimate.by_squares or s[-1] == 0 or _skew(U) > SKEW:
            U[:, s == 0] = np.random.default_rng(0).standard_normal((len(U), np.count_nonzero(s == 0)))
            U = _cholesky_qr(U, lambda U: U.T @ U, _multiply_in_place)
            XtU = None
    return Triplets(U, s, W, X.transposed_times(U) if XtU is None else XtU)


def lazy_left_vectors(X: Any, W: Array, s: Array) -> Any:
    """Return an orthonormal U as a Dask array. It takes no pass over X unless the values lie far apart."""
    U = X.lazy_times(W / np.where(s > 0, s, np.inf))
    if s[-1] == 0:
        U = U.with_noise_in(s == 0)
    may_be_skew = 100 * EPS * s[0] ** 2 >= SKEW * s[-1] ** 2  # S leaves a skew of a few eps·(s₁/s)²
    if may_be_skew:
        U = _cholesky_qr(U, lambda U: U.form_gram(ignore), lambda U, M: U.lazy_times(M))
    return U.values


def _skew(U: Array) -> float:
    """Probe UᵀU − I with random signs, which costs 1/r of forming it."""
    z = np.random.default_rng(0).choice([-1.0, 1.0], U.shape[1])
    Uz = np.einsum("ij,j->i", U, z)  # waking BLAS's threads could take longer than these two products
    return float(np.abs(np.einsum("ij,i->j", U, Uz) - z).max())


def _cholesky_qr(U: Any, gram: Callable[[Any], Array], multiply: Callable[[Any, Array], Any]) -> Any:
    """Gram–Schmidt by Cholesky, U ← U·R⁻¹ with RᵀR = UᵀU, which needs only sums over rows.

    The rounding in X·w is eps·s₁ whatever s is, so it is the later columns that need the mending.
    """
    for _ in range(MAX_PASSES):
        C = gram(U)
        lengths = np.sqrt(np.diag(C))
        C = C / lengths / lengths[:, None]
        eigenvalues = np.linalg.eigvalsh(C)
        is_last_pass = (
            eigenvalues[0] > WELL_CONDITIONED * eigenvalues[-1]
        )  # one pass leaves eps times the condition of C
        # Far from orthogonal, C may be singular to rounding; the next pass makes up for the shift.
        R = (
            np.linalg.cholesky(C if is_last_pass else C + SHIFT * eigenvalues[-1] * np.eye(len(C))).T
            * lengths
        )
        U = multiply(U, np.linalg.inv(R))
        if is_last_pass:
            break
    return U


def _multiply_in_place(U: Array, M: Array) -> Array:
    for rows in blocks(U.shape):
        U[rows] = U[rows] @ M
    return U


def diagnose(found: Triplets, steps: int, complete: bool, settings: Settings) -> Diagnosis | None:
    """Say why the run fell short, if it did. `complete` says that the search ended by itself."""
    residual = found.residuals.max()
    if not complete:
        itmax = max(Settings.itmax, 4 * steps)
        state = (
            f"the largest residual is still {residual:.1e}"
            if residual > settings.tol
            else "close or repeated values are still being told apart"
        )
        reason = f"Out of steps at itmax={steps}: {state}."
        reachable = 10 * ROUNDING * found.d[0] / residual_scales(found.d)[-1]
        if settings.tol >= min(reachable, Settings.tol):
            return Diagnosis("steps", reason, f"Raise itmax to {itmax}.", {"itmax": itmax})
        remedy = {"itmax": itmax, "tol": Settings.tol}  # or else the next run would fail for its tol
        return Diagnosis("steps", reason, f"Raise itmax to {itmax}, and tol to {Settings.tol:g}.", remedy)
    if residual > settings.tol:
        tol = 10.0 ** math.ceil(math.log10(residual) + 0.5)
        reason = f"tol={settings.tol:g} is below what rounding allows: the residuals stop at {residual:.1e}."
        return Diagnosis("tol", reason, f"Raise tol to {tol:g}.", {"tol": tol})
    return None
