"""Rotate components so that each variable leans on as few of them as it can.

H. F. Kaiser (1958), "The varimax criterion for analytic rotation in factor analysis", Psychometrika 23(3),
187–200.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Self

import numpy as np

from psvd.analysis.autoencoder import Autoencoder
from psvd.analysis.pca_result import PCAResult
from psvd.checks import Array, check_whole
from psvd.data.dataset import Dataset

MOST_SWEEPS = 200
SETTLED = 1e-7  # radians: the sweeps end when no pair of components turns further than this
NEGLIGIBLE = 1e-8  # a variable's length, or a component's, this far below the longest is rounding


@dataclass(frozen=True, eq=False, repr=False)
class RotatedPCA(PCAResult):
    """A PCAResult after `PCAResult.varimax`.

    The scores stay uncorrelated, but the components are no longer at right angles. So `svd` is a
    factorisation of the same rank-k matrix and no true SVD, and whatever needs right angles (the rows' cos²,
    the autoencoder, a `Model`) comes from `unrotated`.

    Parameters
    ----------
    unrotated : PCAResult
    rotation : ndarray, k × k
        The orthogonal matrix by which the first k columns of `coordinates` were multiplied.

    Examples
    --------
    >>> import psvd
    >>> psvd.pca(psvd.datasets.load("iris"), scale=True).varimax().component_names
    ['RC1', 'RC2']
    """

    is_rotated = True

    unrotated: PCAResult = field(kw_only=True)
    rotation: Array = field(kw_only=True)

    def rotate(self, scores: Array) -> Array:
        """Turn scores on the unrotated components into scores on these.

        Parameters
        ----------
        scores : ndarray
            One row for each sample, such as `Model.transform` returns.

        Examples
        --------
        >>> import numpy as np, psvd
        >>> p = psvd.pca(psvd.datasets.load("iris"), scale=True)
        >>> np.allclose(p.varimax().rotate(p.scores), p.varimax().scores)
        True
        """
        k = len(self.rotation)
        standardised = scores[:, :k] / self.unrotated.standard_deviations[:k]
        return standardised @ self.rotation * self.standard_deviations

    def with_data(self, data: Dataset) -> Self:
        return replace(self, source=data, unrotated=self.unrotated.with_data(data))

    def left_out_scores(self) -> Array:
        return self.rotate(self.unrotated.left_out_scores())

    def varimax(self, k: int | None = None) -> RotatedPCA:
        return rotated(self.unrotated, k or len(self.rotation))

    def row_cos2(self) -> Array:
        raise ValueError("Rotated components are not at right angles; take the rows' cos² from .unrotated.")

    @property
    def autoencoder(self) -> Autoencoder:
        raise ValueError("Rotated components are not at right angles; encode with .unrotated, then .rotate.")


def rotated(pca: PCAResult, k: int | None = None) -> RotatedPCA:
    s = pca.svd.s
    varying = int(np.count_nonzero(s > NEGLIGIBLE * s.max()))
    if varying < 2:
        raise ValueError("Varimax needs 2 components or more that have some variance; raise r.")
    k = varying if k is None else k
    check_whole("k", k, 2, varying)
    loadings = pca.components[:k].T * (s[:k] / s[0])
    R = _varimax_rotation(loadings)

    # Put the largest component first, and turn each so that its largest loading is positive.
    R = R[:, np.argsort(-np.linalg.norm(loadings @ R, axis=0), kind="stable")]
    turned = loadings @ R
    signs = np.sign(turned[np.abs(turned).argmax(axis=0), np.arange(k)])
    R, turned = R * signs, turned * signs

    lengths = np.linalg.norm(turned, axis=0)
    U = pca.scores[:, :k] / s[:k] @ R
    svd = replace(pca.svd, U=U, s=lengths * s[0], Vt=(turned / lengths).T)
    shared = {name: getattr(pca, name) for name in ("deviations", "mean", "scale", "source")}
    return RotatedPCA(svd, U * svd.s, **shared, unrotated=pca, rotation=R)


def _varimax_rotation(loadings: Array) -> Array:
    """Turn each pair of components by its best angle, again and again, until none turns."""
    lengths = np.linalg.norm(loadings, axis=1)
    counts = lengths > NEGLIGIBLE * lengths.max()
    columns = (loadings[counts] / lengths[counts, None]).T.copy()  # so that every variable has an equal say
    k = len(columns)
    turns = np.eye(k)
    for _ in range(MOST_SWEEPS):
        largest = 0.0
        for pair in map(list, combinations(range(k), 2)):
            # With each variable as a point x + iy, Kaiser's angle is a quarter of this sum's argument.
            squares = (columns[pair[0]] + 1j * columns[pair[1]]) ** 2
            spread = np.sum((squares - squares.mean()) ** 2)
            angle = float(np.angle(spread)) / 4 if abs(spread) > NEGLIGIBLE else 0.0
            turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
            columns[pair], turns[pair] = turn @ columns[pair], turn @ turns[pair]
            largest = max(largest, abs(angle))
        if largest < SETTLED:
            break
    return turns.T
