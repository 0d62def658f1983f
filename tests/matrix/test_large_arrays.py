"""The quick ways through a large array give what the plain ones give."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import psvd
from psvd.checks import EPS
from psvd.matrix import columns, dense, gram, threads

LAYOUTS = {
    "by rows": np.ascontiguousarray,
    "by columns": np.asfortranarray,
    "strided": lambda X: np.repeat(X, 2, axis=1)[:, ::2],
    "reversed": lambda X: X[::-1].copy()[::-1],
}


@pytest.fixture(autouse=True)
def as_if_large(monkeypatch):
    monkeypatch.setattr(dense, "FEW_COLUMNS", 7)
    monkeypatch.setattr(gram, "CACHED_CELLS", 500)
    for name in ("SMALL_CELLS", "CACHED_CELLS"):
        monkeypatch.setattr(dense, name, 0)
    monkeypatch.setattr(dense, "PRODUCT_ROWS", 37)
    monkeypatch.setattr(columns, "TILE_CELLS", 256)
    monkeypatch.setattr(columns, "LONG_RUN", 32)
    monkeypatch.setattr(gram, "ROUND_CELLS", 900)
    monkeypatch.setattr(gram, "BYTES_PAY_FROM", 0)
    monkeypatch.setattr(threads, "count", lambda entries: 3)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize(("offset", "constant"), [(0, 0), (5, 0), (5, 0.1), (1e5, 0.1)])
@pytest.mark.parametrize("n", [7, 41])
def test_centring(rng, layout, dtype, offset, constant, n):
    X = (offset + rng.normal(size=(1003, n))).astype(dtype)
    X[:, 2] = constant
    matrix, W = psvd.prepare(LAYOUTS[layout](X), center=True), rng.normal(size=(n, 3))
    shifted = X.astype(float) - X[0]
    assert_allclose(matrix.mean, X[0] + shifted.mean(axis=0), rtol=2 * EPS, atol=50 * EPS)
    P = X - matrix.mean
    assert not P[:, 2].any()
    assert_allclose(matrix.gram(), P.T @ P, atol=1e-14 * len(X))
    assert_allclose(matrix.times(W), P @ W, atol=1e-12)


@pytest.mark.parametrize("factor", [1e-200, 1e-60, 1e60, 1e200])
@pytest.mark.parametrize("scale", [False, True])
@pytest.mark.parametrize("copies", [1, 3])
def test_extreme_magnitudes(iris, factor, scale, copies):
    iris = np.tile(iris, copies)
    found, expected = (psvd.pca(X, 3, scale=scale, method="krylov") for X in (iris * factor, iris))
    assert_allclose(found.svd.s / (1 if scale else factor), expected.svd.s, rtol=1e-12)


@pytest.mark.parametrize(("entry", "words"), [(np.nan, "NaN"), (np.inf, "infinite"), (-np.inf, "infinite")])
@pytest.mark.parametrize("row", [0, 77, 149])
@pytest.mark.parametrize("copies", [1, 3])
def test_one_bad_entry_is_found(iris, entry, words, row, copies):
    X = np.tile(iris, copies)
    X[row, 1] = entry
    for scale in (False, True):
        with pytest.raises(ValueError, match=words):
            psvd.prepare(X, center=True, scale=scale)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int64])
@pytest.mark.parametrize("odd_one", [None, 0.5, 256, -1, 2**20 + 1])
def test_pixels_in_any_type_and_what_only_nearly_are(rng, layout, dtype, odd_one):
    X = rng.integers(0, 256, (2500, 9)).astype(dtype)
    if odd_one is not None:
        X[-1, -1] = odd_one
    assert gram.holds_bytes(LAYOUTS[layout](X)) == (X[-1, -1] in range(256))
    assert_array_equal(psvd.prepare(LAYOUTS[layout](X)).gram(), X.T.astype(float) @ X)


def test_a_frame_of_mixed_number_types(iris):
    X = np.c_[iris, np.round(iris[:, 0]), iris[:, 1] > 3, iris[:, 2] > 3]
    types = ["Float64", "float64[pyarrow]", float, float, "Int16", "boolean", bool]
    frame = pd.DataFrame(X).astype(dict(enumerate(types)))
    assert_allclose(psvd.svd(frame, 3).s, psvd.svd(X, 3).s, rtol=1e-12)
    frame.iloc[4, 4] = pd.NA
    with pytest.raises(ValueError, match="missing"):
        psvd.svd(frame)


@pytest.mark.parametrize("options", [{"center": "False"}, {"scale": 0.5}, {"names": ["a"]}])
def test_bad_arguments(iris, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        psvd.prepare(iris, **options)
