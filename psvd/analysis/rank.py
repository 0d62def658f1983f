"""Rules for choosing r. They need the whole spectrum, so they work on the LAPACK reference."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from psvd.checks import Array
from psvd.matrix import prepare, to_dense
from psvd.solvers.reference import reference

SHUFFLE_CELLS = 6e7  # shuffling needs a dense copy of X


def rank_for(cumulative: Array, target: float) -> int:
    """Return the smallest r whose cumulative percentage reaches the target."""
    return min(int(np.searchsorted(cumulative, target - 1e-9)) + 1, len(cumulative))


def gavish_donoho(spectrum: Array, shape: tuple[int, int]) -> float:
    """Return the threshold under which singular values are best dropped, for white noise of unknown size.

    Gavish and Donoho (2014) give it as ω(β) times the median value, with this cubic for ω.
    """
    beta = min(shape) / max(shape)
    return float((0.56 * beta**3 - 0.95 * beta**2 + 1.82 * beta + 1.43) * np.median(spectrum))


def shuffle_rounds(shape: tuple[int, int]) -> int:
    """Return how many shuffles to take. The spectra of a large matrix hardly vary, so few are needed."""
    return int(np.clip(2e9 / (max(shape) * min(shape) * (min(shape) + 200)), 5, 100))


def shuffled_spectra(X: Any, rounds: int, **preparation: bool) -> Iterator[Array]:
    """Yield spectra of X with each column shuffled on its own, which leaves no correlation but chance."""
    values = to_dense(X)
    columns, rng = np.ascontiguousarray(values.T), np.random.default_rng(0)
    for _ in range(rounds):
        found = reference(prepare(rng.permuted(columns, axis=1).T, **preparation))
        if found is None:
            raise ValueError("X is too large for parallel analysis; choose r by explained variance.")
        yield found.s


def parallel_analysis(spectrum: Array, shuffled: list[Array]) -> tuple[int, Array]:
    """Horn's rule: return how many leading values beat the 95th percentile of chance, and that curve."""
    chance = np.percentile(shuffled, 95, axis=0)
    return int(np.append(spectrum > chance, False).argmin()), chance
