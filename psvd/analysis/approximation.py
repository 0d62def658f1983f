"""How good a low-rank copy is, in the data's own units."""

from typing import Any

import numpy as np

from psvd.analysis.pca import PCAResult
from psvd.checks import Array
from psvd.matrix import Matrix, prepare


def rebuild(pca: PCAResult, rank: int, rows: slice | np.ndarray = slice(None)) -> Array:
    """Return fitted rows as the first `rank` components draw them."""
    return pca.autoencoder.truncated(rank).decode(pca.scores[rows, :rank])


def compare(
    matrix: Matrix, pca: PCAResult, rank: int, rows: np.ndarray, columns: np.ndarray
) -> tuple[Array, Array]:
    """Return part of the prepared matrix, and the same part of its copy of that rank."""
    part = matrix.rows(rows)[:, columns] * matrix.unit
    copy = pca.scores[rows, :rank] @ pca.components[:rank, columns]
    return part, copy


def layer(pca: PCAResult, j: int) -> Array:
    """Return d_j·u_j·v_jᵀ, the rank-one layer that component j adds (counted from 0)."""
    return np.outer(pca.scores[:, j], pca.components[j] * (1 if pca.scale is None else pca.scale))


def layers(pca: PCAResult) -> tuple[Array, Array, Array]:
    """Return a base row, and a column and a row for each component, all in the data's own units.

    The copy of rank k is the base, plus the outer products of the first k columns and rows.
    """
    rows = pca.components if pca.scale is None else pca.components * pca.scale
    return np.zeros(rows.shape[1]) if pca.mean is None else pca.mean, pca.scores.T, rows


def squared_errors(matrix: Matrix, pca: PCAResult) -> Array:
    """Return ‖X − X_k‖² for k = 1 … r, by expanding the square rather than building each X_k.

    That is ‖X‖² − 2·⟨X, X_k⟩ + ‖X_k‖², which below are `whole`, `cross` and `own`.
    """
    weights = np.ones(matrix.shape[1]) if pca.scale is None else pca.scale**2
    Z, V = pca.scores / matrix.unit, pca.components.T
    weighted = V * weights[:, None]
    cross = np.cumsum(np.sum(Z * matrix.times(weighted), axis=0))
    own = np.diag(((Z.T @ Z) * (V.T @ weighted)).cumsum(axis=0).cumsum(axis=1))
    whole = weights @ matrix.column_norms**2
    return np.maximum(whole - 2 * cross + own, 0) * matrix.unit**2


def eckart_young(spectrum: Array, scale: Array | None) -> Array | None:
    """Return the least squared error that any copy of rank 1, 2, … can have.

    If the columns were scaled unequally, the spectrum says nothing about the data's own units: None.
    """
    if scale is not None and np.ptp(scale) > 0:
        return None
    tails = np.cumsum(spectrum[::-1] ** 2)[::-1]
    return np.append(tails[1:], 0) * (1 if scale is None else scale[0] ** 2)


def psnr(mean_squared_error: float | Array) -> Array:
    """Return the peak signal-to-noise ratio of 8-bit pixels in dB, held at 100 for a perfect copy."""
    return 10 * np.log10(255**2 / np.maximum(mean_squared_error, 255**2 * 1e-10))


def numbers_stored(shape: tuple[int, int], rank: int | np.ndarray) -> int | np.ndarray:
    """Return the size of U, s and Vt at that rank."""
    return rank * (shape[0] + shape[1] + 1)


def rms(difference: Array) -> float:
    """Return the root mean square. The entries are scaled first, so that their squares cannot overflow."""
    size = float(np.abs(difference).max()) or 1.0
    return size * float(np.sqrt(np.mean((difference / size) ** 2)))


def add_noise(rows: Array, deviation: float) -> Array:
    """Add normal noise. It is the same draw each time, so that it grows smoothly with the deviation."""
    return rows + deviation * np.random.default_rng(0).standard_normal(rows.shape)


def largest_entry(X: Any, *, center: bool, scale: bool, divide_by_max: bool) -> float:
    """Return the largest absolute entry of X under that preparation."""
    if divide_by_max:
        return 1.0
    plain, divided = (
        prepare(X, center=center, scale=scale, divide_by_max=flag).scale for flag in (False, True)
    )
    return 0.0 if divided is None else float(divided[0] / (1 if plain is None else plain[0]))
