"""What an analyst asks of the scores: group ellipses, outliers, and how labels go with components."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from psvd.analysis.pca import PCAResult
from psvd.checks import Array
from psvd.matrix import Matrix, to_dense

OUTLINE_POINTS = 73  # one for every 5°
CANCELLED = 1e-12  # a difference of squares has no digits left below this share of them
NO_SPREAD = 1e-24  # a sum of squares this small, beside entries of 1, is rounding
NOTABLE_SHARE = 0.15  # a variable is named as a reason if it makes this much of a row's T² or Q
MOST_REASONS = 3


def ellipse(points: Array, *, of_mean: bool = False, level: float = 0.95) -> Array | None:
    """Outline where a share of a normal group's points falls, or a confidence region for its mean.

    Parameters
    ----------
    points : array of shape (m, 2)
    of_mean : bool
        Give Hotelling's region for the mean, from the F distribution. Otherwise the squared radius is a
        quantile of χ² with 2 degrees of freedom.
    level : float
        The share of the points, or the confidence.

    Returns
    -------
    array of shape (73, 2), or None
        The outline. Fewer than three points do not fix an ellipse, and give None.

    Examples
    --------
    >>> square = np.array([[1.0, 1], [1, -1], [-1, 1], [-1, -1]])
    >>> round(float(ellipse(square).max()), 2)  # √(5.99 · 4/3)
    2.83
    """
    m = len(points)
    if m < 3:
        return None
    if of_mean:
        squared_radius = 2 * (m - 1) / (m * (m - 2)) * special.fdtri(2, m - 2, level)
    else:
        squared_radius = special.chdtri(2, 1 - level)
    centre = points.mean(axis=0)
    size = np.abs(points - centre).max() or 1.0  # taken out, so that the squares cannot overflow
    variances, directions = np.linalg.eigh(np.cov((points - centre).T / size))
    half_axes = size * np.sqrt(squared_radius * np.maximum(variances, 0))
    angle = np.linspace(0, 2 * np.pi, OUTLINE_POINTS)
    circle = np.column_stack([np.cos(angle), np.sin(angle)])
    return centre + (circle * half_axes) @ directions.T


@dataclass(frozen=True, eq=False)
class Outliers:
    """Two distances for each row, and the limit of each."""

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

    @property
    def flagged(self) -> np.ndarray:
        """The positions of the rows that are beyond a limit, the furthest first."""
        excess = self.excess
        return np.argsort(-excess, kind="stable")[: np.count_nonzero(excess > 1)]


def outliers(matrix: Matrix, pca: PCAResult, level: float = 0.975) -> Outliers:
    """Measure how far each fitted row lies within the components (T²) and from them (Q).

    Parameters
    ----------
    matrix : Matrix
        The prepared matrix that `pca` was fitted to.
    pca : PCAResult
    level : float
        The share of normal data that stays within each limit.

    Returns
    -------
    Outliers

    Notes
    -----
    The limit of T² is from the beta distribution, which is exact for rows that took part in the fit
    (Tracy, Young and Mason, 1992). That of Q is from a scaled χ² with the mean and variance of the
    observed Q (Box, 1954; Nomikos and MacGregor, 1995).

    Examples
    --------
    >>> import psvd
    >>> X = psvd.datasets.load("iris").X
    >>> found = outliers(psvd.prepare(X, center=True), psvd.pca(X, 2))
    >>> round(float(found.t2.sum()))  # always r·(m − 1)
    298
    """
    m = matrix.shape[0]
    k = int(np.count_nonzero(pca.svd.s > 0))
    t2_limit = np.inf
    if 0 < k < m - 1:
        t2_limit = (m - 1) ** 2 / m * special.betaincinv(k / 2, (m - k - 1) / 2, level)

    q = _residual_squares(matrix.transposed().column_norms ** 2, pca.scores / matrix.unit)
    q_limit = np.inf
    if q.var() > 0:
        factor = q.var() / (2 * q.mean())
        degrees_of_freedom = 2 * q.mean() ** 2 / q.var()
        q_limit = factor * special.chdtri(degrees_of_freedom, 1 - level)
    unit = matrix.unit
    return Outliers(_t2(pca, pca.scores), q * unit * unit, float(t2_limit), float(q_limit * unit * unit))


def _t2(pca: PCAResult, scores: Array) -> Array:
    real = pca.svd.s > 0
    return np.sum((scores[:, real] / pca.standard_deviations[real]) ** 2, axis=1)


def _residual_squares(squared_lengths: Array, scores: Array) -> Array:
    q = squared_lengths - np.sum(scores**2, axis=1)
    return np.where(q <= CANCELLED * squared_lengths, 0, q)


def prepared(pca: PCAResult, rows: Any, columns: slice | np.ndarray = slice(None)) -> Array:
    """Return some rows of data, centred and scaled as the fitted rows were."""
    values = to_dense(rows[:, columns]).astype(float)
    if pca.mean is not None:
        values -= pca.mean[columns]
    return values if pca.scale is None else values / pca.scale[columns]


def distances_of(pca: PCAResult, rows: Any, fitted: Outliers) -> Outliers:
    """Return T² and Q for rows that had no part in the fit, with the limits of those that had."""
    values = prepared(pca, rows)
    scores = values @ pca.components.T
    return replace(fitted, t2=_t2(pca, scores), q=_residual_squares(np.sum(values**2, axis=1), scores))


def contributions_to_distances(pca: PCAResult, rows: Any) -> tuple[Array, Array]:
    """Split each row's T² and Q among the variables.

    Parameters
    ----------
    pca : PCAResult
    rows : array or sparse matrix of shape (k, n)
        Rows in the units of the fitted data.

    Returns
    -------
    to_t2 : array of shape (k, n)
        Each row sums to its T². An entry is negative where a variable pulls the row inwards.
    residuals : array of shape (k, n)
        The squares of each row sum to its Q.

    References
    ----------
    Westerhuis, Gurden and Smilde (2000), Generalized contribution plots in multivariate statistical
    process monitoring.

    Examples
    --------
    >>> import psvd
    >>> X = psvd.datasets.load("iris").X
    >>> to_t2, residuals = contributions_to_distances(psvd.pca(X, 2), X)
    >>> round(float(to_t2.sum()))
    298
    """
    values = prepared(pca, rows)
    scores = values @ pca.components.T
    deviations = np.where(pca.svd.s > 0, pca.standard_deviations, np.inf)
    to_t2 = values * ((scores / deviations / deviations) @ pca.components)
    return to_t2, values - scores @ pca.components


def reasons(pca: PCAResult, X: Any, columns: list[str], found: Outliers, rows: np.ndarray) -> list[str]:
    """Say for each of these rows of X which variables put it beyond a limit, or nearest to one."""
    values = prepared(pca, X[rows])
    to_t2, residuals = contributions_to_distances(pca, X[rows])
    sentences = []
    for k, row in enumerate(rows):
        within = found.t2[row] / (found.t2_limit or np.inf)
        away = found.q[row] / (found.q_limit or np.inf)
        parts = []
        if within > 1 or within >= away:
            parts.append(f"Extreme (T²): {_largest(to_t2[k], values[k], columns)}.")
        if away > 1 or away > within:
            parts.append(
                f"Badly described (Q): {_largest(residuals[k] ** 2, residuals[k], columns)} for such a row."
            )
        sentences.append(" ".join(parts))
    return sentences


def _largest(contributions: Array, signs: Array, columns: list[str]) -> str:
    shares = np.maximum(contributions, 0)
    shares /= shares.sum() or 1.0
    largest = np.argsort(-shares, kind="stable")[:MOST_REASONS]
    notable = [j for j in largest if shares[j] >= NOTABLE_SHARE]
    named = [f"{columns[j]} {'high' if signs[j] > 0 else 'low'}" for j in notable or largest]
    return ", ".join(named) if notable else f"many variables, most of all {', '.join(named)}"


def label_strength(scores: Array, label: np.ndarray) -> Array:
    """Return each component's correlation ratio η²: the share of its variance that lies between the groups.

    Parameters
    ----------
    scores : array of shape (m, r)
    label : array of m strings
        Rows whose label is empty are ignored.

    Examples
    --------
    >>> label_strength(np.array([[0.0, 1], [0, -1], [2, 1], [2, -1]]), np.array(list("aabb")))
    array([1., 0.])
    """
    known = label != ""
    if not known.any():
        return np.zeros(scores.shape[1])
    centred = scores[known] - scores[known].mean(axis=0)
    centred /= np.abs(centred).max() or 1.0
    _, groups, counts = np.unique(label[known], return_inverse=True, return_counts=True)
    between = np.array([np.sum(np.bincount(groups, column) ** 2 / counts) for column in centred.T])
    total = np.sum(centred**2, axis=0)
    return between / np.where(total > NO_SPREAD, total, np.inf)


def separation(scores: Array, label: np.ndarray) -> float:
    """Return `label_strength` for one component, less what so many groups would explain by chance.

    The adjustment is that of the adjusted R², so labels with different numbers of groups can be compared.
    """
    known = label[label != ""]
    spare = len(known) - len(set(known))
    if spare <= 0:
        return -np.inf
    adjusted = 1 - (1 - label_strength(scores[:, None], label)[0]) * (len(known) - 1) / spare
    return float(adjusted * len(known) / len(label))  # a label says nothing of the rows that lack it
