"""What a recorded run looked like along the way."""

from dataclasses import dataclass

import numpy as np

from psvd.checks import Array
from psvd.matrix import Matrix
from psvd.solvers.factors import signs

FRAMES, ROWS, AXES = 120, 500, 6  # the most of each that a playback holds


@dataclass(frozen=True, eq=False)
class Playback:
    """The first axis of each array counts the frames."""

    steps: list[int]
    values: Array  # ‖X·w_j‖, in the order of W's columns
    rows: np.ndarray  # the rows that `scores` has
    scores: Array  # along the first two axes
    axes: Array  # the first few, as unit vectors among the variables

    @property
    def nbytes(self) -> int:
        return self.values.nbytes + self.scores.nbytes + self.axes.nbytes


def play_back(X: Matrix, frames: dict[int, Array]) -> Playback:
    every = list(frames)
    steps = [every[k] for k in _evenly(len(every), FRAMES)]
    rows = _evenly(X.shape[0], int(np.clip(2**22 // X.shape[1], 50, ROWS)))
    axes = np.array([_axes(X, frames[t][:, :AXES]) for t in steps])
    axes *= signs(axes[-1], np.zeros(axes.shape[2]))  # so that the playback ends as the other pages look
    values = np.array([_values(X, frames[t]) for t in steps])
    return Playback(steps, values, rows, X.rows(rows) @ axes[:, :, :2] * X.unit, axes)


def _evenly(count: int, most: int) -> np.ndarray:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _values(X: Matrix, W: Array) -> Array:
    tall = X.tall
    if tall.has_gram and tall.shape[0] * tall.shape[1] > 2**18:
        return np.sqrt(np.maximum(np.sum(W * tall.gram_times(W), axis=0), 0)) * X.unit
    return np.linalg.norm(tall.times(W), axis=0) * X.unit


def _axes(X: Matrix, W: Array) -> Array:
    if not X.is_wide:
        return W
    V = X.transposed_times(W)  # the run works on Xᵀ, so its W lies among the rows
    lengths = np.linalg.norm(V, axis=0)
    return V / np.where(lengths > 0, lengths, 1)
