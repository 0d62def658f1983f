"""Put rows on a common footing, and keep the largest variables from drowning the others."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from psvd.checks import Array
from psvd.data.steps.base import (
    Transform,
    column_moments,
    divide_columns,
    divide_rows,
    made_dense,
    mapped,
    stored,
    sums,
)
from psvd.matrix import to_dense
from psvd.matrix.base import is_constant


def log_one_plus(X: Any) -> Any:
    if (stored(X) <= -1).any():
        raise ValueError(
            f"log(1 + x) needs values above −1, and the lowest is {np.nanmin(stored(X)):g}; turn it off."
        )
    return mapped(X, np.log1p)


def refuse_negative(X: Any, step: str) -> None:
    if (stored(X) < 0).any():
        raise ValueError(
            f"{step} needs values of 0 or more, and the lowest is {np.nanmin(stored(X)):g}; give the "
            "amounts as they were measured, or choose another normalisation."
        )


@dataclass(frozen=True, eq=False)
class LogOnePlus(Transform):
    name = "log1p"
    floor = float(np.nextafter(-1, 0))

    def apply(self, X: Any) -> Any:
        return log_one_plus(X)

    def describe(self) -> str:
        return "Each value x was replaced by log(1 + x)."


@dataclass(frozen=True, eq=False)
class RowTotal(Transform):
    """Give every row the same total. That is the median one, not 1, so that log(1 + x) can follow."""

    name = "total"
    unusable = "a total of 0 or less"

    total: float

    @staticmethod
    def usable(X: Any) -> np.ndarray:
        return sums(X, 1) > 0

    @classmethod
    def fit(cls, X: Any, columns: list[str]) -> RowTotal:
        return cls(columns, float(np.median(sums(X, 1))))

    def apply(self, X: Any) -> Any:
        totals = sums(X, 1)
        return divide_rows(X, np.where(totals > 0, totals / self.total, 1.0))

    def describe(self) -> str:
        return f"Each row was divided by its total, and multiplied by the median total, {self.total:,.7g}."


@dataclass(frozen=True, eq=False)
class CentredLogRatio(Transform):
    """log(x / g), where g is the row's geometric mean.

    J. Aitchison (1983), "Principal component analysis of compositional data", Biometrika 70(1), 57–65.
    """

    name = "clr"
    floor = 0.0
    unusable = "all zeros"

    for_zeros: float  # a zero has no logarithm, so this stands in for it

    @staticmethod
    def usable(X: Any) -> np.ndarray:
        refuse_negative(X, "The centred log-ratio")
        return sums(X, 1) > 0

    @classmethod
    def fit(cls, X: Any, columns: list[str]) -> CentredLogRatio:
        values = stored(X)
        return cls(columns, float(values[values > 0].min()) / 2)

    def apply(self, X: Any) -> Any:
        X = made_dense(X, "The centred log-ratio")
        logs = np.log(np.where(X == 0, self.for_zeros, X))
        return logs - logs.mean(axis=1, keepdims=True)

    def describe(self) -> str:
        return (
            "Each row was replaced by its centred log-ratios (Aitchison 1983). Any zero counted as "
            f"{self.for_zeros:.4g}, half the smallest value above zero."
        )


@dataclass(frozen=True, eq=False)
class StandardNormalVariate(Transform):
    """Give each spectrum a mean of 0 and a standard deviation of 1.

    R. J. Barnes, M. S. Dhanoa and S. J. Lister (1989), "Standard normal variate transformation and
    de-trending of near-infrared diffuse reflectance spectra", Applied Spectroscopy 43(5), 772–777.
    """

    name = "snv"
    unusable = "the same value throughout"

    @staticmethod
    def usable(X: Any) -> np.ndarray:
        low, high = (to_dense(end).astype(float).ravel() for end in (X.min(axis=1), X.max(axis=1)))
        return ~is_constant(low, high)

    @classmethod
    def fit(cls, X: Any, columns: list[str]) -> StandardNormalVariate:
        return cls(columns)

    def apply(self, X: Any) -> Any:
        X = made_dense(X, "SNV")
        deviations = X.std(axis=1, ddof=1, keepdims=True)
        return (X - X.mean(axis=1, keepdims=True)) / np.where(deviations > 0, deviations, 1.0)

    def describe(self) -> str:
        return "Each row was centred and divided by its standard deviation (SNV; Barnes et al. 1989)."


@dataclass(frozen=True, eq=False)
class Pareto(Transform):
    """Divide each column by the square root of its standard deviation: halfway to standardising.

    R. A. van den Berg et al. (2006), "Centering, scaling, and transformations: improving the biological
    information content of metabolomics data", BMC Genomics 7, 142.
    """

    name = "pareto"

    divisors: Array

    @classmethod
    def fit(cls, X: Any, columns: list[str]) -> Pareto:
        deviations = np.sqrt(column_moments(X)[1])
        return cls(columns, np.where(constant_columns(X), 1.0, np.sqrt(deviations)))

    def apply(self, X: Any) -> Any:
        return divide_columns(X, self.divisors)

    def describe(self) -> str:
        return "Each variable was divided by the square root of its standard deviation (Pareto scaling)."


@dataclass(frozen=True, eq=False)
class MostVariable(Transform):
    """Only a record. The next step, or the fit, asks by name for the variables that were kept."""

    name = "most_variable"
    keeps_values = True

    kept: int
    among: int

    def apply(self, X: Any) -> Any:
        return X

    def describe(self) -> str:
        return f"Of {self.among:,} variables, the {self.kept:,} with the largest variance were kept."


def constant_columns(X: Any) -> np.ndarray:
    low, high = (to_dense(end).astype(float).ravel() for end in (X.min(axis=0), X.max(axis=0)))
    return is_constant(low, high)
