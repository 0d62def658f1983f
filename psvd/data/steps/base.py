"""What every step has in common, and the arithmetic that treats dense and sparse matrices alike."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, ClassVar

import numpy as np

from psvd.checks import Array
from psvd.matrix import is_sparse, to_dense
from psvd.matrix.base import blocks

MOST_DENSE_CELLS = 50_000_000  # 400 MB: a larger sparse matrix is not made dense for a step's sake


@dataclass(frozen=True, eq=False)
class Transform(ABC):
    """One change to the values, with what it learnt from the fitted rows, so that it can be repeated.

    A subclass's own fields are numbers, or arrays whose first axis runs over `columns`.
    """

    name: ClassVar[str]  # what a model file calls it
    keeps_values: ClassVar[bool] = False  # whether it leaves every known value as it is
    unusable: ClassVar[str] = ""  # what is wrong with the rows that `usable` refuses
    floor: ClassVar[float] = -np.inf  # a value below this is an error

    columns: list[str]  # those that it needs, in order; empty if it treats each value on its own

    @abstractmethod
    def apply(self, X: Any) -> Any:
        """Return the changed matrix, and leave X as it is."""

    @abstractmethod
    def describe(self) -> str:
        """Say what was done, in a sentence fit for a paper's methods."""

    @staticmethod
    def usable(X: Any) -> np.ndarray:
        """Mark the rows for which the step is defined."""
        return np.ones(X.shape[0], dtype=bool)

    def learnt(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self) if field.name != "columns"}

    def equals(self, other: Transform) -> bool:
        if (self.name, self.columns) != (other.name, other.columns):
            return False
        theirs = other.learnt()
        return all(np.allclose(ours, theirs[name], rtol=1e-9, atol=0) for name, ours in self.learnt().items())


def stored(X: Any) -> np.ndarray:
    """Return the values that X holds: all of them, or a sparse matrix's non-zero ones."""
    return X.data if is_sparse(X) else X


def mapped(X: Any, function: Callable[[Array], Array]) -> Any:
    """Apply a function to each value. It must keep 0 at 0, so that a sparse matrix stays sparse."""
    X = X.astype(np.float64)
    stored(X)[...] = function(stored(X))
    return X


def sums(X: Any, axis: int) -> Array:
    return np.asarray(X.sum(axis=axis, dtype=np.float64)).ravel()


def divide_rows(X: Any, divisors: Array) -> Any:
    if not is_sparse(X):
        return X / divisors[:, None]
    return mapped(X, lambda values: values / np.repeat(divisors, np.diff(X.indptr)))


def divide_columns(X: Any, divisors: Array) -> Any:
    return mapped(X, lambda values: values / (divisors[X.indices] if is_sparse(X) else divisors))


def column_moments(X: Any) -> tuple[Array, Array]:
    """Return each column's mean and variance, with m − 1. Two passes make it safe at any offset."""
    m, n = X.shape
    means = sums(X, 0) / m
    if is_sparse(X):
        zeros = m - np.bincount(X.indices, minlength=n)
        squares = np.bincount(X.indices, (X.data - means[X.indices]) ** 2, n) + zeros * means**2
    else:
        squares = np.sum([np.square(X[rows] - means).sum(axis=0) for rows in blocks(X.shape)], axis=0)
    return means, squares / max(m - 1, 1)


def made_dense(X: Any, step: str) -> Array:
    if is_sparse(X) and X.shape[0] * X.shape[1] > MOST_DENSE_CELLS:
        raise ValueError(
            f"{step} would fill in every zero of this sparse {X.shape[0]:,} × {X.shape[1]:,} matrix, which "
            "takes too much memory; normalise by row total or by size factors, which keep it sparse."
        )
    return to_dense(X).astype(np.float64, copy=False)
