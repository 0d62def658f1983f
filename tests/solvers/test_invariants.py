"""What holds for every method."""

import numpy as np
import pytest

import psvd
from tests.solvers.planted import planted, skew

SHAPES = [(60, 12), (12, 60), (20, 20), (9, 1), (1, 9), (1, 1)]
# Relative error in a value, and error in a vector. δ is a squared distance, so √tol bounds the second.
ERRORS = {"power": (1e-6, 1e-3), "krylov": (1e-9, 1e-7)}


def graded(shape, seed=0):
    s = 100 * 0.8 ** np.arange(min(shape))
    return planted(*shape, s, seed), s


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("share", [0.3, 1])
def test_factors_are_those_of_lapack(method, shape, share):
    X, spectrum = graded(shape)
    r = max(1, int(share * min(shape)))
    result = psvd.svd(X, r, method=method)
    U, s, Vt = result
    value_error, vector_error = ERRORS[method]
    assert (U.shape, s.shape, Vt.shape) == ((shape[0], r), (r,), (r, shape[1]))
    assert result.converged
    np.testing.assert_allclose(s, spectrum[:r], rtol=value_error)
    assert skew(Vt.T) < 1e-10
    assert skew(U) < vector_error
    left, _, right = np.linalg.svd(X)
    best = (left[:, :r] * spectrum[:r]) @ right[:r]
    np.testing.assert_allclose((U * s) @ Vt, best, atol=vector_error * s[0])


@pytest.mark.parametrize("shape", SHAPES)
def test_the_largest_loading_is_positive(method, shape):
    Vt = psvd.svd(graded(shape)[0], min(*shape, 3), method=method).Vt
    assert np.all(Vt[np.arange(len(Vt)), np.abs(Vt).argmax(axis=1)] > 0)


def test_a_seed_repeats_exactly_and_another_agrees(method):
    X = graded((80, 40))[0]
    first, again, other = (psvd.svd(X, 3, method=method, seed=seed) for seed in (1, 1, 2))
    for a, b in zip(first, again, strict=True):
        np.testing.assert_array_equal(a, b)
    np.testing.assert_allclose(other.Vt, first.Vt, atol=ERRORS[method][1])


@pytest.mark.parametrize("factor", [1e150, 1e-150])
def test_extreme_magnitudes_are_right_or_say_they_are_not(method, factor):
    X, s = graded((40, 15))
    result = psvd.Run(X * factor, 3, method=method).finish()
    # At 1e-150, G is I to rounding, which is a limit of Algorithm 1 itself.
    assert result.converged == (method == "krylov" or factor > 1)
    assert result.converged == np.allclose(result.s / factor, s[:3], rtol=ERRORS[method][0])


@pytest.mark.parametrize("rank", [0, 2])
@pytest.mark.parametrize("shape", [(30, 6), (6, 30)])
def test_zero_values_get_orthonormal_vectors(method, shape, rank):
    spectrum = np.array([6.0, 3.0][:rank] + [0.0] * (6 - rank))
    U, s, Vt = psvd.svd(planted(*shape, spectrum), 6, method=method)
    np.testing.assert_allclose(s, spectrum, rtol=ERRORS[method][0], atol=0)
    assert skew(U) < ERRORS[method][1]
    assert skew(Vt.T) < 1e-10


def test_residuals_are_those_of_x(method):
    X = planted(300, 200, np.linspace(10, 5, 200))
    result = psvd.Run(X, 4, method=method, itmax=2).finish()
    U, s, Vt = result
    measured = np.linalg.norm(X.T @ U - Vt.T * s, axis=0) / s
    np.testing.assert_allclose(result.residuals, measured, rtol=1e-6, atol=1e-13)


@pytest.mark.parametrize("shape", [(200, 90), (90, 200)])
def test_stepping_gives_what_one_call_gives(method, shape):
    X = graded(shape)[0]
    run = psvd.Run(X, 5, method=method)
    assert run.W.shape == (90, 5)
    steps = []
    for step in run:
        steps.append(step)
        assert run.result().n_iter == run.n_iter == len(steps)
    result, whole = run.result(), psvd.svd(X, 5, method=method)
    assert run.finished
    assert steps[-1].delta <= 1e-8
    assert all(step.W.shape == (90, 5) and skew(step.W) < 1e-10 for step in steps)
    np.testing.assert_array_equal([step.delta for step in steps], result.delta)
    np.testing.assert_array_equal([step.deltas for step in steps], result.deltas)
    np.testing.assert_array_equal(result.U, whole.U)


def test_a_result_needs_a_step(method):
    with pytest.raises(ValueError, match="no step yet"):
        psvd.Run(np.eye(3), method=method).result()


@pytest.mark.parametrize(
    ("X", "r", "message"),
    [
        ([[1.0, np.nan]], 1, "NaN"),
        ([[1.0, np.inf]], 1, "infinite"),
        ([[1j, 2]], 1, "complex"),
        (np.empty((0, 3)), 1, "empty"),
        (np.ones((5, 3)), 9, "choose 1 to 3"),
    ],
)
def test_bad_input_is_refused(method, X, r, message):
    with pytest.raises(ValueError, match=message):
        psvd.svd(X, r, method=method)
