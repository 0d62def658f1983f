"""Each claim that a lesson makes, on the real solver."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

import psvd
from dashboard.views.learn import pictures
from dashboard.views.learn.lessons import LESSONS
from psvd.analysis import approximation
from psvd.settings import Settings
from psvd.solvers import rates
from psvd.teaching import deblurring, demonstrations, descent, facts, plane, steps

MATRICES = [[[1.5, 1], [0, 1]], [[0, 2], [1, 0]], [[1, 0.5], [2, 1]], [[0, -1], [1, 0]], [[0, 0], [0, 0]]]


def says(name, *phrases):
    lesson = LESSONS[name]
    return all(phrase in " ".join([lesson.text, lesson.question, lesson.answer]) for phrase in phrases)


def degrees_from_top(gains, start, count, columns=1, **how):
    """One row for each step, with an angle for each column."""
    path = plane.half_steps(gains, plane.start_columns(start)[:, :columns], count, **how)[::2]
    return np.degrees(np.arctan2(path[:, 1], path[:, 0]))


def steps_to_one_degree(gains, start):
    angles = degrees_from_top(gains, start, 200)[:, 0]
    return int(np.flatnonzero(angles < 1)[0])


@pytest.mark.parametrize("A", MATRICES)
def test_1_three_moves_make_the_matrix(A):
    assert says("svd", "rotates, stretches along the axes, and rotates again")
    start, turned, stretched, end = map(plane.motion(A).at, range(4))
    assert_allclose(start, np.eye(2))
    assert_allclose(end, A, atol=1e-12)
    assert_allclose([turned.T @ turned, np.linalg.det(turned) * np.eye(2)], [np.eye(2)] * 2, atol=1e-12)
    assert_allclose(stretched @ turned.T, np.diag(np.linalg.svd(A)[1]), atol=1e-12)


@pytest.mark.parametrize("A", MATRICES)
def test_1_the_motion_has_no_jump(A):
    frames = np.array([plane.motion(A).at(moves) for moves in np.linspace(0, 3, 601)])
    assert np.abs(np.diff(frames, axis=0)).max() < 0.1


@pytest.mark.parametrize("A", MATRICES)
def test_1_a_circle_becomes_an_ellipse_with_the_values_as_half_axes(A):
    (circle, *_, end), s = demonstrations.rotate_stretch_rotate(np.array(A, dtype=float))
    assert_allclose(end, A @ circle, atol=1e-12)
    assert_allclose([np.hypot(*end).max(), np.hypot(*end).min()], s, atol=1e-12)


def test_1_a_column_that_crosses_the_other_flattens_and_then_mirrors():
    assert says("svd", "flat, and $d_2$ is 0", "Beyond the line, the F is mirrored")
    before, on, beyond = (plane.motion([[1.5, 1], [0, height]]) for height in (0.1, 0, -0.1))
    assert [motion.mirrors for motion in (before, on, beyond)] == [False, False, True]
    assert facts.sizes(on.stretches).rank == 1 and facts.sizes(beyond.stretches).rank == 2


def test_1_the_estimate_w_ends_as_v():
    assert "$W$ is the textbook's $V$" in LESSONS["svd"].aside
    X = psvd.datasets.load("X_a").X
    run = psvd.Run(X, 3, tol=1e-20)
    run.finish()
    assert_allclose(np.abs(np.linalg.svd(X)[2] @ run.W), np.eye(3), atol=1e-9)


def test_2_what_is_kept_and_lost_adds_up_and_pc1_keeps_most():
    X = plane.few_points()
    casts = [demonstrations.shadow(X, degrees, center=True) for degrees in range(180)]
    assert_allclose([cast.along + cast.across for cast in casts], 1)
    x, y = psvd.pca(X, 1).components[0]
    best = np.argmax([cast.along for cast in casts])
    assert best == round(casts[0].best_degrees) == round(np.degrees(np.arctan2(y, x)))


def test_2_one_outlier_turns_pc1():
    assert says("pca", "about 20°")
    X = plane.few_points()
    clouds = (X, np.vstack([X, pictures.OUTLIER]))
    before, after = (demonstrations.shadow(cloud, 0, center=True).best_degrees for cloud in clouds)
    assert after - before == pytest.approx(20, abs=2)


def test_2_the_raw_line_aims_at_the_mean_and_the_standardised_one_lies_at_45_degrees():
    assert says("pca", "almost at their mean", "45°", "a variance of 1")
    X = plane.few_points()
    x, y = X.mean(axis=0)
    assert demonstrations.shadow(X, 0).best_degrees == pytest.approx(np.degrees(np.arctan2(y, x)), abs=3)
    for cloud in (X, demonstrations.cloud(), psvd.datasets.load("iris").X[:, [0, 2]]):
        cast = demonstrations.shadow(cloud, 0, center=True, scale=True)
        assert cast.best_degrees == pytest.approx(45)
        assert_allclose(cast.points.var(axis=0, ddof=1), 1)


def test_3_the_vector_turns_at_the_pace_of_the_ratio():
    assert says("power", "From 80°", "in 9 steps", "55 steps") and pictures.START_DEGREES["power"] == 80
    assert [steps_to_one_degree([1, ratio], 80) for ratio in (0.5, 0.9)] == [9, 55]
    x, y = demonstrations.turning(0.7, 80, 20).T
    assert_allclose((y / x)[1:] / (y / x)[:-1], 0.7)
    slow, quick = (psvd.power_method(np.diag([1, ratio])).n_iter[0] for ratio in (0.9, 0.5))
    assert slow / quick == pytest.approx(6, abs=1)


@pytest.mark.parametrize("side", [1, -1])
def test_3_only_the_start_along_the_second_direction_fails(side):
    assert says("power", "never turns", "One degree beside it")
    ends = np.array([degrees_from_top([1, 0.5], side * start, 60)[-1, 0] for start in range(91)])
    assert ends[90] == side * 90 and np.abs(ends[:90]).max() < 1e-9


def test_4_with_gram_schmidt_the_columns_find_both_directions_and_without_it_one():
    assert says("gram-schmidt", "Within 10 steps they are under 1° apart")
    run = (pictures.COLUMN_GAINS, pictures.START_DEGREES["gram-schmidt"], 10, 2)
    assert_allclose(np.abs(degrees_from_top(*run)[-1]), [0, 90], atol=0.2)
    collapsed = degrees_from_top(*run, orthogonalise=False)[-1]
    assert np.ptp(collapsed) < 1 and np.abs(collapsed).max() < 1


def test_4_a_first_column_on_the_second_direction_leaves_the_top_to_column_2():
    assert_allclose(np.abs(degrees_from_top(pictures.COLUMN_GAINS, 90, 15, 2)[-1]), [90, 0])


def test_4_the_same_holds_for_three_columns():
    X = psvd.datasets.load("X_a").X
    off, on = (demonstrations.column_paths(X, 10, orthogonalise=flag)[-1] for flag in (False, True))
    assert demonstrations.angles_to_first(off).max() < 1
    assert_allclose(on, np.eye(3), atol=0.01)


def test_5_the_close_pair_and_the_two_ways_to_fail():
    assert says("gain", "about 100 steps", "by 1000, with q = 3", "r = 5 and q = 6", "over 10¹⁶")
    X = psvd.datasets.load("X_c").X
    s = psvd.svd(X, 5).s
    assert_allclose(s[1:3], [20, 19.6], atol=0.005)
    assert psvd.svd(X, 3).n_iter == pytest.approx(100, abs=10)
    assert psvd.svd(X, 3, q=3).n_iter < 80

    shrunk = psvd.Run(X / pictures.SHRINKING, 3, q=3).finish()
    assert (shrunk.n_iter, shrunk.diagnosis.cause) == (1, "eta")
    assert np.abs(pictures.SHRINKING * shrunk.s / s[:3] - 1).max() > 0.1

    broken, gains = psvd.Run(X, 5, q=6).finish(), rates.log_gains(s, 1, 6)
    assert (broken.n_iter, broken.diagnosis.cause) == (200, "q")
    assert gains[0] - gains[3] > np.log(1e16)


@pytest.mark.parametrize("divisor", [1, pictures.SHRINKING])
def test_5_the_runs_sent_ahead_are_the_solvers_own(divisor):
    X = psvd.datasets.load("X_c").X / divisor
    for (r, q, eta), (outcome, delta) in steps.every_run(X, [1e-4, 1.0, 1e4], [1, 2, 3, 6]).items():
        result = psvd.Run(X, r, eta=eta, q=q).finish()
        assert_allclose(delta, result.delta)
        assert (outcome == "converged") == result.converged


def test_6_ten_layers_of_the_photo():
    assert says("low-rank", "427 layers", "Over 97%, in under 3%", "No other sum")
    X = psvd.datasets.load("photo").X
    matrix = psvd.prepare(X)
    pca = psvd.PCAResult.of(matrix, psvd.svd(matrix, 10, method="krylov"))
    assert min(X.shape) == 427 and pca.explained_variance_ratio.sum() > 0.97
    assert approximation.numbers_stored(X.shape, 10) < 0.03 * X.size
    total = sum(approximation.layer(pca, j) for j in range(10))
    assert_allclose(total, X @ pca.components.T @ pca.components, atol=1e-6)
    assert np.sum((X - total) ** 2) == pytest.approx(np.sum(np.linalg.svd(X, compute_uv=False)[10:] ** 2))
    # Edges are differences between neighbours, and most of them are in what is cut.
    assert np.sum(np.diff(X - total) ** 2) > 0.8 * np.sum(np.diff(X.astype(float)) ** 2)


def paper_loss(X, W):
    return descent.loss(np.sum(X**2), np.linalg.norm(X @ W, axis=0))


def test_7_the_two_forms_of_the_loss_agree_on_the_constraint_and_the_gradient_is_minus_s_w():
    assert says("gradient", "is $-SW$")
    rng = np.random.default_rng(0)
    X, W = rng.standard_normal((9, 4)), psvd.gram_schmidt(rng.standard_normal((4, 2)))
    assert paper_loss(X, W) == pytest.approx(np.sum((X - X @ W @ W.T) ** 2) / 2)
    nudges = 1e-5 * np.eye(8).reshape(8, 4, 2)
    slopes = [(paper_loss(X, W + nudge) - paper_loss(X, W - nudge)) / 2e-5 for nudge in nudges]
    assert_allclose(np.reshape(slopes, (4, 2)), -X.T @ X @ W, atol=1e-7)


@pytest.mark.parametrize("eta", [0.001, 0.1, 100, 1e8])
def test_7_gradient_steps_are_algorithm_1_and_j_falls_to_its_floor(eta):
    assert says("gradient", "Algorithm 1 with $q = 1$", "falls at every step", "Eckart–Young floor")
    X = psvd.datasets.load("X_a").X
    run = psvd.Run(X, 2, eta=eta, q=1, itmax=30, tol=0)
    path = [run.W.copy()] + [step.W for step in run]
    for before, after in pairwise(path):
        assert_allclose(after, psvd.gram_schmidt(before + eta * X.T @ X @ before), atol=1e-10)
    losses, floor = np.array([paper_loss(X, W) for W in path]), descent.least_loss(np.linalg.svd(X)[1], 2)
    assert np.diff(losses).max() < 1e-13 and losses.min() > floor - 1e-13
    assert (losses[-1] < floor + 1e-12) == (eta >= 100)


def test_7_a_large_step_is_the_power_method():
    assert says("gradient", "η = 0.1", "66 steps from 60°", "At η = 100 both need 4 steps")
    eigenvalues, start = np.array(pictures.LANDSCAPE_EIGENVALUES), pictures.START_DEGREES["gradient"]
    all_gains = (1 + 0.1 * eigenvalues, 1 + 100 * eigenvalues, eigenvalues)
    assert start == 60 and [steps_to_one_degree(gains, start) for gains in all_gains] == [66, 4, 4]
    huge, plain = (degrees_from_top(gains, start, 5) for gains in (1 + 1e9 * eigenvalues, eigenvalues))
    assert_allclose(huge, plain, rtol=1e-7)


def test_8_all_components_wreck_the_signal_and_a_cut_saves_it():
    assert says("solve", "only 0.001", "all 80", "about 700,000", "over 200 times", "about 44", "is 6%")
    problem, noise = deblurring.blurred_signal(), pictures.NOISE
    assert facts.sizes(problem.svd.s).condition == pytest.approx(np.linalg.cond(problem.A))
    assert round(np.linalg.cond(problem.A), -5) == 700_000
    errors = [problem.error(noise, k) for k in range(1, 81)]
    assert errors[-1] > 200 and np.argmin(errors) + 1 == 44 and round(min(errors), 2) == 0.06
    b = problem.measured(noise)
    assert_allclose(
        deblurring.truncated_solution(problem.svd, b, 80), np.linalg.solve(problem.A, b), atol=1e-6
    )


def test_8_the_cut_parts_the_two_peaks_that_the_blur_merged():
    def peaks(values):
        middle = values[1:-1]
        return np.count_nonzero((middle > values[:-2]) & (middle > values[2:]) & (middle > 0.65))

    problem = deblurring.blurred_signal()
    b = problem.measured(pictures.NOISE)
    assert list(map(peaks, (problem.signal, b, deblurring.truncated_solution(problem.svd, b, 44)))) == [
        2,
        1,
        2,
    ]


def test_8_more_noise_calls_for_an_earlier_cut():
    problem = deblurring.blurred_signal()
    best = [np.argmin([problem.error(10.0**power, k) for k in range(1, 81)]) for power in range(-5, 0)]
    assert np.all(np.diff(best) < 0)


def test_8_the_condition_number_is_the_most_that_a_relative_error_can_grow():
    problem = deblurring.blurred_signal()
    U, s, _ = problem.svd

    def growth(b, error):
        x, wrong = (deblurring.truncated_solution(problem.svd, side, 80) for side in (b, error))
        return np.linalg.norm(wrong) / np.linalg.norm(x) / (np.linalg.norm(error) / np.linalg.norm(b))

    assert growth(U[:, 0], U[:, -1]) == pytest.approx(s[0] / s[-1])
    assert growth(problem.measured(0), problem.noise) < s[0] / s[-1]


@pytest.mark.parametrize("t", [1, 2, 7])
@pytest.mark.parametrize("wide", [False, True])
def test_the_numbers_of_a_worked_step_fit_together(t, wide):
    X = psvd.datasets.load("X_b").X
    shown = steps.worked_step(X.T if wide else X, Settings(2, eta=0.01, q=1), t)
    assert_allclose(shown.G, np.eye(4) + 0.01 * X.T @ X)
    assert_allclose(shown.after, psvd.gram_schmidt(shown.product))
    assert shown.delta == pytest.approx(np.sum((shown.after - shown.before) ** 2))
    assert shown.delta == pytest.approx(psvd.svd(X, 2, eta=0.01, q=1).delta[t - 1])


def test_a_worked_step_that_would_overflow_says_so():
    with pytest.raises(ValueError, match="too large to write down; lower q"):
        steps.worked_step(1e100 * np.eye(2), Settings(1), 1)
