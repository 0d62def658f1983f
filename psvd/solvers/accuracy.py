"""How far a result is from the true SVD, and how far it may be. Both methods are judged by this."""

from dataclasses import dataclass

import numpy as np

from psvd.checks import Array
from psvd.result import ACCURACY, MAX_ANGLE

RESOLUTION = 2e-13  # of s₁: values closer together than this differ by little more than rounding


@dataclass(frozen=True, eq=False)
class Errors:
    """The estimated errors of each component."""

    values: Array  # relative
    vectors: Array  # in degrees

    @property
    def are_small(self) -> bool:
        return bool(self.values.max() <= ACCURACY and self.vectors.max() <= MAX_ANGLE)

    @property
    def worst(self) -> int:
        """The component that is furthest beyond its limits."""
        return int(np.argmax(np.maximum(self.values / ACCURACY, self.vectors / MAX_ANGLE)))


def cluster_radius(s: Array, resolution: float = RESOLUTION) -> Array:
    """Return how near to each value another must be, for their vectors to be judged as one subspace."""
    return ACCURACY * s + (resolution * s[0] if s[0] else 1.0)


def same_cluster(s: Array, r: int, resolution: float = RESOLUTION) -> np.ndarray:
    """Return whether value i, of all in s, is in the cluster of value j, of the first r."""
    return np.abs(s[:, None] - s[:r]) <= cluster_radius(s[:r], resolution)


def cluster_gaps(s: Array, r: int) -> Array:
    """Return the distance from each of the first r values to the nearest one outside its cluster."""
    return np.where(same_cluster(s, r), np.inf, np.abs(s[:, None] - s[:r])).min(axis=0)


def relative_errors(distances: Array, s: Array, rounding: float | Array) -> Array:
    """Divide each value's error by the value. An error that is only rounding never fails the check."""
    is_zero = s <= rounding
    errors = distances / np.where(is_zero, np.maximum(distances, rounding) + (rounding == 0), s)
    return np.where(distances <= rounding, np.where(is_zero, 0, np.minimum(errors, ACCURACY)), errors)


def degrees(sines: Array) -> Array:
    return np.degrees(np.arcsin(np.minimum(sines, 1)))
