"""What an analyst asks of the scores: group ellipses, outliers, and how labels go with components."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from psvd.analysis.pca import PCAResult
from psvd.checks import Array
from psvd.matrix import Matrix


def ellipse(points: Array, *, of_mean: bool = False, level: float = 0.95) -> Array | None:
    """Outline where that share of a normal group's points falls, or a confidence region for its mean.

    Fewer than three points do not fix an ellipse, and give None.
    """
    m = len(points)
    if m < 3:
        return None
    if of_mean:  # Hotelling's region
        radius2 = 2 * (m - 1) / (m * (m - 2)) * special.fdtri(2, m - 2, level)
    else:
        radius2 = special.chdtri(2, 1 - level)
    centre = points.mean(axis=0)
    size = np.abs(points - centre).max() or 1.0
    variances, axes = np.linalg.eigh(np.cov((points - centre).T / size))
    angle = np.linspace(0, 2 * np.pi, 73)
    circle = np.column_stack([np.cos(angle), np.sin(angle)])
    return centre + size * (circle * np.sqrt(radius2 * np.maximum(variances, 0))) @ axes.T


@dataclass(frozen=True, eq=False)
class Outliers:
    t2: Array  # Hotelling's T²: how far out each row lies within the components
    q: Array  # the squared distance from each row to the components
    t2_limit: float
    q_limit: float

    @property
    def nbytes(self) -> int:
        return self.t2.nbytes + self.q.nbytes

    @property
    def excess(self) -> Array:
        """Each row's larger ratio to its two limits; above 1 it is flagged."""
        return np.maximum(self.t2 / (self.t2_limit or np.inf), self.q / (self.q_limit or np.inf))


def outliers(matrix: Matrix, pca: PCAResult, level: float = 0.975) -> Outliers:
    """The limits assume normal data: a beta law for T² of fitted rows, and Box's scaled χ² for Q."""
    real = pca.svd.s > 0
    m, k = matrix.shape[0], int(real.sum())
    t2 = np.sum((pca.scores[:, real] / pca.standard_deviations[real]) ** 2, axis=1)
    t2_limit = (
        (m - 1) ** 2 / m * special.betaincinv(k / 2, (m - k - 1) / 2, level) if 0 < k < m - 1 else np.inf
    )
    lengths = matrix.transposed().column_norms ** 2
    q = lengths - np.sum((pca.scores / matrix.unit) ** 2, axis=1)
    q[q <= 1e-12 * lengths] = 0  # the difference has no digits left below this
    mean, variance = q.mean(), q.var()
    q_limit = (
        variance / (2 * mean) * special.chdtri(2 * mean**2 / variance, 1 - level) if variance > 0 else np.inf
    )
    return Outliers(
        t2, q * matrix.unit * matrix.unit, float(t2_limit), float(q_limit * matrix.unit * matrix.unit)
    )


def label_strength(scores: Array, label: np.ndarray) -> Array:
    """Return each component's correlation ratio: the share of its variance that lies between the groups."""
    known = label != ""
    if not known.any():
        return np.zeros(scores.shape[1])
    centred = scores[known] - scores[known].mean(axis=0)
    centred /= np.abs(centred).max() or 1.0
    _, groups, counts = np.unique(label[known], return_inverse=True, return_counts=True)
    between = np.array([np.sum(np.bincount(groups, column) ** 2 / counts) for column in centred.T])
    total = np.sum(centred**2, axis=0)
    return between / np.where(total > 1e-24, total, np.inf)
