"""Rounding must not become a component, and a component must not vanish into rounding unannounced."""

import numpy as np
import pandas as pd
import pytest
import scipy.linalg
import scipy.sparse
from numpy.testing import assert_allclose

import psvd
from psvd.matrix.columns import is_constant


def ratios(X, r):
    squares = np.linalg.svd((X - X.mean(axis=0)) / X.std(axis=0), compute_uv=False) ** 2
    return squares[:r] / squares.sum()


def saved(values):
    return np.array([float(f"{value:.15g}") for value in values])


TOTALS = {
    "a sum of shares": lambda S: S.sum(axis=1),
    "a huge one": lambda S: (1e18 * S).sum(axis=1),
    "a tiny one": lambda S: (1e-18 * S).sum(axis=1),
    "one summed in float32": lambda S: S.astype(np.float32).sum(axis=1),
    "one saved with 15 digits": lambda S: sum(saved(column) for column in S.T),
    "one of many terms": lambda S: np.cumsum(np.repeat(S / 999, 999, axis=1), axis=1)[:, -1],
    "what is left of one": lambda S: S.sum(axis=1) - 100,
}


@pytest.mark.parametrize("wrap", [np.asarray, scipy.sparse.csr_array])
@pytest.mark.parametrize("total", TOTALS)
def test_a_column_that_is_constant_but_for_rounding_is_no_component(method, iris, wrap, total):
    S = 100 * iris / iris.sum(axis=1, keepdims=True)
    column = TOTALS[total](S)
    assert np.ptp(column) > 0
    found = psvd.pca(wrap(np.c_[S, column]), 2, scale=True, method=method)
    assert_allclose(found.explained_variance_ratio, ratios(S, 2), rtol=1e-6)
    assert_allclose(found.explained_variance_ratio, [0.953, 0.036], atol=5e-4)
    assert not found.correlations[4].any()


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_the_totals_of_random_tables_are_constant(rng, dtype):
    for _ in range(200):
        counts = rng.lognormal(0, 2, (rng.integers(5, 500), rng.integers(2, 300))).astype(dtype)
        totals = (100 * counts / counts.sum(axis=1, keepdims=True)).sum(axis=1, keepdims=True).astype(float)
        assert is_constant(totals.min(axis=0), totals.max(axis=0))


@pytest.mark.parametrize(
    "change",
    [
        lambda x: x * 1e-15,
        lambda x: x * 1e-200,
        lambda x: x + 1e12,
        lambda x: np.round(10 * x) + 1e15,
        lambda x: (x * 1e-3 + 48.85).astype(np.float32),
        lambda x: (x > 5) + 1e6,
    ],
)
def test_a_column_that_varies_only_a_little_is_kept(iris, change):
    X = np.c_[change(iris[:, 0]), iris[:, 1:]]
    shifted = (X - X[0]) / np.ptp(X, axis=0)
    found = psvd.pca(X, 2, scale=True, method="krylov")
    assert_allclose(found.explained_variance_ratio, ratios(shifted, 2), rtol=1e-3)


@pytest.mark.parametrize("offset", [288, 1e6])
def test_the_rounding_of_a_large_mean_is_a_value_of_zero(method, rng, offset):
    wide = offset + rng.normal(size=(8, 100)) * np.geomspace(30, 1, 100)
    tall = offset + rng.normal(size=(200, 3)) * [9, 5, 2]
    for X, r in ((wide, 8), (np.c_[tall, tall[:, 0] - tall[:, 1] + offset], 4)):
        s = psvd.pca(X, r, method=method, itmax=2000).svd.s
        assert s[-1] == 0
        assert_allclose(s[:-1], np.linalg.svd(X - X.mean(axis=0), compute_uv=False)[: r - 1], rtol=1e-5)


def test_a_huge_constant_column_changes_nothing(method, iris):
    found = psvd.pca(np.c_[iris, np.full(150, 1.7e18)], 4, method=method)
    assert_allclose(found.eigenvalues, psvd.pca(iris, 4).eigenvalues, rtol=1e-6)


@pytest.fixture
def timed(iris, rng):
    return pd.DataFrame(iris, columns=list("abcd")).assign(when=1.7e18 + 3e16 * rng.random(150))


@pytest.mark.parametrize("function", [psvd.svd, psvd.pca])
def test_a_timestamp_that_drowns_the_rest_is_named(method, timed, function):
    for X, name in ((timed, '"when"'), (timed.to_numpy(), "5"), (timed.to_numpy()[:4], "5")):
        with pytest.warns(psvd.ConvergenceWarning, match=f"Column {name} is .* Scale the columns"):
            result = function(X, 3, method=method)
        result = getattr(result, "svd", result)
        assert (result.diagnosis.cause, result.diagnosis.columns) == ("scale", (4,))
        assert result.mixed == [1, 2] and not result.values_are_right


def test_scaling_mends_it_and_the_first_value_alone_is_right(method, timed):
    found = psvd.pca(timed, 3, scale=True, method=method)
    assert_allclose(found.explained_variance_ratio, ratios(timed.to_numpy(), 3), rtol=1e-6)
    assert psvd.pca(timed, 1, method=method).svd.converged


def test_the_estimators_name_it_too(timed):
    for estimator in (psvd.PowerPCA(3), psvd.PowerSVD(3)):
        with pytest.warns(psvd.ConvergenceWarning, match='Columns "when" and "again" are'):
            estimator.fit(timed.assign(again=timed["when"]))


def test_true_zeros_beside_tiny_columns_raise_no_alarm(rng):
    peaks = np.exp(-((np.arange(60) - np.array([[20], [25], [30]])) ** 2) / 8)
    assert np.count_nonzero(psvd.pca(rng.random((40, 3)) @ peaks, 6, method="krylov").svd.s) == 3


def jacobi_values(X):
    """LAPACK's one-sided Jacobi SVD, whose small values are right however the columns are scaled."""
    s, _, _, work, _, _ = scipy.linalg.lapack.dgejsv(X, joba=0)
    return s * work[0] / work[1]


def test_columns_in_any_units_give_right_values_or_a_warning(method):
    converged = named = 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(2, 9))
        X = rng.normal(size=(60, n)) @ (np.eye(n) + rng.random((n, n)) / 2) * 10 ** rng.uniform(0, 2, n)
        large = rng.integers(n)
        X[:, large] *= 10 ** rng.uniform(6, 18)
        r = int(rng.integers(2, n + 1))
        result = psvd.Run(X, r, method=method, q=1 + seed % 2).finish()
        if result.converged:
            converged += 1
            assert_allclose(result.s, jacobi_values(X)[:r], rtol=1e-3, err_msg=str(seed))
        elif result.diagnosis.cause == "scale":
            named += 1
            assert result.diagnosis.columns == (large,)
    assert converged > 10 and named > 10
