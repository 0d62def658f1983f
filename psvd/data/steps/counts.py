"""Counts, such as reads for each gene: correct for each row's depth, then even out the noise.

S. Anders and W. Huber (2010), "Differential expression analysis for sequence count data", Genome Biology
11, R106, gives the size factors and the transformation. M. I. Love, W. Huber and S. Anders (2014), Genome
Biology 15, 550, gives the form of the dispersion's trend.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from psvd.checks import Array
from psvd.data.steps.base import Transform, divide_rows, mapped, sums
from psvd.data.steps.normalising import refuse_negative
from psvd.matrix import to_dense

FEWEST_REFERENCE_COLUMNS = 10  # the median of fewer ratios is a worse guide to depth than the row's total
RELIABLE_MEAN = 5.0  # below this mean count, a column says little about the dispersion
FEWEST_RELIABLE_COLUMNS = 50
MOST_TREND_CELLS, MOST_TREND_ROWS = 200_000, 100  # the trend has two numbers, so a sample fixes it
DISPERSIONS = np.geomspace(1e-4, 10, 60)  # those that are tried; the first stands for Poisson noise alone
OUTLIER_RATIO = 15.0  # a column this far above the trend varies for a reason, and is not noise
TREND_ROUNDS = 20


@dataclass(frozen=True, eq=False)
class VarianceStabilising(Transform):
    """Divide each row by its size factor, then take 2·asinh √(a·x / (1 + b)) / ln 2.

    A count with mean μ has the variance μ + α·μ², and the dispersion α follows the trend a + b / μ. The
    transform is the one that makes this variance constant. It grows like √x for small counts and like log₂ x
    for large ones. It keeps 0 at 0, and so differs from DESeq2's by a constant, which centring removes.
    """

    name = "vst"
    floor = 0.0
    unusable = "all zeros"

    reference: Array  # the typical row: each column's geometric mean, which is 0 if the column has a zero
    total: float  # the geometric mean of the rows' totals
    a: float
    b: float

    @staticmethod
    def usable(X: Any) -> np.ndarray:
        refuse_negative(X, "Normalising counts")
        return sums(X, 1) > 0

    @classmethod
    def fit(cls, X: Any, columns: list[str]) -> VarianceStabilising:
        m, n = X.shape
        never_zero = np.flatnonzero(sums(X > 0, 0) == m)
        reference = np.zeros(n)
        if len(never_zero) >= min(FEWEST_REFERENCE_COLUMNS, n):
            reference[never_zero] = np.exp(np.log(to_dense(X[:, never_zero]), dtype=float).mean(axis=0))
        total = float(np.exp(np.log(sums(X, 1)).mean()))
        factors = size_factors(X, reference, total)
        return cls(columns, reference, total, *_dispersion_trend(X, factors))

    def apply(self, X: Any) -> Any:
        counts = divide_rows(X, size_factors(X, self.reference, self.total))
        return mapped(counts, lambda x: 2 * np.arcsinh(np.sqrt(self.a * x / (1 + self.b))) / np.log(2))

    def describe(self) -> str:
        how = "the median of ratios" if self.reference.any() else "row totals, as most variables have zeros"
        return (
            f"Counts were divided by size factors (from {how}), and variance-stabilised for a dispersion of "
            f"{self.a:.3g} + {self.b:.3g} / mean (Anders and Huber 2010)."
        )


def size_factors(X: Any, reference: Array, total: float) -> Array:
    """Return each row's depth: its median ratio to the typical row, or failing that its relative total."""
    by_total = sums(X, 1) / total
    used = np.flatnonzero(reference)
    by_ratio = (
        np.median(to_dense(X[:, used]) / reference[used], axis=1) if len(used) else np.zeros(X.shape[0])
    )
    factors = np.where(by_ratio > 0, by_ratio, by_total)
    return np.where(factors > 0, factors, 1.0)


def _dispersion_trend(X: Any, factors: Array) -> tuple[float, float]:
    """Estimate the dispersions of columns from the whole range of means, and fit a + b / mean to them."""
    from scipy.optimize import nnls

    means = sums(divide_rows(X, factors), 0) / X.shape[0]
    is_reliable = means > RELIABLE_MEAN
    usable = np.flatnonzero(is_reliable if is_reliable.sum() >= FEWEST_RELIABLE_COLUMNS else means > 0)
    rows = _evenly(np.arange(X.shape[0]), MOST_TREND_ROWS)
    columns = _evenly(usable[np.argsort(means[usable], kind="stable")], MOST_TREND_CELLS // len(rows))
    counts = to_dense(X[rows][:, columns]).astype(np.float64)
    counts = counts[:, counts.any(axis=0)]
    means = (counts / factors[rows, None]).mean(axis=0)
    dispersions = _dispersions(counts, factors[rows, None] * means)
    terms = np.column_stack([np.ones(len(means)), 1 / means])

    # An estimate's error grows with its size, so each round weighs the columns by the last round's trend.
    a, b = 0.1, 1.0
    for _ in range(TREND_ROUNDS):
        trend = a + b / means
        typical = (dispersions > DISPERSIONS[0]) & (dispersions < OUTLIER_RATIO * trend)
        if not typical.any():
            return float(np.median(dispersions)), 0.0
        (a, b), _ = nnls(terms[typical] / trend[typical, None], dispersions[typical] / trend[typical])
        a = max(a, DISPERSIONS[0])
    return float(a), float(b)


def _dispersions(counts: Array, expected: Array) -> Array:
    """Return each column's most likely dispersion, under the negative binomial law.

    The last term is Cox and Reid's, which allows for the mean having been estimated from the same few rows.
    """
    from scipy.special import gammaln

    def log_likelihood(alpha: float) -> Array:
        size = 1 / alpha
        each = gammaln(counts + size) - gammaln(size) + counts * np.log(alpha)
        each -= (counts + size) * np.log1p(alpha * expected)
        return each.sum(axis=0) - np.log(np.sum(expected / (1 + alpha * expected), axis=0)) / 2

    return DISPERSIONS[np.argmax([log_likelihood(alpha) for alpha in DISPERSIONS], axis=0)]


def _evenly(items: np.ndarray, most: int) -> np.ndarray:
    return items[np.linspace(0, len(items) - 1, min(len(items), most)).round().astype(int)]
