import csv
import io
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import psvd
from psvd.analysis import tables


@pytest.fixture
def data():
    return psvd.datasets.load("iris")


def test_a_model_comes_back_whole(data, tmp_path):
    data = replace(data, row_names=[f"flower é{i}" for i in range(150)])
    model = psvd.Model.of(psvd.pca(data.X, 3, scale=True), data)
    model.save(tmp_path / "fit")
    again = psvd.Model.load(tmp_path / "fit")
    for field in fields(model):
        assert type(getattr(again, field.name)) is type(getattr(model, field.name))
        assert_array_equal(getattr(again, field.name), getattr(model, field.name))


def test_a_stored_model_of_format_1_still_opens(data):
    """The file stands for users' saved models. Never write it again."""
    model = psvd.Model.load(Path(__file__).with_name("model_format_1.npz"))
    assert (model.columns, model.converged, model.log1p) == (data.columns, True, False)
    assert_allclose(model.s**2 / 149, [2.9184978, 0.9140305], atol=1e-7)
    assert_allclose(model.transform(data), model.U * model.s, atol=1e-12)


def test_new_rows_are_matched_by_name_and_transformed_alike(data):
    pca = psvd.pca(np.log1p(data.X), scale=True)
    model = psvd.Model.of(pca, data, log1p=True)
    X = np.column_stack([data.X[:3, ::-1], [7, 7, 7]])
    X[1, 0] = np.nan
    scores = model.transform(psvd.Dataset(X, [*data.columns[::-1], "extra"]))
    assert_allclose(scores[[0, 2]], pca.scores[[0, 2]])
    assert np.isnan(scores[1]).all()
    with pytest.raises(ValueError, match=r"lack 1 of the fitted columns \(sepal length"):
        model.transform(psvd.Dataset(data.X[:, 1:], data.columns[1:]))


def test_other_files_and_newer_formats_are_refused(tmp_path):
    np.savez(tmp_path / "newer.npz", psvd_model=3)
    np.savez(tmp_path / "other.npz", X=np.eye(2))
    for file, words in [
        (tmp_path / "newer.npz", "upgrade"),
        (tmp_path / "other.npz", "not a whole"),
        (io.BytesIO(b"PK\x03\x04"), "not a whole"),
    ]:
        with pytest.raises(ValueError, match=words):
            psvd.Model.load(file)


def test_exported_text_is_never_a_formula():
    X = np.array([[-1.0, 2], [3, -5], [0, 1]])
    labels = {"@kind": np.array(["+1", " =x", "plain"]), "PC1": np.array(list("abc"))}
    data = psvd.Dataset(X, ["=A1", "b"], ["=1+1", "-2", "\tx"], labels)
    pca = psvd.pca(X)
    scores, loadings = (
        list(csv.reader(io.StringIO(tables.to_csv(table(data, pca)).decode("utf-8-sig"))))
        for table in (tables.scores, tables.loadings)
    )
    assert scores[0] == ["row", "'@kind", "PC1 (label)", "PC1", "PC2"]
    assert [row[:2] for row in scores[1:]] == [["'=1+1", "'+1"], ["'-2", "' =x"], ["'\tx", "plain"]]
    assert_array_equal([[float(cell) for cell in row[3:]] for row in scores[1:]], pca.scores)
    assert loadings[1][0] == "'=A1"


RECIPES = [
    {"log1p": True},
    {"normalise": "total", "log1p": True, "most_variable": 3, "pareto": True},
    {"normalise": "vst", "missing": "mean", "most_variable": 2},
    {"normalise": "clr", "missing": "pca", "rank": 1},
    {"normalise": "snv", "supplementary": ["sepal width (cm)"]},
    {"missing": "pca", "most_variable": 3},
]


def saved_and_loaded(model):
    model.save(file := io.BytesIO())
    return psvd.Model.load(io.BytesIO(file.getvalue()))


@pytest.mark.parametrize("cleaning", RECIPES, ids=str)
def test_a_model_carries_every_step(data, cleaning):
    if "missing" in cleaning:
        data = replace(data, X=np.where(np.random.default_rng(0).random((150, 4)) < 0.1, np.nan, data.X))
    cleaned = psvd.clean(data, **cleaning)
    pca = psvd.pca(cleaned.X, scale=True, method="krylov")
    model = saved_and_loaded(psvd.Model.of(pca, cleaned))
    few = pd.DataFrame(data.X, columns=data.columns).iloc[:9, ::-1].assign(remark="new")
    assert_allclose(model.transform(few), pca.scores[:9], atol=1e-10)
    assert_allclose(pca.with_data(cleaned).autoencoder.encode(few), pca.scores[:9], atol=1e-10)
    assert_allclose(model.transform(cleaned), pca.scores, atol=1e-10)  # no step is taken twice


def test_new_rows_are_filled_even_if_the_fitted_ones_were_whole(data):
    model = psvd.Model.of(psvd.pca(psvd.clean(data, missing="mean")))
    assert_allclose(model.transform(np.full((1, 4), np.nan)), 0, atol=1e-12)


def test_rows_that_were_normalised_on_their_own_are_refused(data):
    model = psvd.Model.of(psvd.pca(psvd.clean(data, pareto=True)))
    with pytest.raises(ValueError, match="as they were read"):
        model.transform(psvd.clean(replace(data, X=2 * data.X), pareto=True))


def test_a_step_taken_by_hand_is_noticed(data):
    with pytest.warns(UserWarning, match="lacks a step"):
        model = psvd.Model.of(psvd.pca(np.log1p(data.X)), data)
    with pytest.warns(UserWarning, match="no record"):
        assert_allclose(model.transform(psvd.clean(data, log1p=True)), model.U * model.s)


def test_encode_goes_by_name(data):
    frame = pd.DataFrame(data.X, columns=list("abcd"))
    pca = psvd.pca(frame, 3, scale=True)
    coder, shuffled = pca.autoencoder, frame[list("dbac")]
    assert_allclose(coder.encode(shuffled), pca.scores, atol=1e-12)
    assert_allclose(coder.truncated(1).encode(shuffled.iloc[5]), pca.scores[5, :1])
    assert_allclose(coder.reconstruct(shuffled), coder.reconstruct(data.X))
    for other, words in [(frame.rename(columns={"a": "e"}), "lack 1"), (frame[list("aabcd")], "Several")]:
        with pytest.raises(ValueError, match=words):
            coder.encode(other)


def test_a_stored_model_of_format_2_still_opens(data):
    """The file stands for users' saved models. Never write it again."""
    model = psvd.Model.load(Path(__file__).with_name("model_format_2.npz"))
    kinds = ["fill_pca", "vst", "fill_mean", "total", "clr", "snv", "log1p", "most_variable", "pareto"]
    assert sorted(step.name for step in model.steps) == sorted(kinds)
    upright = pd.DataFrame(data.X, columns=data.columns).rename(index="f{}".format)
    assert_allclose(model.transform(upright.T.to_csv().encode()), model.U * model.s, atol=1e-9)


def test_a_model_whose_arrays_do_not_fit_is_refused(data):
    psvd.Model.of(psvd.pca(psvd.clean(data, pareto=True))).save(file := io.BytesIO())
    arrays = dict(np.load(io.BytesIO(file.getvalue())))
    for fault in ({"mean": np.zeros(3)}, {"steps": ["exec"]}, {"step1_divisors": 2.0}, {"reading": "[1]"}):
        np.savez(file := io.BytesIO(), **arrays | fault)
        with pytest.raises(ValueError, match="not a whole"):
            psvd.Model.load(io.BytesIO(file.getvalue()))
