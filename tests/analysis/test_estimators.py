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
