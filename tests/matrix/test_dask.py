"""Dask arrays: reduced by chunks, on any scheduler, with U left lazy."""

import os
import tracemalloc

import numpy as np
import pytest
import scipy.sparse

import psvd
from tests.solvers.planted import assert_exact, planted, skew

dask = pytest.importorskip("dask")
da = pytest.importorskip("dask.array")

SPECTRA = {
    "ordinary": 100 * 0.8 ** np.arange(12),
    "down to 1e-12": np.logspace(0, -12, 12),
    "rank 3": np.pad([3.0, 2, 2], (0, 9)),
    "zero": np.zeros(12),
    "huge": 1e150 * 0.8 ** np.arange(12),
}


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None}
    # The scheduler and each worker serve HTTP even with no dashboard, so those are held to loopback too.
    http = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, scheduler_kwargs=http, **local
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.parametrize("chunks", [(70, 12), (5, 12), (70, 5)])
@pytest.mark.parametrize("name", SPECTRA)
def test_krylov_is_exact_with_a_lazy_u(name, chunks):
    X = planted(200, 12, SPECTRA[name])
    result = psvd.svd(da.from_array(X, chunks), 12, method="krylov")
    assert isinstance(result.U, da.Array)
    assert_exact(result, X)


@pytest.mark.parametrize("shape", [(200, 12), (12, 200)])
def test_pca_is_that_of_the_same_data_in_memory(method, shape):
    X = planted(*shape, SPECTRA["ordinary"]) + 1e8
    found, expected = (psvd.pca(data, 3, scale=True, method=method) for data in (da.from_array(X, 50), X))
    assert isinstance(found.scores, da.Array) == (shape[0] > shape[1])
    np.testing.assert_allclose(found.explained_variance_ratio, expected.explained_variance_ratio, rtol=1e-9)
    np.testing.assert_allclose(np.asarray(found.scores), expected.scores, atol=1e-3)
    np.testing.assert_allclose(found.components, expected.components, atol=1e-6)


@pytest.fixture
def small_bands(monkeypatch):
    monkeypatch.setattr("psvd.matrix.chunked.BAND_BYTES", 8 * 12 * 50)


@pytest.mark.parametrize("name", ["ordinary", "down to 1e-12", "rank 3"])
@pytest.mark.parametrize("wide", [False, True])
def test_chunks_that_run_the_long_way(small_bands, name, wide):
    X = planted(200, 12, SPECTRA[name])
    lazy = da.from_array(X, (200, 4))
    X, lazy = (X.T, lazy.T) if wide else (X, lazy)
    result = psvd.svd(lazy, 12, method="krylov")
    assert isinstance(result.U, da.Array) != wide
    assert_exact(result, X)
    np.testing.assert_allclose(psvd.svd(lazy, 2, eta=1e4).s, result.s[:2], rtol=1e-6)


def test_a_wide_array_chunked_by_rows_is_never_held_whole(monkeypatch):
    monkeypatch.setattr("psvd.matrix.chunked.BAND_BYTES", 2**22)
    X = da.random.default_rng(0).random((60, 50_000), chunks=(2, -1))
    expected = np.linalg.svd(X.compute(), compute_uv=False)[:2]
    with dask.config.set(scheduler="synchronous"):
        tracemalloc.start()
        s = psvd.svd(X, 2, method="krylov").s
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    np.testing.assert_allclose(s, expected, rtol=1e-9)
    assert peak < X.nbytes / 2


def test_the_power_method_finds_zero_values():
    U, s, _ = psvd.svd(da.from_array(planted(200, 5, [6.0, 3.0]), (70, 5)), 5)
    np.testing.assert_allclose(s, [6, 3, 0, 0, 0], rtol=1e-6, atol=0)
    assert skew(U) < 1e-10


def test_an_ordinary_svd_reads_each_chunk_twice(rng):
    reads = []

    def read(chunk):
        reads.append(len(chunk))
        return chunk

    X = da.from_array(rng.random((400, 6)), (100, 6)).map_blocks(read, meta=np.empty((0, 0)))
    with dask.config.set(scheduler="synchronous"):
        psvd.svd(X, 3, method="krylov")
    assert reads == [100] * 8  # once for the extremes, and once for XᵀX


def test_filtered_rows_need_their_sizes_and_may_leave_empty_chunks(rng):
    X = rng.random((90, 4))
    kept = da.from_array(X, (30, 4))[da.arange(90, chunks=30) >= 40]
    with pytest.raises(ValueError, match="compute_chunk_sizes"):
        psvd.svd(kept)
    assert_exact(psvd.svd(kept.compute_chunk_sizes(), method="krylov"), X[40:])


def test_bad_chunks_are_refused():
    with pytest.raises(ValueError, match="NaN"):
        psvd.svd(da.from_array(np.array([[1, 2], [3, np.nan]]), 1))
    with pytest.raises(ValueError, match="NumPy arrays"):
        psvd.svd(da.eye(4, chunks=2).map_blocks(scipy.sparse.csr_matrix))


def test_the_estimators_fit_a_dask_array(rng):
    X = rng.random((200, 6))
    for estimator in (psvd.PowerPCA(3), psvd.PowerSVD(3)):
        expected = estimator.fit_transform(X)
        np.testing.assert_allclose(estimator.fit_transform(da.from_array(X, (50, 6))), expected, atol=1e-10)
        np.testing.assert_allclose(estimator.transform(da.from_array(X, (50, 6))), expected, atol=1e-10)


@pytest.mark.parametrize(("name", "spectrum"), [("krylov", "down to 1e-12"), ("power", "ordinary")])
def test_on_a_cluster_only_the_workers_see_the_data(client, name, spectrum):
    X, caller = planted(4000, 12, SPECTRA[spectrum]), os.getpid()

    def elsewhere(chunk):
        if os.getpid() == caller:
            raise RuntimeError("A chunk was read outside the workers.")
        return chunk

    lazy = da.from_array(X, (500, 12)).map_blocks(elsewhere, meta=np.empty((0, 0)))
    assert len(set(client.run(os.getpid).values()) - {caller}) == 2
    with dask.config.set(scheduler=client):
        result = psvd.svd(lazy, 12, method=name)
        assert isinstance(result.U, da.Array)
        if name == "krylov":
            assert_exact(result, X)
        np.testing.assert_allclose((result.U.compute() * result.s) @ result.Vt, X, atol=1e-8 * result.s[0])
