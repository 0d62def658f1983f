"""psvd's PCA against scikit-learn's with its defaults. `python -m benchmarks.peers pca` runs these cases.

Both return the scores. The error is that of the explained variances, against LAPACK's eigenvalues of
the covariance of a centred float64 copy.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from sklearn.decomposition import PCA

import psvd
from benchmarks.matrices import table_with_means
from benchmarks.measure import best_times

HEADER = ["data", "r", "psvd's call", "psvd, s", "PCA, s", "speed", "target", "psvd's error", "PCA's error"]
ROUNDS = 5


def estimator(kind: type, X: Any, r: int) -> np.ndarray:
    model = kind(r)
    model.fit_transform(X)
    return model.explained_variance_


CALLS: dict[str, Callable[[Any, int], np.ndarray]] = {
    "PowerPCA": lambda X, r: estimator(psvd.PowerPCA, X, r),
    "psvd.pca": lambda X, r: psvd.pca(X, r).eigenvalues,
}


@dataclass(frozen=True)
class Case:
    title: str
    make: Callable[[], Any]
    r: int
    target: float  # the least speed, as a multiple of scikit-learn's
    calls: tuple[str, ...] = ("PowerPCA",)


def mnist(dtype: type, divisor: int = 1) -> np.ndarray:
    return psvd.datasets.load("mnist").X.astype(dtype) / divisor


def table(mean: float = 5) -> np.ndarray:
    return table_with_means(200_000, 50, mean)


# Whole pixel values have a quicker way to their Gram matrix, so MNIST is also timed divided by 255.
CASES = {
    "pca-float64": Case("MNIST as float64", lambda: mnist(np.float64), 50, 1.0),
    "pca-float64-scaled": Case("MNIST / 255 as float64", lambda: mnist(np.float64, 255), 50, 1.0),
    "pca-float32": Case("MNIST as float32", lambda: mnist(np.float32), 50, 0.6),
    "pca-float32-scaled": Case("MNIST / 255 as float32", lambda: mnist(np.float32, 255), 50, 0.6),
    "pca-table": Case("200,000 × 50, means of 5", table, 5, 1.0),
    "pca-offset": Case("the same, means of 1e8", lambda: table(1e8), 5, 1.0),
    "pca-frame": Case("a DataFrame, means of 5", lambda: pd.DataFrame(table()), 5, 1.0, (*CALLS,)),
    "pca-nullable": Case(
        "a nullable DataFrame, means of 5", lambda: pd.DataFrame(table()).astype("Float64"), 5, 1.0, (*CALLS,)
    ),
}


def _times(ours: float, theirs: float) -> list[str]:
    return [f"{ours:.3f}", f"{theirs:.3f}", f"{theirs / ours:.2f}"]


def rows(case: Case) -> list[list[str]]:
    X, r = case.make(), case.r
    exact = np.linalg.eigvalsh(np.cov(np.asarray(X, dtype=np.float64), rowvar=False))[::-1][:r]
    solvers = [lambda: estimator(PCA, X, r), *(lambda call=CALLS[name]: call(X, r) for name in case.calls)]
    their_error, *errors = (f"{np.abs(solve() / exact - 1).max():.0e}" for solve in solvers)
    theirs, *times = best_times(*solvers, rounds=ROUNDS, rest=True)
    return [
        [case.title, str(r), name, *_times(ours, theirs), f"{case.target:g}", error, their_error]
        for name, ours, error in zip(case.calls, times, errors, strict=True)
    ]
