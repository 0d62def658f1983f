"""Rules for choosing r. They need the whole spectrum, so they work on the LAPACK reference."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from psvd.checks import Array
from psvd.matrix import prepare, to_dense
from psvd.solvers.reference import reference

SHUFFLE_CELLS = 6e7  # shuffling needs a dense copy of X
SHUFFLE_WORK = 2e9  # multiplications for all the shuffles together, which is about a second
SHUFFLE_COST = 200  # shuffling one cell takes about as long as this many multiplications
FEWEST_SHUFFLES = 5
MOST_SHUFFLES = 100
ROUNDING = 1e-9  # so that 89.99999999999% reaches a target of 90%


def rank_for(cumulative: Array, target: float) -> int:
    """Return the smallest r whose cumulative percentage reaches the target.

    >>> rank_for(np.array([60.0, 90.0, 100.0]), 90)
    2
    """
    short_of_it = int(np.searchsorted(cumulative, target - ROUNDING))
    return min(short_of_it + 1, len(cumulative))


def gavish_donoho(spectrum: Array, shape: tuple[int, int]) -> float:
    """Return the threshold under which singular values are best dropped, for white noise of unknown size.

    Parameters
    ----------
    spectrum : array
        All the singular values.
    shape : (int, int)
        The shape of the matrix.

    References
    ----------
    Gavish and Donoho (2014), The optimal hard threshold for singular values is 4/√3. It is ω(β) times
    the median value, where β is the ratio of the matrix's sides, and they give the cubic for ω.

    Examples
    --------
    >>> round(gavish_donoho(np.array([9.0, 1.0, 0.5]), (3, 3)), 2)
    2.86
    """
    beta = min(shape) / max(shape)
    omega = 0.56 * beta**3 - 0.95 * beta**2 + 1.82 * beta + 1.43
    return float(omega * np.median(spectrum))


def shuffle_rounds(shape: tuple[int, int]) -> int:
    """Return how many shuffles to take. The spectra of a large matrix hardly vary, so few are needed."""
    cells = shape[0] * shape[1]
    one_round = cells * SHUFFLE_COST + cells * min(shape)  # the shuffle, and the spectrum
    return int(np.clip(SHUFFLE_WORK / one_round, FEWEST_SHUFFLES, MOST_SHUFFLES))


def shuffled_spectra(
    X: Any, rounds: int, *, center: bool = False, scale: bool = False, divide_by_max: bool = False
) -> Iterator[Array]:
    """Yield spectra of X with each column shuffled on its own, which leaves no correlation but chance.

    The keywords are those of `psvd.prepare`.
    """
    columns = np.ascontiguousarray(to_dense(X).T)
    rng = np.random.default_rng(0)
    for _ in range(rounds):
        shuffled = rng.permuted(columns, axis=1).T
        found = reference(prepare(shuffled, center=center, scale=scale, divide_by_max=divide_by_max))
        if found is None:
            raise ValueError("X is too large for parallel analysis; choose r by explained variance.")
        yield found.s


def parallel_analysis(spectrum: Array, shuffled: list[Array]) -> tuple[int, Array]:
    """Count the leading singular values that beat chance.

    Parameters
    ----------
    spectrum : array
        All the singular values.
    shuffled : list of arrays
        Spectra from `shuffled_spectra`.

    Returns
    -------
    r : int
    chance : array
        The 95th percentile of the shuffled spectra.

    References
    ----------
    Horn (1965), A rationale and test for the number of factors in factor analysis. The shuffling is
    that of Buja and Eyuboglu (1992), Remarks on parallel analysis.

    Examples
    --------
    >>> parallel_analysis(np.array([5.0, 1.0, 0.9]), [np.array([2.0, 1.5, 0.5])])[0]
    1
    """
    chance = np.percentile(shuffled, 95, axis=0)
    beaten = np.flatnonzero(spectrum <= chance)
    return (int(beaten[0]) if len(beaten) else len(spectrum)), chance
