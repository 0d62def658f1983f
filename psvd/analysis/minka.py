"""Choose the number of components by Minka's evidence, which scikit-learn calls "mle".

T. P. Minka (2000), "Automatic choice of dimensionality for PCA", Advances in Neural Information
Processing Systems 13, 598–604. The evidence is his Laplace approximation.
"""

import math

import numpy as np

from psvd.checks import EPS, Array


def most_likely_rank(variances: Array, m: int) -> int:
    """Return the k, from 1 to n − 1, for which k components and even noise best explain m rows.

    `variances` has those of all n components, largest first.
    """
    n = len(variances)
    rank = int(np.count_nonzero(variances))
    if rank < n or n == 1:  # with no noise left to explain, the evidence for the true rank is infinite
        return max(rank, 1)
    return int(np.argmax(log_evidence(variances / variances[0], m))) + 1


def log_evidence(variances: Array, m: int) -> Array:
    """Return ln p(data | k) for k = 1, …, n − 1. No variance may be zero."""
    n = len(variances)
    k = np.arange(1, n)
    noise = np.cumsum(variances[::-1])[::-1][1:] / (n - k)  # the mean of the variances after number k
    likelihood = -m / 2 * (np.cumsum(np.log(variances[:-1])) + (n - k) * np.log(noise))
    # The prior on the k directions is uniform, so its density is 1 over the area that they range over.
    halves = (n - k + 1) / 2
    prior = np.cumsum([math.lgamma(half) - half * math.log(math.pi) - math.log(2) for half in halves])
    angles = n * k - k * (k + 1) / 2  # the free parameters of k orthonormal directions
    width = (angles + k) / 2 * math.log(2 * math.pi / m) - _log_curvature(variances, noise) / 2
    return likelihood + prior + width


def _log_curvature(variances: Array, noise: Array) -> Array:
    """Return, for each k, the sum over i ≤ k and j > i of ln[(λ_i − λ_j)·(1/λ'_j − 1/λ_i)].

    λ'_j is λ_j up to k, and the noise after it. This is the log-determinant of the Hessian over m.
    """
    n = len(variances)
    sums = np.empty(n - 1)
    settled = 0.0  # the terms without the noise, which stay the same for every later k
    for last in range(n - 1):
        kept, value = variances[: last + 1], variances[last]
        settled += _log_gaps(value, variances[last + 1 :]) + _log_gaps(1 / value, 1 / kept[:-1])
        sums[last] = settled + (n - last - 1) * _log_gaps(1 / noise[last], 1 / kept)
    return sums


def _log_gaps(larger: float, smaller: Array) -> float:
    """Add up the logarithms of the differences. Equal numbers count as one rounding apart."""
    return float(np.log(np.maximum(larger - smaller, EPS * larger)).sum())
