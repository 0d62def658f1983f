"""What preparing a matrix needs to know of its columns: their range, mean and standard deviation."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from psvd.checks import EPS, Array, check_finite
from psvd.matrix import threads
from psvd.matrix.panels import unbuffered

# A column whose range is within this many roundings of its size is constant. A sum of thousands of
# terms, or a total that was saved with 15 digits, stays within it. float32 has fewer digits to spare.
CONSTANT_WITHIN = 2048
CONSTANT_WITHIN_FLOAT32 = 16
EPS_FLOAT32 = float(np.finfo(np.float32).eps)
RESIDUE = 1e-10  # what a cancellation leaves is below this, both by itself and beside the other columns
RESIDUE_BITS = 8  # and it has no more significant bits than this

NEAR_ORIGIN = 16  # standard deviations
SAMPLE_ROWS = 32
TILE_CELLS = 2**17  # 1 MB, which stays in cache from one reduction to the next
LONG_RUN = 2048  # entries: NumPy's loops reach their full speed on contiguous runs this long
SAFE_TO_SQUARE = 1e100  # and its inverse


@dataclass(frozen=True)
class Columns:
    """Summaries of the columns of the data, before any preparation."""

    low: Array
    high: Array
    mean: Array
    deviation: Array  # with m − 1; exactly zero for a constant column
    gram: Array | None = None  # of the centred columns, if it was found on the way


def is_constant(low: Array, high: Array) -> np.ndarray:
    """Tell from each column's extremes whether it is constant but for rounding, as a sum of shares is."""
    with np.errstate(all="ignore"):
        span = high - low
        size = np.maximum(np.abs(low), np.abs(high))
        is_float32 = (low.astype(np.float32) == low) & (high.astype(np.float32) == high)
        # Whole numbers are stored exactly, so a difference of 1 is real however large they are.
        may_be_whole = (span >= 1) & (size < 2 / EPS)
        as_float64 = span <= np.where(may_be_whole, 2, CONSTANT_WITHIN) * EPS * size
        as_float32 = is_float32 & (span < 0.5) & (span <= CONSTANT_WITHIN_FLOAT32 * EPS_FLOAT32 * size)
        return as_float64 | as_float32 | _is_residue(low, high, size)


def _is_residue(low: Array, high: Array, size: Array) -> np.ndarray:
    """A total less 100 is a few multiples of a tiny power of two, unlike anything measured in tiny units."""
    quantum = np.ldexp(1.0, np.frexp(size)[1] - RESIDUE_BITS)
    has_few_bits = (low % quantum == 0) & (high % quantum == 0)
    return has_few_bits & (size < RESIDUE * min(1.0, size.max(initial=0)))


def summarise_in_passes(low: Array, high: Array, m: int, total: Callable[[Callable], Array]) -> Columns:
    """Summarise in two passes over values mapped to [0, 1], which is safe at any offset and magnitude.

    `total` applies a function to the values, and adds up each column of what it returns.
    """
    check_finite(low, high)
    span = np.where(high > low, high - low, 1.0)
    mean = low + span * total(lambda values: (values - low) / span) / m
    squares = total(lambda values: np.square((values - mean) / span))
    deviation = span * np.sqrt(squares / max(m - 1, 1))
    return Columns(low, high, mean, np.where(is_constant(low, high), 0.0, deviation))


def summarise_array(values: np.ndarray) -> Columns:
    """Summarise an array, reading it from memory only once.

    The sums are taken about the mean of a few rows, so a large offset cancels no digits. This is the
    shifted algorithm of Chan, Golub and LeVeque (1983), "Algorithms for computing the sample variance".
    """
    m = len(values)
    with np.errstate(all="ignore"):
        origin = sample_rows(values).mean(axis=0)
        low, high, sums, squares = _moments(values, origin, with_extremes=True)
    check_finite(low, high)
    if not _squares_are_safe(low, high):
        return summarise_in_passes(low, high, m, lambda term: _total_by_rows(values, term))
    mean = np.clip(origin + sums / m, low, high)
    return Columns(low, high, mean, np.where(is_constant(low, high), 0.0, _deviation(sums, squares, m)))


def summarise_for_centring(values: np.ndarray) -> Columns:
    """Summarise a tall array in a third of the time. `low` and `high` are then only bounds."""
    m = len(values)
    with np.errstate(all="ignore"):
        sample = sample_rows(values)
        origin = np.clip(sample.mean(axis=0), sample.min(axis=0), sample.max(axis=0))  # exact if constant
        if is_near_origin(origin, sample.std(axis=0)):
            origin = np.zeros_like(origin)
        _, _, sums, squares = _moments(values, origin, with_extremes=False)
        return from_moments(values, origin + sums / m, _deviation(sums, squares, m))


def from_moments(values: np.ndarray, mean: Array, deviation: Array, gram: Array | None = None) -> Columns:
    """Bound the extremes by the deviations. If those have overflowed, or met a NaN, look properly."""
    reach = deviation * math.sqrt(len(values))  # no entry is further from its mean
    if not 1 / SAFE_TO_SQUARE < reach.max() < SAFE_TO_SQUARE:
        return summarise_array(values)
    return Columns(mean - reach, mean + reach, mean, deviation, gram)


def is_near_origin(mean: Array, deviation: Array) -> bool:
    """Whether the means may be subtracted after a sum rather than before, at the cost of one digit."""
    return bool(np.all(np.abs(mean) <= NEAR_ORIGIN * deviation))


def sample_rows(values: np.ndarray) -> Array:
    return values[:: math.ceil(len(values) / SAMPLE_ROWS)].astype(np.float64)


def _deviation(sums: Array, squares: Array, m: int) -> Array:
    return np.sqrt(np.maximum(squares - sums**2 / m, 0) / max(m - 1, 1))


def _squares_are_safe(low: Array, high: Array) -> bool:
    size = np.maximum(np.abs(low), np.abs(high))
    return bool(np.all((size == 0) | ((size > 1 / SAFE_TO_SQUARE) & (size < SAFE_TO_SQUARE))))


def _total_by_rows(values: np.ndarray, term: Callable[[np.ndarray], Array]) -> Array:
    height = max(1, TILE_CELLS // values.shape[1])
    return np.add.reduce(
        [term(values[top : top + height]).sum(axis=0) for top in range(0, len(values), height)]
    )


def _moments(values: np.ndarray, origin: Array, with_extremes: bool) -> tuple[Array, Array, Array, Array]:
    """Return each column's extremes if asked, and the sums of values − origin and of its squares."""
    tiles = _tiles(values)
    is_shifted = origin.any()

    def part(share: slice) -> tuple[Array, Array, Array, Array]:
        low, high = np.full(len(origin), np.inf), np.full(len(origin), -np.inf)
        sums, squares = np.zeros(len(origin)), np.zeros(len(origin))
        for rows, columns in tiles[share]:
            tile, fold = _folded(values[rows, columns])
            if with_extremes:
                low[columns] = np.minimum(low[columns], tile.min(axis=0).reshape(fold, -1).min(axis=0))
                high[columns] = np.maximum(high[columns], tile.max(axis=0).reshape(fold, -1).max(axis=0))
            tile = tile.astype(np.float64, copy=False)
            if is_shifted:
                with unbuffered():
                    tile = tile - np.tile(origin[columns], fold)
            sums[columns] += np.einsum("ij->j", tile).reshape(fold, -1).sum(axis=0)
            squares[columns] += np.einsum("ij,ij->j", tile, tile).reshape(fold, -1).sum(axis=0)
        return low, high, sums, squares

    count = threads.for_pass(values.shape)
    with threads.borrowed(count):
        low, high, sums, squares = zip(*threads.each(part, threads.edges(0, len(tiles), count)), strict=True)
    return np.min(low, axis=0), np.max(high, axis=0), np.sum(sums, axis=0), np.sum(squares, axis=0)


def _tiles(values: np.ndarray) -> list[tuple[slice, slice]]:
    """Cut the array into pieces that fit in cache, and are long in the direction in which it is stored."""
    m, n = values.shape
    by_rows = abs(values.strides[1]) <= abs(values.strides[0])
    width = min(n, LONG_RUN if by_rows else TILE_CELLS // min(m, LONG_RUN))
    height = 2 ** round(math.log2(TILE_CELLS / width))  # a power of two, so that it folds
    return [
        (slice(top, top + height), slice(left, left + width))
        for top in range(0, m, height)
        for left in range(0, n, width)
    ]


def _folded(tile: np.ndarray) -> tuple[np.ndarray, int]:
    """View several short rows as one long one. Return the view, and how many rows each of its rows holds."""
    if not tile.flags.c_contiguous:
        return tile, 1
    fold = math.gcd(len(tile), 2 ** int(math.log2(max(1, LONG_RUN // tile.shape[1]))))
    return tile.reshape(len(tile) // fold, -1), fold
