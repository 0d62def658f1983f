"""Check computed singular values against X itself: a small δ only says that W has stopped moving."""

import numpy as np

from psvd.checks import EPS, Array
from psvd.matrix import Matrix
from psvd.solvers.factors import GRAM_RESOLVES, Factors, rounding_level

ACCURACY = 1e-3  # the relative error that `converged` allows
PROBE_STEPS = 24


def assess(X: Matrix, factors: Factors) -> tuple[Array, float]:
    """Estimate each value's relative error from the residuals, and the largest value left out.

    In the bases [Q, Q⊥] and [W, W⊥], where Q spans X·W, X is [[Θ, B], [0, C]]. Θ has the best
    values that the span of W offers, B is made of the residuals, and C is what was left out.
    So the j-th singular value lies between θ_j and about the norm of [[θ_j, ‖b_j‖], [0, ‖C‖]].
    """
    d, W = factors.d, factors.W
    k = np.count_nonzero(d)
    U, XtU = factors.U[:, :k], factors.XtU[:, :k]
    resolved = k > 0 and d[k - 1] > GRAM_RESOLVES * d[0]  # then UᵀU = D⁻¹·Wᵀ·XᵀU, with no pass over U
    spread, axes = np.linalg.eigh(W[:, :k].T @ XtU / d[:k, None] if resolved else U.T @ U)
    spread = np.sqrt(np.maximum(spread, EPS))
    rotation, theta, _ = np.linalg.svd(spread[:, None] * axes.T * d[:k])
    to_Q = (axes / spread) @ rotation  # Q = U·to_Q
    B = _outside(W, XtU @ to_Q)
    left_out = _largest_left_out(X, factors, to_Q, B)

    b = np.linalg.norm(B, axis=0)
    upper = (np.hypot(theta + left_out, b) + np.hypot(theta - left_out, b)) / 2
    upper += upper - theta  # a margin, since the residuals of close values add up
    errors = np.empty(len(d))
    errors[:k] = np.maximum(np.abs(d[:k] - theta), np.abs(upper - d[:k])) / np.maximum(theta, EPS * d[0])
    errors[k:] = left_out > rounding_level(X.shape, d[0])
    return errors, left_out


def _outside(W: Array, Z: Array) -> Array:
    for _ in range(2):
        Z = Z - W @ (W.T @ Z)
    return Z


def _largest_left_out(X: Matrix, factors: Factors, to_Q: Array, B: Array) -> float:
    """Estimate ‖C‖ by Lanczos steps. Residuals alone cannot tell that a larger value was missed."""
    d, W, U = factors.d, factors.W, factors.U[:, : len(to_Q)]
    n, r = W.shape
    by_gram = X.has_gram and d[-1] > GRAM_RESOLVES * d[0]
    basis, images = np.empty((n, 0)), np.empty((n, 0))
    # A stream of its own, so that the probe cannot share the blind spots of any seed's start.
    v = np.random.default_rng(np.random.SeedSequence(0, spawn_key=(1,))).standard_normal((n, 1))
    for _ in range(min(PROBE_STEPS, n - r)):
        known, length = np.hstack([W, basis]), np.linalg.norm(v)
        v = _outside(known, v)
        if np.linalg.norm(v) <= 1e-12 * length:
            break
        v /= np.linalg.norm(v)
        basis = np.hstack([basis, v])
        if by_gram:
            v = X.gram_times(v) - B @ (B.T @ v)
        else:
            y = X.times(v)
            for _ in range(2):
                y = y - U @ (to_Q @ (to_Q.T @ (U.T @ y)))
            v = X.transposed_times(y)
        v = _outside(W, v)
        images = np.hstack([images, v])
    return float(np.sqrt(np.linalg.eigvalsh(basis.T @ images).max(initial=0)))
