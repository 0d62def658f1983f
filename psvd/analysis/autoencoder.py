"""The paper's linear autoencoder, and its two rates."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from psvd.checks import Array, check_whole, finite_array
from psvd.data.dataset import Dataset
from psvd.data.frames import is_frame, is_numbered, is_series, numbers_of
from psvd.data.steps import repeat
from psvd.data.steps.base import Transform, stored, sums
from psvd.matrix import project, to_dense
from psvd.wording import counted


@dataclass(frozen=True, eq=False, repr=False)
class Autoencoder:
    """Encode a row x as x·W, and decode a code z as z·Wᵀ.

    Among all linear maps to r numbers and back, the first r right singular vectors lose the least [1]_.
    `PCAResult.autoencoder` gives one with all the parameters filled in.

    Parameters
    ----------
    W : ndarray, n × r
        The right singular vectors, as columns: ``Vt.T``.
    mean, scale : ndarray, optional
        What was subtracted from each column, and what it was then divided by. Encoding does the same and
        decoding undoes it, so both work in the units of the fitted matrix.
    columns : list of str, optional
        The names of the fitted variables.
    steps : tuple
        The `steps` of the fitted Dataset. Decoding does not undo them.

    References
    ----------
    .. [1] C. Eckart and G. Young (1936), "The approximation of one matrix by another of lower rank",
       Psychometrika 1(3), 211–218.

    Examples
    --------
    >>> import psvd
    >>> iris = psvd.datasets.load("iris")
    >>> psvd.Autoencoder(psvd.svd(iris.X, 2).Vt.T)
    Autoencoder from 4 variables to 2 numbers
    """

    W: Array
    mean: Array | None = None
    scale: Array | None = None
    columns: list[str] | None = None
    steps: tuple[Transform, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "W", finite_array(self.W, "W"))
        for name, part in (("mean", self.mean), ("scale", self.scale), ("columns", self.columns)):
            if part is not None and (not hasattr(part, "__len__") or len(part) != len(self.W)):
                raise ValueError(
                    f"W has {len(self.W)} rows, so {name} needs as many entries; pass Vt.T as W."
                )

    def __repr__(self) -> str:
        n, r = self.W.shape
        return f"Autoencoder from {counted(n, 'variable')} to {counted(r, 'number')}"

    def encode(self, rows: Any) -> Array:
        """Return the code of one row, or of each of many, whether the fit saw them or not.

        Parameters
        ----------
        rows : array, Dataset, DataFrame or Series
            An array is taken as rows of the fitted matrix. Rows with named columns are matched by name, and
            go through the `steps` that they lack.

        Returns
        -------
        ndarray
            r numbers for each row.

        Examples
        --------
        >>> import psvd
        >>> coder = psvd.pca(psvd.datasets.load("iris")).autoencoder
        >>> coder.encode([5.0, 3.4, 1.5, 0.2]).round(2).tolist()
        [-2.63, 0.16]
        """
        if is_series(rows):
            return self.encode(rows.to_frame().T)[0]
        if isinstance(rows, Dataset) or is_frame(rows):
            rows = self._as_fitted(rows)
        if np.ndim(rows) == 1:
            return self.encode(to_dense(rows)[None])[0]
        if np.ndim(rows) == 2 and np.shape(rows)[1] != len(self.W):
            raise ValueError(
                f"These rows have {np.shape(rows)[1]} columns; give the {len(self.W)} of the fit."
            )
        return project(rows, self.W, self.mean, self.scale)

    def decode(self, codes: Any) -> Array:
        """Return the row that one code stands for, or the rows of many.

        Parameters
        ----------
        codes : array
            r numbers for each row.

        Returns
        -------
        ndarray
            Rows in the units and the order of columns of the fitted matrix.

        Examples
        --------
        >>> import psvd
        >>> coder = psvd.pca(psvd.datasets.load("iris")).autoencoder
        >>> coder.decode([0, 0]).round(2).tolist()  # the mean flower
        [5.84, 3.06, 3.76, 1.2]
        """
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
        """Encode the rows and decode them again, which keeps what the r components hold of them.

        Parameters
        ----------
        rows : array, Dataset, DataFrame or Series
            As for `encode`.

        Returns
        -------
        ndarray
            As from `decode`.

        Examples
        --------
        >>> import psvd
        >>> coder = psvd.pca(psvd.datasets.load("iris")).autoencoder
        >>> coder.reconstruct([5.0, 3.4, 1.5, 0.2]).round(1).tolist()
        [5.0, 3.4, 1.5, 0.2]
        """
        return self.decode(self.encode(rows))

    def truncated(self, r: int) -> Autoencoder:
        """Keep the first components. They do not depend on the later ones, so nothing is solved again.

        Parameters
        ----------
        r : int
            How many to keep.

        Returns
        -------
        Autoencoder

        Examples
        --------
        >>> import psvd
        >>> psvd.pca(psvd.datasets.load("iris"), 3).autoencoder.truncated(1)
        Autoencoder from 4 variables to 1 number
        """
        check_whole("r", r, 1, self.W.shape[1])
        return replace(self, W=self.W[:, :r])

    def _as_fitted(self, table: Any) -> Any:
        """Return the table's values as rows of the fitted matrix. Without names, their order decides."""
        if self.columns is None:
            return table.X if isinstance(table, Dataset) else table
        if isinstance(table, Dataset):
            return repeat(self.steps, table, self.columns)
        data = numbers_of(table)
        fit_is_numbered = self.columns == [str(j) for j in range(len(self.columns))]
        if (fit_is_numbered or is_numbered(table.columns)) and set(data.columns).isdisjoint(self.columns):
            return table
        return repeat(self.steps, data, self.columns)


def encode_complete(coder: Autoencoder, X: Any) -> Array:
    """Encode rows of the fitted matrix. Those with missing values get NaN, where `encode` would refuse."""
    if np.isfinite(stored(X)).all():
        return coder.encode(X)
    complete = np.flatnonzero(np.isfinite(sums(X, 1)))
    codes = np.full((X.shape[0], coder.W.shape[1]), np.nan)
    if len(complete):
        codes[complete] = coder.encode(X[complete])
    return codes


def reconstruction_rate(s: Any, spectrum: Any) -> float:
    """Return the paper's reconstruction rate: the sum of `s` over the sum of all the singular values.

    It sums the values and not their squares, so it is not the explained variance.

    Parameters
    ----------
    s : array
        The singular values that are kept.
    spectrum : array
        All the singular values of the matrix.

    Returns
    -------
    float
        The rate, in percent.

    References
    ----------
    D. Dembélé, "A Power Method for Computing Singular Value Decomposition", on the autoencoder.

    Examples
    --------
    >>> import psvd
    >>> psvd.reconstruction_rate([6, 3], [6, 3, 1])
    90.0
    """
    s, spectrum = finite_array([s], "s"), finite_array([spectrum], "spectrum")
    if s.size > spectrum.size:
        raise ValueError(
            f"s has {s.size} values and spectrum only {spectrum.size}; pass the whole spectrum second."
        )
    return float(100 * s.sum() / spectrum.sum()) if spectrum.any() else 100.0


def compression_rate(n: int, r: int) -> float:
    """Return the paper's compression rate: how many times shorter a code is than a row.

    Parameters
    ----------
    n : int
        The length of a row.
    r : int
        The length of its code, which is the number of components.

    Returns
    -------
    float
        n / r. The components themselves, which are stored once for all the rows, are not counted.

    References
    ----------
    D. Dembélé, "A Power Method for Computing Singular Value Decomposition", on the autoencoder.

    Examples
    --------
    >>> import psvd
    >>> psvd.compression_rate(784, 50)
    15.68
    """
    check_whole("n", n, 1)
    check_whole("r", r, 1, n)
    return n / r
