"""Form the Gram matrix of a tall array, with its rows shared among threads."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from psvd.checks import Array
from psvd.matrix import threads
from psvd.matrix.base import Progress, ignore
from psvd.matrix.columns import Columns, from_moments, sample_rows
from psvd.matrix.panels import CACHED_CELLS, panels

SHARED_UP_TO = 1200  # columns: each thread holds a Gram matrix, and on larger ones BLAS's threads do as well
ROUND_CELLS = 2**23  # for each thread, between two reports of progress
EXACT_ROWS = 1024  # products of bytes less 128 stay within 2¹⁴, so this many add up within float32's 2²⁴
BYTES_PAY_FROM = 200  # columns: with fewer, looking whether the values are bytes costs what it would save
LOOK_CELLS = 2**17


def summed(part: Callable[[slice], Array], shape: tuple[int, int], progress: Progress) -> Array:
    """Add up `part`, the Gram matrix of some rows, over all the rows of a matrix of this shape."""
    m, n = shape
    count = threads.for_pass(shape) if n <= SHARED_UP_TO else 1
    cells = max(ROUND_CELLS, 8 * n**2)  # a round must be worth the n × n arrays that it makes
    rounds = threads.edges(0, m, math.ceil(m * n / (count * cells)))
    S: Array | float = 0.0
    for top, bottom in pairwise(rounds):
        with threads.borrowed(count):
            S += threads.total(part, threads.edges(top, bottom, count))
        progress(bottom / m)
    return np.asarray(S)


def summarise_with_gram(values: np.ndarray) -> Columns:
    """Find the means of a narrow array and its centred Gram matrix, in a single pass.

    The sums are taken about the medians of a few rows, which are so near the means that moving the
    origin afterwards cancels no digits.
    """
    m, n = values.shape

    def part(share: slice) -> Array:
        moments = np.zeros((n + 1, n))  # the Gram matrix, and under it the sums
        for _, panel in panels(values, origin[None], None, share, CACHED_CELLS // n):
            moments[:n] += np.dot(panel.T, panel)
            moments[n] += np.dot(ones[: len(panel)], panel)
        return moments

    ones = np.ones(CACHED_CELLS // n)
    with np.errstate(all="ignore"):
        origin = np.median(sample_rows(values), axis=0)
        moments = summed(part, (m, n), ignore)
        S, sums = moments[:n], moments[n]
        mean = origin + sums / m
        _move_origin(S, sums, m, mean - origin)
        return from_moments(values, mean, np.sqrt(np.maximum(np.diag(S), 0) / (m - 1)), S)


def _move_origin(S: Array, sums: Array, m: int, move: Array) -> None:
    """Turn the Gram matrix and the column sums of m rows, in place, into those of the rows less `move`."""
    cross = np.outer(move, sums - m / 2 * move)
    S -= cross + cross.T
    sums -= m * move


def holds_bytes(values: np.ndarray) -> bool:
    """Whether the values are whole numbers from 0 to 255, as pixels are, in whatever type they are stored."""
    if values.dtype == np.uint8:
        return True
    if values.shape[1] < BYTES_PAY_FROM:
        return False
    lines = values.T if values.flags.f_contiguous else values
    height = max(1, LOOK_CELLS // lines.shape[1])

    def part(share: slice) -> bool:
        blocks = (lines[top : top + height] for top in range(share.start, share.stop, height))
        return all(np.array_equal(block.astype(np.uint8), block) for block in blocks)

    count = threads.for_pass(values.shape)
    with np.errstate(invalid="ignore"), threads.borrowed(count):
        return all(threads.each(part, threads.edges(0, len(lines), count)))


def of_bytes(values: np.ndarray, shift: Array, progress: Progress) -> Array:
    """Return (X − shift)ᵀ(X − shift) for bytes, at the speed of float32 and yet without rounding."""
    m, n = values.shape
    moments = summed(lambda rows: _byte_moments(values[rows]), (m, n), progress)
    S, sums = moments[:n, :n].copy(), moments[n, :n]
    # Move the origin by whole numbers, which is exact, and only then by the small remainder.
    for move in (np.round(shift) - 128, shift - np.round(shift)):
        if move.any():
            _move_origin(S, sums, m, move)
    return S


def _byte_moments(values: np.ndarray) -> Array:
    """Return the Gram matrix of [values − 128, 1], whose last row has the column sums."""
    n = values.shape[1]
    moments = np.zeros((n + 1, n + 1))
    block = np.ones_like(values, np.float32, subok=False, shape=(EXACT_ROWS, n + 1))  # stored as values is
    for top in range(0, len(values), EXACT_ROWS):
        block = block[: len(values) - top]
        np.subtract(values[top : top + EXACT_ROWS], 128, out=block[:, :n], dtype=np.float32)
        moments += block.T @ block
    return moments
