"""The synthetic matrices of the benchmarks. Each is the same in every run."""

from typing import Any

import numpy as np
import scipy.sparse

from psvd.checks import Array


def planted(m: int, n: int) -> Array:
    """Return a dense matrix with d_j = j^−½."""
    rng = np.random.default_rng(0)
    U, V = (np.linalg.qr(rng.standard_normal((length, n)))[0] for length in (m, n))
    return (U / np.sqrt(np.arange(1, n + 1))) @ V.T


def signal_and_noise(m: int, n: int, rank: int) -> Array:
    """Return a few strong directions, each a tenth weaker than the last, over noise of variance 1."""
    rng = np.random.default_rng(0)
    signal = (rng.standard_normal((m, rank)) * 0.9 ** np.arange(rank)) @ rng.standard_normal((rank, n))
    return signal + rng.standard_normal((m, n))


def zipf(m: int, n: int, entries: int) -> Any:
    """Return a sparse matrix in which column j is drawn with probability proportional to 1/j."""
    rng = np.random.default_rng(0)
    weights = rng.permutation(1 / np.arange(1, n + 1))
    cells = rng.integers(m, size=2 * entries) * n + rng.choice(n, 2 * entries, p=weights / weights.sum())
    first_of_each = np.sort(np.unique(cells, return_index=True)[1])
    rows, columns = (part.astype(np.int32) for part in np.divmod(cells[first_of_each[:entries]], n))
    return scipy.sparse.csr_array((rng.random(entries), (rows, columns)), shape=(m, n))


def scattered(m: int, n: int, entries: int) -> Any:
    """Return a sparse matrix with no pattern, so that all its values but the first lie close together."""
    return scipy.sparse.random_array((m, n), density=entries / (m * n), format="csr", rng=0)


def expression(m: int, n: int = 301) -> Array:
    """Return synthetic log counts, shaped like the paper's trachea data when m is 18584."""
    rng = np.random.default_rng(0)
    log_rate = rng.normal(1, 1, (m, 1)) + 0.3 * rng.standard_normal((m, 10)) @ rng.standard_normal((10, n))
    return np.log1p(rng.poisson(np.exp(log_rate)))


def table_with_means(m: int, n: int, mean: float) -> Array:
    """Return columns whose standard deviations fall from 3 to 0.5, about a common mean."""
    return mean + np.random.default_rng(0).standard_normal((m, n)) * np.geomspace(3, 0.5, n)
