import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import psvd
from psvd.analysis import abscissa, statistics


@pytest.mark.parametrize("storage", [np.asarray, sparse.csr_array])
def test_the_variables_contributions_add_up_to_each_distance(iris, storage):
    X = storage(iris)
    p = psvd.pca(X, 2, scale=True, method="krylov")
    found = statistics.outliers(psvd.prepare(X, center=True, scale=True), p)
    to_t2, residuals = statistics.contributions_to_distances(p, X)
    assert_allclose(to_t2.sum(axis=1), found.t2)
    assert_allclose(np.sum(residuals**2, axis=1), found.q, atol=1e-10)
    again = statistics.distances_of(p, X, found)
    assert_allclose([again.t2, again.q], [found.t2, found.q], atol=1e-10)


def test_planted_outliers_are_blamed_on_the_right_variables():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(300, 2)).repeat([5, 1], axis=1) + 0.05 * rng.normal(size=(300, 6))
    X[0] = [0, 0, 0, 0, 0, -8]  # far along the second component
    X[1] = [0, 0, 1, 0, 0, 0]  # c breaks away from the four that it goes with
    p = psvd.pca(X, 2)
    found = statistics.outliers(psvd.prepare(X, center=True), p)
    assert set(found.flagged[:2]) == {0, 1}
    assert statistics.reasons(p, X, list("abcdef"), found, np.array([0, 1])) == [
        "Extreme (T²): f low.",
        "Badly described (Q): c high for such a row.",
    ]


def columns(pattern, numbers):
    return [pattern.format(number) for number in numbers]


NOISE = np.random.default_rng(0).normal(size=(20, 40))
WALKS = NOISE.cumsum(axis=1).cumsum(axis=1)


@pytest.mark.parametrize(
    ("X", "names", "expected"),
    [
        (NOISE, columns("{}", range(1960, 2000)), True),
        (NOISE, columns("X{}", range(1100, 1180, 2)), True),
        (NOISE, columns("{:.1f} cm-1", 1e7 / np.arange(1000, 1040)), True),
        (WALKS, columns("{}", range(1, 41)), True),
        (WALKS, [f"2024-{month:02}-{day:02}" for month in (1, 2) for day in range(1, 21)], True),
        (NOISE, columns("x{}", range(1, 41)), False),
        (NOISE, columns("Q{}", range(101, 141)), False),
        (NOISE + 30 * NOISE[:, :1], columns("x{}", range(1, 41)), False),
        (NOISE, columns("{}", np.sort(np.random.default_rng(0).choice(90000, 40, replace=False))), False),
        (np.ones((5, 40)), columns("x{}", range(1, 41)), False),
    ],
    ids="years nm wavenumbers counted dates plain questions one-factor genes constant".split(),  # noqa: SIM905
)
def test_which_variables_lie_along_an_axis(X, names, expected):
    assert abscissa.lie_along_an_axis(psvd.Dataset(X, names)) == expected
