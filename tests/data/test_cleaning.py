import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import psvd


def table(X, **fields):
    return psvd.Dataset(X, [f"c{j}" for j in range(X.shape[1])], **fields)


def dense(X):
    return X.toarray() if sparse.issparse(X) else X


@pytest.fixture(params=[np.array, sparse.csr_array])
def holed(request):
    X = request.param(np.array([[1, 2], [np.nan, 4], [0, 0], [5, np.inf], [6, 10.0]]))
    return table(X, labels={"kind": np.array(list("abcde"))})


def test_dropping_keeps_names_and_labels_in_step(holed):
    data = psvd.clean(holed, drop_zero_rows=True)
    assert_array_equal(dense(data.X), [[1, 2], [6, 10]])
    assert (data.row_names, list(data.labels["kind"])) == (["1", "5"], ["a", "e"])
    assert 'Dropped 2 of 5 rows for missing values (1 of them in "c0"): 2, 4.' in data.notes
    assert np.isnan(dense(holed.X)[1, 0])


def test_filling_by_the_mean(holed):
    data = psvd.clean(holed, missing="mean")
    assert_array_equal(dense(data.X)[[1, 3]], [[3, 4], [5, 4]])
    assert any("Filled 2 missing values" in note for note in data.notes)


def test_filling_by_pca_recovers_a_low_rank_table(plant):
    X = plant(60, 8, [9, 5]) + 3
    holes = np.random.default_rng(0).random(X.shape) < 0.08
    filled = psvd.clean(table(np.where(holes, np.nan, X)), missing="pca", rank=2).X
    assert_allclose(filled, X, atol=0.01)
    assert_array_equal(filled[~holes], X[~holes])


def test_auto_fills_rather_than_lose_most_rows():
    data = table(np.where(np.eye(3), np.nan, 1.0))
    assert psvd.clean(data).X.shape == (3, 3)
    with pytest.raises(ValueError, match="none would be left; fill"):
        psvd.clean(data, missing="drop")


def test_log1p(iris):
    assert_allclose(psvd.clean(table(iris), log1p=True).X, np.log(1 + iris))
    with pytest.raises(ValueError, match=r"lowest is -7\.9"):
        psvd.clean(table(-iris), log1p=True)


def test_constant_columns_are_reported_and_tiny_ones_are_not():
    X = np.column_stack([np.full(1000, 14.62), np.arange(1000) * 1e-12])
    assert psvd.clean(table(X)).notes[-1].endswith("never scaled: c0.")


def test_an_image_shape_must_fit(iris):
    assert psvd.clean(table(iris), image_shape=(2, 2)).image_shape == (2, 2)
    with pytest.raises(ValueError, match="3 × 2 picture does not fit rows of 4"):
        psvd.clean(table(iris), image_shape=(3, 2))
