"""From the last W to U, s and Vt: d_j = ‖X·w_j‖ and U = X·W·D⁻¹, made safe for d_j = 0."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from psvd.checks import EPS, Array
from psvd.matrix import Matrix
from psvd.matrix.base import blocks
from psvd.solvers.orthogonal import orthonormalise

GRAM_RESOLVES = 1e-5  # S holds squares, so below this share of d₁ its rounding hides a value's digits
LEAK = 0.01  # the most that a nearly null vector holds of the others
SETTLED = 1e-3  # the residual up to which a vector's entries are known well enough to tie


@dataclass(frozen=True, eq=False)
class Factors:
    """X·W = U·diag(d) for a tall X, with d descending and in the matrix's unit."""

    U: Any  # a Dask array if X is one
    d: Array
    W: Array
    XtU: Array  # Xᵀ·U, which equals W·diag(d) if the factors are right

    @property
    def residuals(self) -> Array:
        """Relative to each value, or for a zero value to the largest."""
        size = np.where(self.d > 0, self.d, self.d[0] or 1.0)
        return np.linalg.norm(self.XtU - self.W * self.d, axis=0) / size

    def orthonormal_U(self) -> Array:
        """X·W·D⁻¹ is only as orthogonal as W is converged."""
        return orthonormalise(orthonormalise(np.asarray(self.U)))


def rounding_level(shape: tuple[int, int], largest: float) -> float:
    """Return the size up to which a singular value is zero to rounding."""
    return 8 * np.sqrt(max(shape)) * EPS * largest


def extract(X: Matrix, W: Array) -> Factors:
    """Return the factors of a tall X that go with W."""
    factors = _project(X, orthonormalise(W.copy()))
    cleaned = _clean_null_vectors(X, factors)
    if cleaned is None:
        return factors
    better = _project(X, cleaned)
    last = np.count_nonzero(factors.d) - 1
    return better if better.d[last] < LEAK * factors.d[last] else factors


def _project(X: Matrix, W: Array) -> Factors:
    U = X.times(W)
    d = np.sqrt(np.einsum("ij,ij->j", U, U))
    d[d <= rounding_level(X.shape, d.max()) + X.centring_noise(W)] = 0
    U /= np.where(d > 0, d, 1)
    order = np.argsort(-d, kind="stable")
    d, W = d[order], W[:, order]
    moved = np.flatnonzero(order != np.arange(len(d)))
    for rows in blocks(U.shape):  # in place, since U may be the largest array there is
        U[rows, moved] = U[rows, order[moved]]
    rank = int(np.count_nonzero(d))
    if rank < len(d):
        U[:, rank:] = _complete(U[:, :rank], len(d) - rank)
    resolved = np.count_nonzero(d > GRAM_RESOLVES * d[0]) if X.has_gram else 0
    XtU = np.empty_like(W)
    if resolved:
        XtU[:, :resolved] = X.gram_times(W[:, :resolved]) / d[:resolved]
    if resolved < len(d):
        XtU[:, resolved:] = X.transposed_times(U[:, resolved:])
    return Factors(U, d, W, XtU)


def _complete(U: Array, count: int) -> Array:
    """Return unit vectors orthogonal to U and each other: X does not define them where d_j = 0."""
    extra = np.random.default_rng(0).standard_normal((len(U), count))
    inverse = np.linalg.pinv(U.T @ U, hermitian=True)
    for _ in range(2):
        extra = orthonormalise(extra - U @ (inverse @ (U.T @ extra)))
    return extra


def _clean_null_vectors(X: Matrix, factors: Factors) -> Array | None:
    """Return W with its nearly null columns made exactly null, or None if it has none.

    When the loop stops, a null vector still holds about √tol of its neighbours, so ‖X·w‖ is small
    but not zero. Its u then repeats the earlier ones, which says how much of them to take out.
    """
    U, d, W = factors.U, factors.d, factors.W
    sound = np.flatnonzero((factors.residuals < 1) & (d > 0))
    k = sound.max(initial=-1) + 1  # the columns from k on are the suspects
    if not 0 < k < np.count_nonzero(d):
        return None
    overlaps = U[:, :k].T @ U
    leak = np.linalg.lstsq(overlaps[:, :k], overlaps[:, k:] * d[k:])[0] / d[:k, None]
    if np.abs(leak).max() > LEAK:
        return None
    null_first = orthonormalise(np.hstack([W[:, k:] - W[:, :k] @ leak, W[:, :k]]))
    return np.roll(null_first, k, axis=1)


def signs(V: Array, residuals: Array) -> Array:
    """Return ±1 for each column so that its largest entry is positive, as scikit-learn does.

    Of entries that tie within the solver's error, the first decides. Otherwise (1, −1)/√2 would
    flip from one seed to the next.
    """
    size = np.abs(V)
    error = np.clip(20 * residuals, 1e-10, SETTLED)  # of an entry: its residual over a gap of 5%
    tie = np.where(residuals < SETTLED, error, 0)
    leading = np.argmax(size >= (1 - tie) * size.max(axis=0), axis=0)
    return np.where(V[leading, np.arange(V.shape[1])] < 0, -1.0, 1.0)
