import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from sklearn.decomposition import PCA
from sklearn.preprocessing import StandardScaler

import psvd
from psvd.analysis import approximation, rank, statistics
from psvd.solvers.reference import reference

EXACT = {"tol": 1e-22, "q": 1, "itmax": 2000}


def test_standardised_iris_as_r_gives_it(iris):
    pca = psvd.pca(iris, 3, scale=True, tol=1e-16)
    assert_allclose(pca.eigenvalues, [2.9184978, 0.9140305, 0.1467569], atol=5e-8)
    assert_allclose(pca.correlations[:, 0], [0.890169, -0.460143, 0.991555, 0.964979], atol=5e-7)


@pytest.mark.parametrize("rows", [slice(None), slice(0, 178, 20)], ids=["tall", "wide"])
@pytest.mark.parametrize("scale", [False, True])
def test_against_scikit_learn(rows, scale):
    X = psvd.datasets.load("wine").X[rows]
    prepared = (X - X.mean(axis=0)) / (X.std(axis=0, ddof=1) if scale else 1)
    ours, theirs = psvd.pca(X, 3, scale=scale, **EXACT), PCA(3, svd_solver="full").fit(prepared)
    assert_allclose(ours.eigenvalues, theirs.explained_variance_)
    assert_allclose(ours.explained_variance_ratio, theirs.explained_variance_ratio_)
    assert_allclose(ours.components, theirs.components_, atol=1e-8)
    assert_allclose(ours.scores, theirs.transform(prepared), atol=1e-6)
    assert_allclose(ours.correlations, np.corrcoef(X.T, ours.scores.T)[:13, 13:], atol=1e-8)
    assert_allclose(ours.autoencoder.encode(X), ours.scores, atol=1e-9)


def test_contributions_and_cos2_add_up(iris):
    pca = psvd.pca(iris, 4, scale=True, **EXACT)
    assert_allclose(pca.contributions.sum(axis=0), 100)
    assert_allclose(pca.cos2.sum(axis=1), 1)
    assert_allclose(pca.autoencoder.reconstruct(iris[0] + 1), iris[0] + 1)


@pytest.mark.parametrize("columns", [[0, 2], [0, 1, 2, 3]])  # two standardised columns always tie
def test_signs_do_not_follow_the_seed_or_the_settings(iris, columns):
    runs = [psvd.pca(iris[:, columns], 2, scale=True, seed=seed, q=1 + seed % 3) for seed in range(12)]
    for pca in runs:
        assert_allclose(pca.components, runs[0].components, atol=1e-3)


def test_a_constant_column_is_not_blown_up(iris):
    X = np.tile(iris, (7, 1))[:1000]
    padded = psvd.pca(np.column_stack([X, np.full(1000, 14.62)]), 2, scale=True, **EXACT)
    assert_allclose(padded.eigenvalues, psvd.pca(X, 2, scale=True, **EXACT).eigenvalues)
    assert not padded.correlations[4].any()


def test_tiny_columns_are_not_taken_for_constant(iris):
    assert_allclose(psvd.pca(iris * 1e-12, scale=True).eigenvalues, psvd.pca(iris, scale=True).eigenvalues)


def test_an_ellipse_covers_what_it_says():
    points = np.random.default_rng(0).multivariate_normal([3, -1], [[4, 1.5], [1.5, 1]], 20_000)
    inverse, centre = np.linalg.inv(np.cov(points.T)), points.mean(axis=0)

    def distance(of):
        return np.einsum("ij,jk,ik->i", of - centre, inverse, of - centre)

    radius = distance(statistics.ellipse(points))
    assert_allclose(radius, radius[0])
    assert np.mean(distance(points) < radius[0]) == pytest.approx(0.95, abs=0.005)
    assert_allclose(distance(statistics.ellipse(points, of_mean=True)), radius / len(points), rtol=1e-3)
    assert statistics.ellipse(points[:2]) is None


def test_outliers_of_both_kinds_and_the_rate_of_false_alarms():
    X = np.random.default_rng(0).standard_normal((8000, 6)) * [10, 5, 1, 1, 1, 1]
    X[:2] = [[70, 0, 0, 0, 0, 0], [0, 0, 7, 0, 0, 0]]
    matrix = psvd.prepare(X, center=True)
    found = statistics.outliers(matrix, psvd.PCAResult.of(matrix, psvd.svd(matrix)))
    assert (found.t2.argmax(), found.q.argmax()) == (0, 1)
    assert np.mean(found.t2 > found.t2_limit) == pytest.approx(0.025, abs=0.006)
    assert np.mean(found.q > found.q_limit) == pytest.approx(0.025, abs=0.006)


def test_label_strength_is_anovas_share(iris):
    scores, species = psvd.pca(iris).scores, psvd.datasets.load("iris").labels["species"]
    F = stats.f_oneway(*(scores[species == level] for level in set(species))).statistic
    assert_allclose(statistics.label_strength(scores, species), 2 * F / (2 * F + 147))


def test_the_rules_for_r_find_a_planted_rank(plant):
    X = plant(300, 30, [90, 70, 60]) + np.random.default_rng(1).standard_normal((300, 30))
    truth = reference(psvd.prepare(X, center=True))
    assert np.count_nonzero(truth.s > rank.gavish_donoho(truth.s, X.shape)) == 3
    assert rank.parallel_analysis(truth.s, list(rank.shuffled_spectra(X, 40, center=True)))[0] == 3
    assert [rank.rank_for(np.array([50, 90, 100.0]), target) for target in (50, 51, 100)] == [1, 2, 3]


@pytest.mark.parametrize("scale", [False, True])
def test_errors_by_rank_and_their_bound(scale):
    X = psvd.datasets.load("wine").X
    matrix = psvd.prepare(X, center=True, scale=scale, divide_by_max=True)
    pca = psvd.PCAResult.of(matrix, psvd.svd(matrix, 4, method="krylov"))
    direct = [np.sum((X - approximation.rebuild(pca, k)) ** 2) for k in range(1, 5)]
    assert_allclose(approximation.squared_errors(matrix, pca), direct)
    assert_allclose(
        approximation.rebuild(pca, 3) - approximation.rebuild(pca, 2), approximation.layer(pca, 2), atol=1e-9
    )
    bound = approximation.eckart_young(reference(matrix).s, pca.scale)
    assert bound is None if scale else np.allclose(bound[:4], direct)
    assert np.abs(StandardScaler(with_std=False).fit_transform(X)).max() == pytest.approx(
        approximation.largest_entry(X, center=True, scale=False, divide_by_max=False)
    )
