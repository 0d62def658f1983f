"""The paper's linear autoencoder, and its two rates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from psvd.checks import Array, check_whole, finite_array
from psvd.matrix import project, to_dense


@dataclass(frozen=True, eq=False)
class Autoencoder:
    """Encode a row x as x·W and decode a code z as z·Wᵀ, where W = Vtᵀ.

    `mean` and `scale` are the preparation of the data that W was fitted to, if it had any.
    Encoding applies it and decoding undoes it, so both work in the data's own units.
    """

    W: Array
    mean: Array | None = None
    scale: Array | None = None

    def encode(self, rows: Any) -> Array:
        """Return the code of one row, or of each row of a matrix, whether the fit saw it or not."""
        if np.ndim(rows) == 1:
            return self.encode(to_dense(rows)[None])[0]
        if np.ndim(rows) == 2 and np.shape(rows)[1] != len(self.W):
            raise ValueError(
                f"These rows have {np.shape(rows)[1]} columns; give the {len(self.W)} of the fit."
            )
        return project(rows, self.W, self.mean, self.scale)

    def decode(self, codes: Any) -> Array:
        if np.ndim(codes) == 1:
            return self.decode(np.asarray(codes)[None])[0]
        codes = finite_array(codes, "codes")
        if codes.shape[1] != self.W.shape[1]:
            raise ValueError(f"These codes have {codes.shape[1]} numbers each; give {self.W.shape[1]}.")
        rows = codes @ self.W.T
        if self.scale is not None:
            rows *= self.scale
        return rows if self.mean is None else rows + self.mean

    def reconstruct(self, rows: Any) -> Array:
        return self.decode(self.encode(rows))

    def truncated(self, r: int) -> Autoencoder:
        """Keep the first r components. They do not depend on the later ones, so nothing is solved again."""
        check_whole("r", r, 1, self.W.shape[1])
        return Autoencoder(self.W[:, :r], self.mean, self.scale)


def reconstruction_rate(s: Any, spectrum: Any) -> float:
    """Return the paper's rate in percent: the sum of `s` over the sum of all the singular values.

    It sums the values and not their squares, so it is not the explained variance.
    """
    s, spectrum = finite_array([s], "s"), finite_array([spectrum], "spectrum")
    if s.size > spectrum.size:
        raise ValueError(
            f"s has {s.size} values and spectrum only {spectrum.size}; pass the whole spectrum second."
        )
    return float(100 * s.sum() / spectrum.sum()) if spectrum.any() else 100.0


def compression_rate(n: int, r: int) -> float:
    """Return how many times shorter a code of r numbers is than a row of n."""
    check_whole("n", n, 1)
    check_whole("r", r, 1, n)
    return n / r
