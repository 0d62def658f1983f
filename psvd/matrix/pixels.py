"""The Gram matrix of bytes, at the speed of float32 and yet without rounding."""

import numpy as np

from psvd.checks import Array
from psvd.matrix import threads
from psvd.matrix.base import Progress

EXACT_ROWS = 1024  # products of bytes less 128 stay within 2¹⁴, so this many add up within float32's 2²⁴
SHARE_ROWS = 8 * EXACT_ROWS  # for each thread, between two reports of progress
SHARED_UP_TO = 1200  # columns: each thread holds a Gram matrix, and on larger ones BLAS's threads do as well


def byte_gram(values: np.ndarray, shift: Array, progress: Progress) -> Array:
    """Return (X − shift)ᵀ(X − shift)."""
    m, n = values.shape
    count = threads.count(values.size // 8) if n <= SHARED_UP_TO else 1
    moments = np.zeros((n + 1, n + 1))
    for top in range(0, m, count * SHARE_ROWS):
        bottom = min(top + count * SHARE_ROWS, m)
        with threads.borrowed(count):
            moments += threads.total(lambda rows: _moments(values[rows]), threads.edges(top, bottom, count))
        progress(bottom / m)
    S, sums = moments[:n, :n].copy(), moments[n, :n]
    # Move the origin by whole numbers, which is exact, and only then by the small remainder.
    for move in (np.round(shift) - 128, shift - np.round(shift)):
        if move.any():
            cross = np.outer(move, sums - m / 2 * move)
            S -= cross + cross.T
            sums -= m * move
    return S


def _moments(values: np.ndarray) -> Array:
    """Return the Gram matrix of [values − 128, 1], whose last row has the column sums."""
    n = values.shape[1]
    moments, block = np.zeros((n + 1, n + 1)), np.ones((EXACT_ROWS, n + 1), np.float32)
    for top in range(0, len(values), EXACT_ROWS):
        block = block[: len(values) - top]
        np.subtract(values[top : top + EXACT_ROWS], 128, out=block[:, :n], dtype=np.float32)
        moments += block.T @ block
    return moments
