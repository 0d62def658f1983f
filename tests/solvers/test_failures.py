"""The ways in which a literal Algorithm 1 fails. None of them may pass silently."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import psvd


def lapack(X, r):
    return np.linalg.svd(X, compute_uv=False)[:r]


def assert_usable(result):
    assert all(np.isfinite(part).all() for part in result)
    assert_allclose(result.Vt @ result.Vt.T, np.eye(len(result.s)), atol=1e-12)


def assert_right(result, X):
    right = lapack(X, len(result.s))
    assert_allclose(result.s, right, rtol=1e-3, atol=1e-13 * right[0])


def fails(X, r, cause, words, **options):
    """Check the warning, and that following its remedy leads to the right answer."""
    with pytest.warns(psvd.ConvergenceWarning, match=words):
        result = psvd.svd(X, r, **options)
    assert (result.converged, result.diagnosis.cause) == (False, cause)
    assert_usable(result)
    assert_right(psvd.svd(X, **{"r": r} | options | result.diagnosis.remedy), X)
    return result


def test_tiny_data_stops_at_once_and_is_caught(iris):
    assert fails(iris * 1e-4, 2, "eta", "too small to move W.*Raise η").n_iter == 1


@pytest.mark.parametrize("factor", [1e80, 1e150, 1e300])
def test_huge_data_does_not_overflow(iris, factor):
    assert_allclose(psvd.svd(iris * factor, 4).s / factor, lapack(iris, 4), rtol=1e-8)


def test_a_high_q_on_a_wide_spectrum():
    fails(psvd.datasets.load("breast_cancer").X, 10, "q", "q=3 is too high.*Lower q", q=3)


@pytest.mark.parametrize("q", [5, 6])
@pytest.mark.parametrize("name", ["X_b", "iris"])
def test_a_column_that_cancels_gives_no_nan(name, q):
    X = psvd.datasets.load(name).X
    result = psvd.Run(X, 4, q=q).finish()
    assert_usable(result)
    if result.converged:
        assert_right(result, X)
    else:
        assert result.diagnosis.cause == "q"


@pytest.mark.parametrize("name", ["X_b", "X_c"])
def test_zero_values_get_left_vectors_too(name):
    X = psvd.datasets.load(name).X
    U, s, Vt = psvd.svd(X, X.shape[1])
    assert s[-1] == 0
    assert_allclose(U.T @ U, np.eye(len(s)), atol=1e-3)
    assert_allclose((U * s) @ Vt, X, atol=1e-12)


def test_a_large_offset_is_taken_out_before_squaring(iris):
    assert_allclose(
        psvd.pca(iris + 1e8, 4).explained_variance_ratio,
        psvd.pca(iris, 4).explained_variance_ratio,
        rtol=1e-6,
    )


def test_out_of_steps(iris):
    fails(iris, 3, "steps", "Out of steps at itmax=2.*Raise itmax", itmax=2)


def test_close_values():
    fails(psvd.datasets.load("X_c").X, 3, "close", "values 2 and 3 are too close", itmax=40)


def test_a_loose_tol():
    fails(psvd.datasets.load("X_c").X, 3, "tol", "Lower tol", tol=1e-2)


def test_a_tol_below_rounding(plant):
    fails(plant(80, 60, 10 * 0.7 ** np.arange(60)), 4, "tol", "below what rounding allows", tol=1e-40)


def test_a_missed_value_is_caught_although_every_residual_is_small(plant):
    X = plant(400, 400, np.r_[1.005, np.ones(399)]) * 1e-4
    result = psvd.Run(X, 1).finish()
    assert result.residuals.max() < 1e-3 < 1 - result.s[0] / lapack(X, 1)[0]
    assert not result.converged


def test_converged_never_means_wrong(plant):
    rng, converged = np.random.default_rng(0), 0
    for case in range(1500):
        m, n = rng.integers(1, 70, 2)
        k = min(m, n)
        spectra = [
            rng.random(k),
            10 ** (-14 * rng.random() * np.arange(k) / k),
            1 + rng.random(k) * 10 ** -rng.uniform(1, 5),
            np.r_[1 + 10 ** -rng.uniform(1, 4), np.ones(k - 1)],
            np.round(3 * rng.random(k)),
        ]
        X = plant(m, n, spectra[case % 5] * 10 ** rng.uniform(-4, 3), case)
        options = {"q": int(rng.integers(1, 7)), "eta": 10 ** rng.uniform(-4, 4), "seed": case}
        result = psvd.Run(X, int(rng.integers(1, k + 1)), **options).finish()
        assert_usable(result)
        if result.converged:
            assert_right(result, X)
            converged += 1
    assert converged > 300


@pytest.mark.parametrize(
    ("X", "words"),
    [
        ([[1, np.nan], [2, 3]], "missing"),
        ([[1, np.inf], [2, 3]], "infinite"),
        (np.ma.masked_equal([[1, 2], [2, 3]], 1), "missing"),
        (np.eye(2) * 1j, "complex"),
        (np.empty((0, 3)), "empty"),
        ([["a", "b"], ["c", "d"]], "not numbers"),
        (np.array([[1, "2"], [3, 4]], dtype=object), "not numbers"),
        ([1, 2, 3], "2 dimensions"),
        ([[1, 2], [3]], "differ in length"),
    ],
)
def test_bad_matrices(X, words):
    for function in (psvd.svd, psvd.pca):
        with pytest.raises(ValueError, match=words):
            function(X, 1)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("r", r) for r in (0, 5, 1.5, True)),
        *(("eta", eta) for eta in (0, -1, np.nan, np.inf, "1")),
        *(("q", q) for q in (0, 2.5)),
        ("itmax", 0),
        ("tol", -1),
        ("seed", -1),
        ("method", "qr"),
    ],
)
def test_bad_settings(iris, name, value):
    with pytest.raises(ValueError, match=f"{name}=.*choose"):
        psvd.svd(iris, **{name: value})
