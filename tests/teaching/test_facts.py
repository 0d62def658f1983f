"""The figures beneath the Factors view, against NumPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import psvd
from psvd.data import typed
from psvd.teaching import facts, notation

RNG = np.random.default_rng(0)
MATRICES = {
    "square": psvd.datasets.load("X_a").X,
    "rank 3 of 5": psvd.datasets.load("X_c").X,
    "singular": np.arange(1.0, 10).reshape(3, 3),
    "thirds": np.array([[1, 1 / 3], [3, 1]]),
    "wide": RNG.standard_normal((2, 7)),
    "one row": np.array([[3.0, 4.0]]),
    "tie": np.diag([2.0, 2.0, 1.0]),
    "zero": np.zeros((3, 2)),
    "Hilbert": 1 / np.add.outer(np.arange(6), np.arange(1, 7)),
}


def complete(X):
    return psvd.svd(X, min(X.shape), method="krylov")


@pytest.mark.parametrize("name", MATRICES)
@pytest.mark.parametrize("scale", [1, 1e-140, 1e140])
def test_rank_norms_and_pseudo_inverse(name, scale):
    X = MATRICES[name]
    svd = complete(scale * X)
    sizes = facts.sizes(svd.s)
    assert sizes.rank == np.linalg.matrix_rank(X)
    norms = [np.linalg.norm(X, kind) for kind in (2, "fro", "nuc")]
    assert_allclose(np.array([sizes.spectral, sizes.frobenius, sizes.nuclear]) / scale, norms)
    assert sizes.condition == pytest.approx(np.linalg.cond(X) if sizes.rank == min(X.shape) else np.inf)
    inverse = np.linalg.pinv(X, 1e-13)
    assert_allclose(scale * facts.pseudo_inverse(svd), inverse, atol=1e-8 * np.abs(inverse).max())


@pytest.mark.parametrize("name", MATRICES)
def test_the_error_of_each_copy_is_the_next_value(name):
    X = MATRICES[name]
    svd, s = complete(X), np.append(np.linalg.svd(X)[1], 0)
    for k in range(1, len(s)):
        error = facts.copy_error(X, svd, k)
        assert_allclose([error.spectral, error.frobenius], [s[k], np.linalg.norm(s[k:])], atol=1e-13 * s[0])


def test_the_text_reads_back():
    X = MATRICES["wide"]
    names = {"np": np}
    exec(notation.numpy_text("X", X), names)
    assert np.array_equal(names["X"], X)
    assert_allclose(typed.parse(notation.latex(X)), X, rtol=5e-4)


def test_rounding_error_is_written_as_zero_and_a_small_entry_is_not():
    assert notation.latex([[1, -1e-17, 2e-9]]) == r"\begin{pmatrix} 1 & 0 & 2\cdot10^{-9} \end{pmatrix}"
