"""PowerPCA and PowerSVD against the scikit-learn estimators that they stand in for."""

import numpy as np
import pytest
import scipy.sparse
from sklearn.datasets import load_digits, load_iris
from sklearn.decomposition import PCA, TruncatedSVD
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import psvd
from psvd import PowerPCA, PowerSVD

DIGITS = load_digits().data
SHARED = ["components_", "singular_values_", "explained_variance_", "explained_variance_ratio_"]


def assert_alike(ours, theirs, X, data, names):
    np.testing.assert_allclose(ours.fit_transform(data), theirs.fit_transform(X), atol=1e-7)
    for name in names:
        np.testing.assert_allclose(getattr(ours, name), getattr(theirs, name), atol=1e-8, err_msg=name)
    codes = theirs.transform(X[:9] + 1)
    np.testing.assert_allclose(ours.transform(X[:9] + 1), codes, atol=1e-7)
    np.testing.assert_allclose(ours.inverse_transform(codes), theirs.inverse_transform(codes), atol=1e-7)


@parametrize_with_checks([PowerPCA(), PowerPCA(0.9, whiten=True), PowerSVD()])
def test_scikit_learn_accepts_it(estimator, check):
    check(estimator)


@pytest.mark.parametrize("wrap", [np.asarray, scipy.sparse.csr_matrix])
@pytest.mark.parametrize("X", [DIGITS, DIGITS[:40]], ids=["tall", "wide"])
@pytest.mark.parametrize("whiten", [False, True])
@pytest.mark.parametrize("n_components", [5, 0.5, 0.99])
def test_pca_is_scikit_learns(X, wrap, whiten, n_components):
    ours, theirs = PowerPCA(n_components, whiten=whiten), PCA(n_components, whiten=whiten, svd_solver="full")
    assert_alike(
        ours, theirs, X, wrap(X), [*SHARED, "mean_", "n_components_", "n_samples_", "noise_variance_"]
    )


@pytest.mark.parametrize("wrap", [np.asarray, scipy.sparse.csc_array])
def test_svd_is_scikit_learns(wrap):
    assert_alike(
        PowerSVD(6), TruncatedSVD(6, algorithm="arpack", random_state=0), DIGITS, wrap(DIGITS), SHARED
    )


@pytest.mark.parametrize("r", [2, 4])
def test_the_probabilistic_model_is_scikit_learns(r):
    X = load_iris().data
    ours, theirs = PowerPCA(r).fit(X), PCA(r, svd_solver="full").fit(X)
    np.testing.assert_allclose(ours.get_covariance(), theirs.get_covariance(), atol=1e-10)
    np.testing.assert_allclose(ours.get_precision(), theirs.get_precision(), atol=1e-9)
    np.testing.assert_allclose(ours.score_samples(scipy.sparse.csr_array(X)), theirs.score_samples(X))
    assert ours.score(X) == pytest.approx(theirs.score(X))


def test_whitening_leaves_components_without_variance_near_zero():
    scores = PowerPCA(whiten=True).fit(DIGITS).transform(DIGITS)
    np.testing.assert_allclose(scores.std(axis=0, ddof=1), [1] * 61 + [0] * 3, atol=1e-9)


def test_a_pipeline_keeps_names_and_can_be_searched():
    X, y = load_iris(return_X_y=True, as_frame=True)
    pipeline = make_pipeline(StandardScaler(), PowerPCA(), LogisticRegression()).set_output(
        transform="pandas"
    )
    search = GridSearchCV(pipeline, {"powerpca__n_components": [1, 3]}, cv=3).fit(X, y)
    scores = search.best_estimator_[:-1].transform(X[5:9])
    assert list(scores.columns) == ["powerpca0", "powerpca1", "powerpca2"]
    assert list(scores.index) == [5, 6, 7, 8]
    assert list(search.best_estimator_[1].feature_names_in_) == list(X.columns)
    assert list(PowerSVD().set_output(transform="pandas").fit_transform(X)) == ["powersvd0", "powersvd1"]


def test_the_power_method_is_there_and_warns_when_it_falls_short():
    assert PowerPCA().method == PowerSVD().method == "krylov"
    found = PowerPCA(3, method="power", random_state=np.random.RandomState(0)).fit(DIGITS)
    np.testing.assert_allclose(found.singular_values_, PCA(3).fit(DIGITS).singular_values_, rtol=1e-6)
    with pytest.warns(psvd.ConvergenceWarning):
        PowerPCA(3, method="power", itmax=2).fit(DIGITS)


@pytest.mark.parametrize("n_components", [0, 65, 1.0, -0.5, True, "all"])
def test_a_bad_number_of_components_is_refused(n_components):
    with pytest.raises(ValueError, match="choose 1 to 64"):
        PowerPCA(n_components).fit(DIGITS)


def test_a_failed_fit_leaves_it_unfitted():
    estimator = PowerPCA(99)
    with pytest.raises(ValueError, match="n_components"):
        estimator.fit(DIGITS)
    with pytest.raises(NotFittedError):
        estimator.transform(DIGITS)


@pytest.mark.parametrize("offset", [0, 288, 1e7])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_whitening_does_not_blow_up_rounding(rng, offset, dtype):
    wide = offset + rng.normal(size=(25, 100)) * 10
    parts = offset + rng.normal(size=(205, 3)) * 100
    tall = np.c_[parts, parts[:, 0] - parts[:, 1] + offset]
    tall[-5:] += 1  # new rows need not keep to the plane of the fitted ones
    for X in (wide.astype(dtype), tall.astype(dtype)):
        model = PowerPCA(whiten=True).fit(X[:-5])
        assert np.abs(model.transform(X[-5:])).max() < 50
        np.testing.assert_allclose(model.transform(X[:-5]).std(axis=0, ddof=1)[:-1], 1, rtol=1e-4)


def test_a_mask_is_never_read_through(iris):
    masked = np.ma.masked_greater(iris, 7.5)
    model = PowerPCA().fit(iris)
    calls = [PowerPCA().fit, PowerSVD().fit_transform, model.transform, model.inverse_transform, model.score]
    for call in [*calls, psvd.svd]:
        for X in (masked, list(masked)):
            with pytest.raises(ValueError, match="masked"):
                call(X)
    np.testing.assert_array_equal(model.transform(np.ma.masked_greater(iris, 99)), model.transform(iris))


@pytest.mark.parametrize("seed", range(40))
def test_mle_chooses_as_scikit_learn_does(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 25)
    m, rank = n + rng.integers(2, 200), rng.integers(1, n + 1)
    X = rng.normal(size=(m, rank)) @ rng.normal(size=(rank, n)) + rng.uniform(0.1, 3) * rng.normal(
        size=(m, n)
    )
    assert_alike(PowerPCA("mle"), PCA("mle", svd_solver="full"), X, X, ["n_components_", "noise_variance_"])


def test_mle_finds_an_exact_rank_and_refuses_wide_data():
    assert PowerPCA("mle").fit(DIGITS).n_components_ == 61
    with pytest.raises(ValueError, match="n_samples >= n_features"):
        PowerPCA("mle").fit(DIGITS[:9])
    with pytest.raises(ValueError, match="choose 1 to 64"):
        PowerSVD("mle").fit(DIGITS)


@pytest.mark.parametrize(("ours", "theirs"), [(PowerPCA, PCA), (PowerSVD, TruncatedSVD)])
def test_every_argument_of_scikit_learns_is_taken(ours, theirs):
    swapped = ours(**theirs(3, random_state=0).get_params())
    np.testing.assert_allclose(swapped.fit_transform(DIGITS), ours(3).fit_transform(DIGITS), atol=1e-9)


@pytest.mark.parametrize("estimator", [PowerPCA(svd_solver="fulll"), PowerSVD(algorithm="fulll")])
def test_a_misspelt_solver_is_refused(estimator):
    with pytest.raises(ValueError, match="'fulll' is unknown"):
        estimator.fit(DIGITS)
