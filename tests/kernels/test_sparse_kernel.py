"""The fused product, compiled and as plain Python, against SciPy's two products."""

import numpy as np
import pytest
import scipy.sparse

import psvd
from psvd.kernels import sparse as source
from psvd.matrix import fused, threads
from tests.solvers.planted import assert_exact, planted_sparse

needs_compiler = pytest.mark.skipif(not psvd.compiled, reason="the kernels were not compiled")


@pytest.fixture
def A(rng):
    X = rng.standard_normal((60, 25)) * (rng.random((60, 25)) < 0.2)
    X[[0, 30, 58, 59]] = 0
    return scipy.sparse.csr_array(X)


@needs_compiler
def test_the_compiled_kernel_is_the_one_in_use(A):
    assert fused.can_take(A)


@pytest.mark.parametrize("kernel", [source, pytest.param(fused.kernel, marks=needs_compiler)])
@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("columns", [1, 4, 7])
@pytest.mark.parametrize("shifted", [False, True])
def test_the_fused_product(monkeypatch, A, rng, kernel, count, columns, shifted):
    monkeypatch.setattr(fused, "kernel", kernel)
    monkeypatch.setattr(threads, "count", lambda entries: count)
    a, b, W = rng.random(60), rng.random(25), rng.standard_normal((25, columns))
    X, XW = A.toarray() - shifted * np.outer(a, b), np.empty((60, columns))
    np.testing.assert_allclose(fused.Fused(A, a, shifted * b)(W, XW), X.T @ X @ W, atol=1e-12)
    np.testing.assert_allclose(XW, X @ W, atol=1e-13)


def test_long_indices_and_read_only_arrays(A, rng):
    A.indices, A.indptr = A.indices.astype(np.int64), A.indptr.astype(np.int64)
    for part in (A.data, A.indices, A.indptr):
        part.flags.writeable = False
    W = rng.standard_normal((25, 4))
    np.testing.assert_allclose(psvd.prepare(A).gram_times(W), A.T @ (A @ W), atol=1e-12)


def test_an_index_out_of_range_never_reaches_the_kernel(A):
    A.indices[3] = 25
    with pytest.raises(ValueError, match="indices"):
        psvd.prepare(A)


def test_without_a_compiler_scipy_takes_the_products(monkeypatch):
    monkeypatch.setattr(fused, "kernel", source)
    monkeypatch.setattr(source, "gram_times", None)
    s = 1 / np.arange(1, 4201)
    X = planted_sparse(4200, s)
    assert_exact(psvd.svd(X, 5, method="krylov"), X, s)
