"""The figures that the paper prints."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import psvd
from psvd.solvers.reference import reference
from psvd.teaching import paper


@pytest.mark.parametrize("name", paper.SINGULAR_VALUES)
def test_singular_values_to_eight_decimals(name):
    X = psvd.datasets.load(name).X
    result = psvd.svd(X, min(X.shape), tol=1e-16, itmax=1000)
    assert_allclose(result.s, paper.SINGULAR_VALUES[name], rtol=0, atol=1e-8)
    assert_allclose(paper.singular_values(name), result.s)


@pytest.mark.parametrize("q", [2, 3])
@pytest.mark.parametrize("name", ["X_a", "X_b", "iris"])
def test_iteration_counts(name, q):
    printed = np.array(paper.ITERATIONS[q][name])
    ours = np.median(paper.iterations(name, q), axis=0)
    assert np.all(np.abs(ours - printed) <= np.maximum(2, 0.25 * printed))


@pytest.fixture(scope="module")
def digits(mnist):
    matrix = psvd.prepare(mnist.X)
    with pytest.warns(psvd.ConvergenceWarning, match="Out of steps"):
        return psvd.svd(matrix, 256), reference(matrix)


def test_mnist_spectrum(digits):
    result, truth = digits
    assert_allclose(result.s[:3], [385502.675, 130874.349, 120811.503], rtol=0, atol=1e-3)
    assert np.count_nonzero(truth.s == 0) == 72
    assert truth.s[711] == pytest.approx(1.7744, abs=1e-4)


def test_mnist_rates(digits):
    result, truth = digits
    for r, rate, compression in [(50, 45.415, 15.68), (100, 60.450, 7.84), (256, 82.630, 3.06)]:
        assert psvd.reconstruction_rate(result.s[:r], truth.s) == pytest.approx(rate, abs=2e-3)
        assert psvd.compression_rate(784, r) == pytest.approx(compression, abs=5e-3)


def test_mnist_is_unconverged_by_about_as_much_as_in_the_paper(digits):
    result, truth = digits
    assert (result.n_iter, result.converged) == (200, False)
    assert 2.9 < truth.mean_squared_error(result.s) < 290


def test_the_autoencoder_is_as_good_on_unseen_digits(digits, mnist):
    model = psvd.Autoencoder(digits[0].Vt.T)
    seen, unseen = (np.mean((model.reconstruct(X) - X) ** 2) for X in (mnist.X[:10000], mnist.held_out.X))
    assert unseen == pytest.approx(seen, rel=0.05)
    assert unseen < 0.02 * np.mean(mnist.held_out.X.astype(float) ** 2)
