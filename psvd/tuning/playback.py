"""What a recorded run looked like along the way."""

from dataclasses import dataclass

import numpy as np

from psvd.checks import Array
from psvd.matrix import Matrix
from psvd.solvers.factors import signs
from psvd.tuning.draft import lengths

# The most of each that a playback holds.
FRAMES = 120
ROWS = 500
AXES = 6
FEWEST_ROWS = 50
ROW_CELLS = 2**22  # fewer rows are taken if they are so long as to pass this many numbers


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
    """Turn the W that a run had at some of its steps, by step, into what the Tune page draws of them."""
    every = list(frames)
    steps = [every[k] for k in _evenly(len(every), FRAMES)]
    rows = _evenly(X.shape[0], int(np.clip(ROW_CELLS // X.shape[1], FEWEST_ROWS, ROWS)))
    axes = np.array([_axes(X, frames[t][:, :AXES]) for t in steps])
    axes *= signs(axes[-1], np.zeros(axes.shape[2]))  # so that the playback ends as the other pages look
    values = np.array([lengths(X, frames[t]) for t in steps])
    return Playback(steps, values, rows, X.rows(rows) @ axes[:, :, :2] * X.unit, axes)


def _evenly(count: int, most: int) -> np.ndarray:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _axes(X: Matrix, W: Array) -> Array:
    if not X.is_wide:
        return W
    V = X.transposed_times(W)  # the run works on Xᵀ, so its W lies among the rows
    sizes = np.linalg.norm(V, axis=0)
    return V / np.where(sizes > 0, sizes, 1)
