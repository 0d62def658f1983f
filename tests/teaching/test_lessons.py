"""Each claim that a lesson makes, on the real solver."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import psvd
from dashboard.views.learn.lessons import LESSONS
from dashboard.views.learn.pictures import START_DEGREES
from psvd.analysis import approximation
from psvd.solvers import rates
from psvd.teaching import demonstrations
from psvd.tuning import predict


def says(lesson, *phrases):
    words = " ".join([LESSONS[lesson].text, LESSONS[lesson].question, LESSONS[lesson].answer])
    return all(phrase in words for phrase in phrases)


@pytest.mark.parametrize("A", [[[1.5, 1], [0, 1]], [[0, 2], [1, 0]], [[0, 0], [0, 0]]])
def test_three_stages_make_the_matrix_and_the_values_are_the_half_axes(A):
    (circle, turned, stretched, end), s = demonstrations.rotate_stretch_rotate(np.array(A, dtype=float))
    assert_allclose(end, A @ circle, atol=1e-12)
    assert_allclose(np.hypot(*turned), 1)
    assert_allclose(np.hypot(*end), np.hypot(*stretched), atol=1e-12)
    assert_allclose([np.hypot(*end).max(), np.hypot(*end).min()], s, atol=1e-12)


def test_a_doubled_row_has_rank_one():
    assert says("svd", "1, 0.5 over 2, 1", "d₂ is 0")
    assert demonstrations.rotate_stretch_rotate(np.array([[1, 0.5], [2, 1]]))[1][1] == 0


def test_variance_trades_against_residual():
    casts = [demonstrations.shadow(demonstrations.cloud(), degrees, center=True) for degrees in range(180)]
    assert_allclose([cast.along + cast.across for cast in casts], 1)
    x, y = psvd.pca(demonstrations.cloud(), 1).components[0]
    assert (
        np.argmax([cast.along for cast in casts])
        == round(casts[0].best_degrees)
        == round(np.degrees(np.arctan2(y, x)))
    )


def test_the_raw_line_points_at_the_mean_and_the_standardised_one_at_45_degrees():
    assert says("pca", "almost at the cloud's mean", "45°")
    X = demonstrations.cloud()
    x, y = X.mean(axis=0)
    assert demonstrations.shadow(X, 0).best_degrees == pytest.approx(np.degrees(np.arctan2(y, x)), abs=5)
    for cloud in (X, psvd.datasets.load("iris").X[:, [0, 2]]):
        assert demonstrations.shadow(cloud, 0, center=True, scale=True).best_degrees == pytest.approx(45)


def test_the_vector_turns_at_the_pace_of_the_gap():
    def tangents(ratio):
        x, y = demonstrations.turning(ratio, START_DEGREES, 80).T
        return y / x

    assert says("power", "after 9 steps", "55 steps")
    assert [np.argmax(tangents(ratio) < np.tan(np.radians(1))) for ratio in (0.5, 0.9)] == [9, 55]
    assert_allclose(tangents(0.7)[1:] / tangents(0.7)[:-1], 0.7)
    assert_allclose(tangents(1), tangents(1)[0])
    slow, quick = (psvd.power_method(np.diag([1, ratio])).n_iter[0] for ratio in (0.9, 0.5))
    assert slow / quick == pytest.approx(6, abs=1)


def test_without_gram_schmidt_the_columns_collapse():
    assert says("gram-schmidt", "Within 10 steps they are under 1° apart")
    X = psvd.datasets.load("X_a").X
    off, on = (demonstrations.column_paths(X, 10, orthogonalise=flag)[-1] for flag in (False, True))
    assert demonstrations.angles_to_first(off).max() < 1
    assert_allclose(off[0], 1, atol=1e-3)
    assert_allclose(on, np.eye(3), atol=0.01)


def test_the_numbers_of_the_worked_step_fit_together():
    shown, delta = demonstrations.one_step(psvd.datasets.load("X_a").X)
    assert_allclose(shown["W1"], psvd.gram_schmidt(shown["GW"]))
    assert delta == pytest.approx(np.sum((shown["W1"] - shown["W0"]) ** 2))


def test_the_close_pair_and_the_two_ways_to_fail():
    assert says("gain", "about 100 steps", "by 1000, with q = 3", "r = 5 and q = 6", "over 10¹⁶")
    X = psvd.datasets.load("X_c").X
    s = psvd.svd(X, 5).s
    assert_allclose(s[1:3], [20, 19.6], atol=0.005)
    assert psvd.svd(X, 3).n_iter == pytest.approx(100, abs=10)
    assert psvd.svd(X, 3, q=3).n_iter < 80
    assert psvd.svd(X, 3, eta=1e4).n_iter == psvd.svd(X, 3).n_iter and not predict(s, 3).eta_matters

    shrunk = psvd.Run(X / 1000, 3, q=3).finish()
    assert (shrunk.n_iter, shrunk.diagnosis.cause) == (1, "eta")
    assert np.abs(1000 * shrunk.s / s[:3] - 1).max() > 0.1

    broken, gains = psvd.Run(X, 5, q=6).finish(), rates.log_gains(s, 1, 6)
    assert (broken.n_iter, broken.diagnosis.cause) == (200, "q")
    assert gains[0] - gains[3] > np.log(1e16)


def test_ten_layers_of_the_photo():
    assert says("low-rank", "427 layers", "Over 97%, in under 3%")
    X = psvd.datasets.load("photo").X
    matrix = psvd.prepare(X)
    pca = psvd.PCAResult.of(matrix, psvd.svd(matrix, 10, method="krylov"))
    assert min(X.shape) == 427
    assert (
        pca.explained_variance_ratio.sum() > 0.97
        and approximation.numbers_stored(X.shape, 10) < 0.03 * X.size
    )
    total = sum(approximation.layer(pca, j) for j in range(10))
    assert_allclose(total, pca.autoencoder.reconstruct(X), atol=1e-6)
    assert np.sum((X - total) ** 2) == pytest.approx(np.sum(np.linalg.svd(X, compute_uv=False)[10:] ** 2))
