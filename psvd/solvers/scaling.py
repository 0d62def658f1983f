"""Notice when a column in huge units, such as a timestamp, has drowned the others in rounding."""

import numpy as np

from psvd.checks import EPS, Array
from psvd.matrix import Matrix
from psvd.matrix.columns import CONSTANT_WITHIN
from psvd.result import Diagnosis
from psvd.wording import listing

DWARFED = 1e-8  # a column this much shorter than the longest may be the victim
DOMINANT = 1e-3  # a column within this share of the longest is named with it
NOT_ZERO = 1e-8  # of the largest value, once the columns have equal lengths


def diagnose(X: Matrix, s: Array) -> Diagnosis | None:
    """Return a diagnosis if some of the values s are zero only because the columns differ in size."""
    rank = int(np.count_nonzero(s))
    if rank in (0, len(s)):
        return None
    lengths = _lengths(X)
    dwarfed = _are_dwarfed(lengths)
    if not dwarfed.any() or not _rank_exceeds(X, lengths, rank):
        return None
    large = np.flatnonzero(lengths >= DOMINANT * lengths.max())
    small = np.flatnonzero(dwarfed)
    victim = small[lengths[small].argmax()]
    decades = round(np.log10(lengths.max()) - np.log10(lengths[victim]))
    subject = f"Column {_named(X, large)} is" if len(large) == 1 else f"Columns {_named(X, large)} are"
    reason = (
        f"{subject} about 1e{decades} times as large as column {_named(X, [victim])}, so the singular "
        f"values after number {rank} are lost in rounding. They come back as 0, but are not."
    )
    advice = (
        "Scale the columns to a common size (scale=True in pca and prepare), "
        "or leave out a column that is a timestamp or an identifier."
    )
    return Diagnosis("scale", reason, advice, columns=tuple(large.tolist()))


def has_dwarfed_columns(X: Matrix) -> bool:
    """Whether X can have real singular values that are as small as the rounding of the largest."""
    return bool(_are_dwarfed(_lengths(X)).any())


def _lengths(X: Matrix) -> Array:
    """Return the length of each column, and 0 for one that is constant but for rounding."""
    return np.where(X.column_norms > CONSTANT_WITHIN * EPS * X.mean_norms, X.column_norms, 0)


def _are_dwarfed(lengths: Array) -> np.ndarray:
    return (lengths > 0) & (lengths < DWARFED * lengths.max())


def _rank_exceeds(X: Matrix, lengths: Array, rank: int) -> bool:
    """Give the columns equal lengths, and see whether a few random mixes of them span more than `rank`."""
    mixes = np.random.default_rng(0).standard_normal((len(lengths), rank + 3))
    mixes /= np.where(lengths > 0, lengths, np.inf)[:, None]
    sketch = np.linalg.svd(X.times(mixes), compute_uv=False)
    # Centring leaves its own rounding in each column, which the mixes magnify with the rest.
    noise = X.centring_noise(mixes).max()
    return bool(sketch[rank] > NOT_ZERO * sketch[0] + noise)


def _named(X: Matrix, columns: np.ndarray | list[int]) -> str:
    """Return the columns' names if they have any, and otherwise their numbers from 1."""
    if X.names is not None:
        return listing([str(X.names[j]) for j in columns])
    return listing([str(j + 1) for j in columns]).replace('"', "")
