"""Every kind of input gives what its float64 copy gives, and is left as it was."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import psvd
from psvd.matrix import base, dense, threads
from tests.solvers.planted import planted_sparse

IRIS = psvd.datasets.load("iris").X
SPARSE = ["csr_array", "csc_array", "coo_array", "lil_array", "dok_array", "bsr_array", "csr_matrix"]
KINDS = {
    "float32": lambda X: X.astype(np.float32),
    "uint8": lambda X: X.astype(np.uint8),
    "int64": lambda X: X.astype(np.int64),
    "big-endian": lambda X: X.astype(">f8"),
    "Fortran order": np.asfortranarray,
    "strided": lambda X: np.repeat(X, 2, axis=1)[:, ::2],
    "DataFrame": pd.DataFrame,
    "nullable DataFrame": lambda X: pd.DataFrame(X).astype("Int64"),
    "sparse DataFrame": lambda X: pd.DataFrame(X).astype(pd.SparseDtype(float, 0)),
    "sparse uint8": lambda X: scipy.sparse.csr_array(X.astype(np.uint8)),
    **{name: getattr(scipy.sparse, name) for name in SPARSE},
}
PREPARATIONS = [{}, {"center": True}, {"scale": True}, {"center": True, "scale": True, "divide_by_max": True}]


@pytest.fixture
def counts(rng):
    """Whole numbers, in columns from empty through sparse to full, and one constant."""
    X = (
        rng.integers(1, 20, (90, 14))
        * (rng.random((90, 14)) < np.linspace(0, 1, 14))
        * (1 + np.arange(14) // 2)
    )
    X[:, 5] = 3
    return X.astype(float)


@pytest.fixture
def in_blocks(monkeypatch):
    """Treat small matrices as large ones are treated: by blocks, panels and threads."""
    monkeypatch.setattr(dense, "SMALL_CELLS", 0)
    monkeypatch.setattr(dense, "PANEL_CELLS", 200)
    monkeypatch.setattr(base, "BLOCK_CELLS", 300)
    monkeypatch.setattr(threads, "count", lambda entries: 3)


def prepared(X, center=False, scale=False, divide_by_max=False):
    deviations = X.std(axis=0, ddof=1)
    X = (X - center * X.mean(axis=0)) / (np.where(deviations > 0, deviations, 1) if scale else 1)
    return X / np.abs(X).max() if divide_by_max else X


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_gives_the_same_components(method, in_blocks, counts, kind, wide):
    X = counts.T if wide else counts
    expected, found = (psvd.pca(data, 3, method=method) for data in (X, KINDS[kind](X)))
    np.testing.assert_allclose(found.eigenvalues, expected.eigenvalues, rtol=1e-9)
    np.testing.assert_allclose(found.scores, expected.scores, atol=1e-5)
    np.testing.assert_allclose(found.correlations, expected.correlations, atol=1e-7)


@pytest.mark.parametrize("options", PREPARATIONS)
@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("kind", ["float32", "uint8", "Fortran order", "csr_array", "csc_array"])
def test_a_matrix_acts_as_its_prepared_copy(in_blocks, counts, rng, kind, wide, options):
    X = counts.T if wide else counts
    matrix, P = psvd.prepare(KINDS[kind](X), **options), prepared(X, **options)
    for M, A in ((matrix, P), (matrix.transposed(), P.T)):
        W, U = rng.standard_normal((A.shape[1], 5)), rng.standard_normal((len(A), 5))
        pairs = [
            (M.times(W), A @ W),
            (M.transposed_times(U), A.T @ U),
            (M.gram_times(W), A.T @ A @ W),
            *zip(M.times_and_back(W), (A @ W, A.T @ A @ W), strict=True),
            (M.rows(np.array([7, 2, 7])), A[[7, 2, 7]]),
            (M.rows(slice(3, 6)), A[3:6]),
            (M.column_norms, np.linalg.norm(A, axis=0)),
            (M.gram(), A.T @ A),
        ]
        for found, expected in pairs:
            assert type(found) is np.ndarray
            np.testing.assert_allclose(found, expected, atol=1e-13 * np.abs(expected).max())


def test_the_gram_matrix_of_very_sparse_data(rng):
    X = scipy.sparse.random_array((900, 400), density=0.005, rng=rng)
    P = prepared(X.toarray(), center=True, scale=True)
    np.testing.assert_allclose(psvd.prepare(X, center=True, scale=True).gram(), P.T @ P, atol=1e-10)


def test_a_read_only_memory_map(method, in_blocks, counts, tmp_path):
    np.save(tmp_path / "X.npy", counts.astype(np.float32))
    found = psvd.svd(np.load(tmp_path / "X.npy", mmap_mode="r"), 3, method=method)
    np.testing.assert_allclose(found.s, np.linalg.svd(counts, compute_uv=False)[:3], rtol=1e-6)


@pytest.mark.parametrize("scale", [False, True])
@pytest.mark.parametrize("wrap", [np.asarray, scipy.sparse.csr_array])
@pytest.mark.parametrize("X", [IRIS + 1e8, (IRIS + 1e4).astype(np.float32)], ids=["1e8", "float32 1e4"])
def test_large_offsets_cost_no_accuracy(method, in_blocks, X, wrap, scale):
    exact = np.linalg.svd(prepared(X.astype(float) - X[0], True, scale), compute_uv=False) ** 2
    found = psvd.pca(wrap(X), 4, scale=scale, method=method, tol=1e-12)
    np.testing.assert_allclose(found.explained_variance_ratio, exact / exact.sum(), rtol=1e-9)


@pytest.mark.parametrize("factor", [1e150, 1e-150])
@pytest.mark.parametrize("center", [False, True])
def test_sparse_data_at_extreme_magnitudes(either_path, counts, factor, center):
    s = psvd.svd(psvd.prepare(scipy.sparse.csr_array(counts * factor), center=center), 3, method="krylov").s
    np.testing.assert_allclose(
        s / factor, np.linalg.svd(prepared(counts, center), compute_uv=False)[:3], rtol=1e-9
    )


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int32])
@pytest.mark.parametrize("layout", [scipy.sparse.csr_array, scipy.sparse.csc_matrix])
def test_unsorted_and_repeated_entries_are_summed_in_a_copy(method, layout, dtype):
    parts = np.array([5, 1, 2, 9, 4, 1], dtype), np.array([2, 0, 2, 1, 0, 1]), np.array([0, 3, 4, 6])
    X = layout(tuple(part.copy() for part in parts), shape=(3, 3))
    found = psvd.pca(X, 1, scale=True, method=method)
    found.autoencoder.encode(X)
    for now, before in zip((X.data, X.indices, X.indptr), parts, strict=True):
        np.testing.assert_array_equal(now, before)
    exact = np.linalg.norm(prepared(X.toarray().astype(float), True, True), 2)
    assert found.svd.s[0] == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize("name", ["power", "krylov"])
def test_large_sparse_data_is_never_made_dense(name):
    X = planted_sparse(30000, 1000 * 0.5 ** np.minimum(np.arange(20000), 12))
    tracemalloc.start()
    found = psvd.pca(X, 2, method=name)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    np.testing.assert_allclose(found.svd.s, [1000, 500], rtol=1e-3)
    assert peak < 60e6  # X would take 4800 MB, and XᵀX 3200


def test_a_sparse_data_frame_stays_sparse():
    frame = pd.DataFrame(np.eye(300)).astype(pd.SparseDtype(float, 0))
    assert psvd.prepare(frame, center=True).nbytes < 300 * 32


def test_an_empty_sparse_matrix_has_zero_values(method):
    assert not psvd.pca(scipy.sparse.csr_array((8, 5)), 3, method=method).svd.s.any()


def test_the_autoencoder_takes_sparse_rows(counts):
    found = psvd.pca(counts, 3, scale=True, method="krylov")
    for rows, index in ((counts, slice(None)), (counts[4:5], slice(4, 5)), (counts[4], 4)):
        codes = found.autoencoder.encode(scipy.sparse.coo_array(rows))
        np.testing.assert_allclose(codes, found.scores[index], atol=1e-12)


@pytest.mark.parametrize("center", [False, True])
@pytest.mark.parametrize(("entry", "message"), [(np.nan, "NaN"), (np.inf, "infinite"), (1j, "complex")])
def test_bad_sparse_entries_are_refused(entry, message, center):
    with pytest.raises(ValueError, match=message):
        psvd.prepare(scipy.sparse.csr_array(np.array([[entry, 0], [0, 1]])), center=center)


def test_importing_and_solving_load_no_heavy_package():
    code = "import sys, psvd; psvd.svd([[1, 2], [3, 4]], method='krylov'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"pandas", "sklearn", "dask", "scipy.sparse"} & set(loaded.split())
