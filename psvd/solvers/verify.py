"""Check a result of Algorithm 1 against X itself: a small δ only says that W has stopped moving.

The residual of w cannot tell that a larger value was missed, nor how wide the gap to the next is.
So the check asks the Krylov method, which shares neither its start nor G with Algorithm 1, for the
top of the spectrum, and measures each w against the vectors that it finds.
"""

from itertools import islice
from weakref import WeakKeyDictionary

import numpy as np

from psvd.checks import Array
from psvd.matrix import Matrix
from psvd.result import ACCURACY
from psvd.settings import Settings
from psvd.solvers import accuracy
from psvd.solvers.accuracy import RESOLUTION, Errors
from psvd.solvers.factors import Factors, rounding_level
from psvd.solvers.krylov import paths
from psvd.solvers.krylov.estimate import ZERO, Estimate
from psvd.solvers.orthogonal import orthonormalise

__all__ = ["ACCURACY", "assess", "measure", "probe"]

PROBE_STEPS = 60  # of the Krylov method; if it needs more, its own errors are added to the estimates
PROBE_TOL = 1e-7
PROBE_SEED = 2**40  # not one that a user picks, so the probe does not share the blind spots of their start


class Probe:
    """The top of the spectrum of X: every value that the Krylov method saw, and the first vectors."""

    def __init__(self, estimate: Estimate) -> None:
        self.s = estimate.s
        self.V = estimate.form_W()
        self.is_whole = estimate.is_whole
        self.errors = estimate.errors()


_latest_probe: WeakKeyDictionary[Matrix, Probe] = WeakKeyDictionary()


def probe(X: Matrix, r: int) -> Probe:
    """Probe a tall X. The answer is kept, since tuning checks many runs on one matrix."""
    found = _latest_probe.get(X)
    if found is None or found.V.shape[1] != r:
        search = paths.search(X, Settings(r, "krylov", tol=PROBE_TOL, seed=PROBE_SEED))
        for estimate, is_answer in islice(search, PROBE_STEPS):  # noqa: B007 (the last one is used)
            if is_answer:
                break
        found = _latest_probe[X] = Probe(estimate)
    return found


def measure(
    X: Matrix, factors: Factors, *, is_wide: bool = False, is_graded: bool = False, noise: float | Array = 0.0
) -> Errors:
    """Estimate the errors of the factors of a tall X.

    `is_wide` says that X is the transpose of the user's matrix, whose V is then U made orthonormal.
    `is_graded` says that its columns differ hugely in size, so a tiny value is no mere rounding.
    `noise` is the size of each value that centring alone could have left.
    """
    d, truth = factors.d, probe(X, len(factors.d))
    s = truth.s[: len(d)]
    rounding = max(rounding_level(X.shape, s[0]), RESOLUTION * s[0]) + noise
    if is_graded:
        rounding = np.where(s > ZERO * s[0] + noise, 0, rounding)
    values = accuracy.relative_errors(np.abs(d - s) + truth.errors.values * s / 2, s, rounding)
    angles = (
        accuracy.degrees(_sines(factors, truth, is_wide, 0 if is_graded else RESOLUTION))
        + truth.errors.vectors
    )
    both_zero = np.maximum(d, s) <= rounding  # then any null vector is right
    return Errors(values, np.where(both_zero, 0, np.minimum(angles, 90)))


def assess(X: Matrix, factors: Factors) -> tuple[Array, float]:
    """Return each value's relative error, and the largest value left out."""
    r = len(factors.d)
    return measure(X, factors).values, float(probe(X, r).s[r:].max(initial=0))


def _sines(factors: Factors, truth: Probe, is_wide: bool, resolution: float) -> Array:
    """Return the sine of each component's angle to its true subspace: that of w or of u, the larger."""
    r, s = len(factors.d), truth.s
    known = truth.V.T @ factors.W
    rest = factors.W - truth.V @ known
    # Column j has w_j in the true basis: its share of each known vector, then the length of its rest.
    w = np.vstack([known, np.diag(np.linalg.norm(rest, axis=0))])
    is_wrong = np.vstack(
        [~accuracy.same_cluster(s, r, resolution)[:r], np.diag(_wrong_share(factors, truth, rest))]
    )
    # u is X·w, which multiplies each share by its singular value.
    u = w * np.append(s[:r], np.full(r, s[r:].max(initial=0)))[:, None] / (s[0] or 1.0)
    u = orthonormalise(u) if is_wide else u / np.maximum(np.linalg.norm(u, axis=0), np.finfo(float).tiny)
    return np.sqrt(np.maximum(np.sum(is_wrong * w**2, axis=0), np.sum(is_wrong * u**2, axis=0)))


def _wrong_share(factors: Factors, truth: Probe, rest: Array) -> Array:
    """Return how much of each squared rest lies outside the cluster of its value.

    That is all of it, unless the cluster may go on beyond r. Then the sin θ theorem (Davis and Kahan,
    1970) bounds it by the residual over the gap.
    """
    r, s = len(factors.d), truth.s
    together = accuracy.same_cluster(s, r)
    goes_on = together[r:].any(axis=0)
    if not truth.is_whole:  # the probe stops looking for copies of the last value once it has enough
        goes_on |= together[r - 1] & (together.sum(axis=0) > 1)
    if not goes_on.any():
        return np.ones(r)
    residuals = factors.XtU * factors.d - rest * s[:r] ** 2  # S·w − λ·rest
    residuals -= truth.V @ (truth.V.T @ residuals)
    gaps = np.minimum(accuracy.cluster_gaps(s, r), s[0])
    lengths = gaps * (2 * s[:r] - np.minimum(gaps, s[:r])) * np.linalg.norm(rest, axis=0)  # gaps in λ
    bound = np.linalg.norm(residuals, axis=0) / np.where(lengths > 0, lengths, np.inf)
    return np.where(goes_on, np.minimum(bound, 1) ** 2, 1.0)
