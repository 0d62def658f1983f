"""Algorithm 1 itself, and the paper's two annex algorithms."""

from itertools import islice

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import psvd
from psvd.matrix import base
from psvd.solvers import power
from psvd.solvers.orthogonal import random_start


def literal_steps(X, W, eta, q):
    G = np.eye(X.shape[1]) + eta * np.linalg.matrix_power(X.T @ X, q)
    while True:
        Q, R = np.linalg.qr(G @ W)
        previous, W = W, Q * np.sign(np.diag(R))
        yield W, np.sum((W - previous) ** 2, axis=0)


@pytest.mark.parametrize(("n", "r"), [(6, 3), (70, 20)])  # the compiled loop, and the one on BLAS
@pytest.mark.parametrize(("eta", "q"), [(1, 2), (0.03, 1), (7, 3)])
def test_each_step_is_the_papers(plant, n, r, eta, q):
    X = plant(90, n, np.linspace(2, 0.5, n))
    run = psvd.Run(X, r, eta=eta, q=q, itmax=12, tol=0)
    for step, (W, deltas) in zip(run, islice(literal_steps(X, run.W, eta, q), 12), strict=True):
        assert_allclose(step.W, W, atol=1e-10)
        assert_allclose(step.deltas, deltas, atol=1e-10)
        assert step.delta == pytest.approx(deltas.sum())
    assert_allclose(run.result().s, np.sort(np.linalg.norm(X @ W, axis=0))[::-1])


def test_without_the_gram_matrix_the_steps_are_the_same(plant, monkeypatch):
    X = plant(90, 70, np.linspace(2, 0.5, 70))
    explicit = psvd.Run(X, 5, itmax=9).finish()
    monkeypatch.setattr(base, "GRAM_LIMIT", 10)
    matrix = psvd.prepare(X)
    assert_allclose(psvd.Run(matrix, 5, itmax=9).finish().delta, explicit.delta, rtol=1e-9)
    with pytest.raises(ValueError, match="70 × 70, and the limit is 10"):
        matrix.gram()


def test_it_stops_at_the_first_small_delta(iris):
    result = psvd.svd(iris, 3)
    assert result.delta[-1] <= 1e-8 < result.delta[:-1].min()
    assert_allclose(result.deltas.sum(axis=1), result.delta)


def test_stepping_gives_the_same_result_as_one_call(iris):
    run = psvd.Run(iris, 3)
    for step in run:
        step.W[:] = 0  # a caller's scribbles must not reach the run
    assert_array_equal(run.result().s, psvd.svd(iris, 3).s)


def test_the_first_columns_do_not_depend_on_r(plant):
    assert_allclose(random_start(60, 5, 1), random_start(60, 40, 1)[:, :5], atol=1e-14)
    X = plant(80, 60, np.linspace(2, 1, 60))
    few, many = (list(psvd.Run(X, r, itmax=5))[-1].W for r in (3, 30))
    assert_allclose(few, many[:, :3], atol=1e-12)


def test_the_seed_decides_the_start(iris):
    first, again, other = (psvd.svd(iris, seed=seed).delta[0] for seed in (1, 1, 2))
    assert first == again != other


def test_scaling_g_keeps_the_iterates_exactly(iris):
    def third_step(X, eta):
        return list(islice(power.iterate(power.Gain(psvd.prepare(X), eta, 2), random_start(4, 3, 0)), 3))[
            -1
        ].W

    assert_array_equal(third_step(iris, 1.0), third_step(iris * 2.0**200, 2.0**-800))


def test_gram_schmidt_is_qr_with_a_positive_diagonal():
    W = np.random.default_rng(0).standard_normal((60, 40))
    Q, R = np.linalg.qr(W)
    kept = W.copy()
    assert_allclose(psvd.gram_schmidt(W), Q * np.sign(np.diag(R)), atol=1e-12)
    assert_array_equal(W, kept)


def test_gram_schmidt_stays_orthogonal_on_nearly_dependent_columns(plant):
    Q = psvd.gram_schmidt(plant(80, 40, np.logspace(0, -11, 40)) * 1e200)
    assert_allclose(Q.T @ Q, np.eye(40), atol=1e-13)


@pytest.mark.parametrize(
    ("W", "words"), [([[1, 2], [2, 4], [3, 6]], "Column 2"), (np.ones((2, 3)), "at most 2")]
)
def test_gram_schmidt_refuses_what_has_no_answer(W, words):
    with pytest.raises(ValueError, match=words):
        psvd.gram_schmidt(W)


def test_the_classical_method_deflates_through_negative_and_zero_eigenvalues():
    Q = np.linalg.qr(np.random.default_rng(0).standard_normal((5, 5)))[0]
    A = (Q * [-5, 3, 1, 0, 0]) @ Q.T
    values, vectors = psvd.power_method(A, 5)
    assert_allclose(values, [-5, 3, 1, 0, 0], atol=1e-12)
    assert_allclose(A @ vectors, vectors * values, atol=1e-6)
    assert_allclose(vectors.T @ vectors, np.eye(5), atol=1e-12)


def test_the_classical_method_takes_one_pair_of_an_unsymmetric_matrix():
    assert psvd.power_method([[2, 1], [0, 1]]).values[0] == pytest.approx(2)
    with pytest.raises(ValueError, match="symmetric"):
        psvd.power_method([[2, 1], [0, 1]], 2)


def test_the_classical_method_warns_of_equal_moduli():
    with pytest.warns(psvd.ConvergenceWarning, match="eigenvalue 1"):
        assert not psvd.power_method(np.diag([1.0, -1.0])).converged
