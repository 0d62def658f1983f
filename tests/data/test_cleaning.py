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


@pytest.mark.parametrize("rank", [2, 3])
def test_filling_by_pca_does_not_follow_the_noise(rank):
    """With four noisy variables, the plain iteration at rank 3 is worse than the mean."""
    rng = np.random.default_rng(0)
    X = rng.normal(size=(50, 1)) * [0.9, 0.9, 0.4, 0.8] + rng.normal(size=(50, 4)) * [0.45, 0.35, 0.9, 0.6]
    errors = {"mean": [], "pca": []}
    for _ in range(10):
        holes = rng.random(X.shape) < 0.1
        for how, found in errors.items():
            found += list(
                (psvd.clean(table(np.where(holes, np.nan, X)), missing=how, rank=rank).X - X)[holes]
            )
    assert np.linalg.norm(errors["pca"]) < 0.85 * np.linalg.norm(errors["mean"])


def test_the_filled_values_are_those_of_the_shrunk_fit(iris):
    """Josse and Husson's fixed point, worked out with LAPACK."""
    holes = np.random.default_rng(1).random(iris.shape) < 0.1
    X = psvd.clean(table(np.where(holes, np.nan, iris)), missing="pca", rank=1).X
    Z = (X - X.mean(axis=0)) / X.std(axis=0)
    U, s, Vt = np.linalg.svd(Z, full_matrices=False)
    noise = 150 * np.sum(s[1:] ** 2) / (148 * 3)
    assert_allclose(Z[holes], (np.outer(U[:, 0], Vt[0]) * (s[0] - noise / s[0]))[holes], atol=1e-3)


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array])
def test_the_result_is_a_copy_even_if_nothing_changes(kind, iris):
    given = table(kind(iris), labels={"kind": np.array(["a"] * 150)})
    data = psvd.clean(given)
    data.X[0, 0], data.labels["kind"][0], data.columns[0] = 99, "b", "other"
    data.notes.append("mine")
    assert (given.X[0, 0], given.labels["kind"][0], given.columns[0], given.notes) == (5.1, "a", "c0", [])
    assert psvd.clean(given, copy=False).X is given.X


def test_rows_are_left_out_by_name_or_by_their_number_in_the_table(holed):
    data = psvd.clean(holed, leave_out=["5", 2], log1p=True)
    assert (data.row_names, data.left_out.row_names) == (["1", "3"], ["2", "5"])
    assert list(data.left_out.labels["kind"]) == ["b", "e"]
    assert_allclose(dense(data.left_out.X), np.log1p([[np.nan, 4], [6, 10]]))
    assert psvd.clean(data, leave_out=["3"]).left_out.row_names == ["2", "5", "3"]


def test_a_supplementary_variable_costs_no_rows_and_is_not_transformed(holed):
    data = psvd.clean(holed, supplementary=["c0"], log1p=True)
    assert (data.columns, data.row_names) == (["c1"], ["1", "2", "3", "5"])
    assert_array_equal(data.supplementary.X.ravel(), [1, np.nan, 0, 6])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"leave_out": ["Alasca"]}, 'the nearest is "Alaska"'),
        ({"leave_out": [0]}, "number from 1 to 2"),
        ({"leave_out": [1, 2]}, "Every row would be left out"),
        ({"leave_out": [1.5]}, "give a list of names"),
        ({"supplementary": ["c0", "c1"]}, "Every variable"),
        ({"supplementary": "kind"}, "holds words"),
        ({"image_shape": 4}, "give the height and width"),
        ({"log1p": "no"}, "True or False"),
        ({"groups": ["a", "b"]}, "give a dict"),
    ],
)
def test_bad_options_are_value_errors(options, words):
    data = table(np.eye(2), row_names=["Alaska", "Ohio"], labels={"kind": np.array(["x", "y"])})
    with pytest.raises(ValueError, match=words):
        psvd.clean(data, **options)


def test_what_is_no_dataset_is_a_value_error(iris):
    for data, words in [
        (iris, "clean takes a Dataset"),
        (psvd.Dataset(iris, ["a"]), "1 column names; give 4"),
    ]:
        with pytest.raises(ValueError, match=words):
            psvd.clean(data)


@pytest.mark.parametrize("function", [psvd.clean, psvd.pca, psvd.datasets.load, psvd.datasets.synthetic])
def test_an_unknown_keyword_names_the_function(function):
    with pytest.raises(
        TypeError, match=rf"^{function.__name__}\(\) got an unexpected keyword argument 'colour'"
    ):
        function("iris", colour=True)


def test_only_synthetic_data_takes_a_design():
    with pytest.raises(ValueError, match='load takes rows only for "synthetic"'):
        psvd.datasets.load("iris", rows=5)


def test_whole_data_is_not_refused_for_a_way_of_filling(iris):
    for X in (iris[:, :2], sparse.csr_array(iris)):
        assert_array_equal(dense(psvd.clean(table(X), missing="pca", rank=2).X), dense(X))


@pytest.mark.parametrize("options", [{"log1p": True}, {"normalise": "clr"}, {"normalise": "vst"}], ids=str)
def test_a_row_can_be_left_out_for_its_impossible_values(options, iris):
    data = psvd.clean(table(np.vstack([[1, -999, 2, 3], iris])), leave_out=[1, 2], **options)
    scores = psvd.pca(data, method="krylov").left_out_scores()
    assert np.isnan(scores[0]).all() and np.isfinite(scores[1]).all()
