"""A PCA with names: its tables, its words, its rotation, and what is left out of its fit."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import psvd
from psvd.analysis.interpret import units_hint


@pytest.fixture
def flowers():
    return psvd.datasets.load("iris")


@pytest.fixture
def frame(iris):
    return pd.DataFrame(iris, columns=list("abcd"), index=[f"f{i}" for i in range(150)])


def test_supplementary_rows_and_variables_as_factominer_gives_them(flowers):
    """FactoMineR 2.7: PCA(iris[, 1:4], quanti.sup = 2, ind.sup = c(1, 51, 101)). Its variances use m."""
    data = psvd.clean(flowers, supplementary=["sepal width (cm)"], leave_out=[1, 51, 101])
    p = psvd.pca(data, 3, scale=True, method="krylov")
    assert_allclose(p.eigenvalues, [2.77406595, 0.19448310, 0.03145095], atol=1e-8)
    assert_allclose(p.supplementary_correlations()[0, :2], [-0.3230284, 0.4749974], atol=1e-7)
    theirs = [[-2.058219, 0.3075316], [1.265336, 0.8652349], [2.073195, -0.7759866]]
    assert_allclose(p.left_out_scores()[:, :2] * np.sqrt(147 / 146), theirs, atol=1e-6)
    assert_allclose(p.row_cos2()[0], [0.9973892, 0.0025281279, 8.268803e-05], rtol=1e-6)
    assert_allclose(p.row_contributions[0], [1.180454, 0.04267940, 0.008631973], rtol=1e-6)
    assert p.variables_table().index[-1] == "sepal width (cm)"


def test_a_supplementary_label_is_correlated_over_the_rows_that_have_it(flowers):
    ages = [None] * 50 + list(range(100))
    p = psvd.pca(psvd.clean(flowers, groups={"age": ages, "one": [7.1] * 150}, supplementary=["age", "one"]))
    assert_allclose(p.supplementary_correlations(), [np.corrcoef(ages[50:], p.scores[50:].T)[0, 1:], [0, 0]])


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array])
def test_a_rows_cos2_adds_up_over_all_the_components(kind, iris):
    assert_allclose(psvd.pca(kind(iris), 4, scale=True, method="krylov").row_cos2().sum(axis=1), 1)


def test_varimax_as_r_gives_it(flowers):
    """R 4.2: varimax of prcomp's first three loadings times their standard deviations, with eps = 1e-14."""
    p = psvd.pca(flowers, 4, scale=True, method="krylov")
    rotated = p.varimax(3)
    theirs = [
        [0.5375991, 0.84233314, 0.006917485],
        [-0.1749556, -0.03520058, 0.983786281],
        [0.7847177, 0.54153833, -0.278655390],
        [0.8915928, 0.40026534, -0.197916528],
    ]
    assert_allclose(rotated.coordinates, theirs, atol=1e-5)
    assert_allclose(rotated.correlations, np.corrcoef(flowers.X.T, rotated.scores.T)[:4, 4:])
    assert_allclose(rotated.scores @ rotated.components, p.scores[:, :3] @ p.components[:3], atol=1e-12)
    assert rotated.explained_variance_ratio.sum() == pytest.approx(p.explained_variance_ratio[:3].sum())
    assert list(rotated.variance_table().index) == ["RC1", "RC2", "RC3"]


def test_a_left_out_twin_lands_on_its_fitted_twin_after_rotation(flowers):
    p = psvd.pca(psvd.clean(flowers, leave_out=[143], normalise="clr"), method="krylov").varimax()
    assert_allclose(p.left_out_scores()[0], p.scores[101])  # iris has flower 102 twice
    with pytest.raises(ValueError, match="unrotated"):
        psvd.Model.of(p)


def test_a_frame_keeps_its_names_and_arrays_stay_arrays(frame, iris):
    p = psvd.pca(frame.assign(kind=["x", "y"] * 75))
    assert type(p.scores) is np.ndarray
    assert_allclose(p.scores, psvd.pca(iris).scores)
    assert list(p.scores_table().loc["f1"]) == ["y", *p.scores[1]]
    assert list(p.loadings_table().index) == list("abcd")
    assert list(psvd.pca(iris).loadings_table().index) == ["x1", "x2", "x3", "x4"]


@pytest.mark.parametrize("labels", [{}, {"kind": ["x", "y"] * 25}], ids=["numbers", "with text"])
def test_the_scores_line_up_with_the_frame_that_was_given(frame, labels):
    given = frame.reset_index(drop=True)[100:].assign(**labels)
    assert psvd.pca(given).scores_table().index.equals(given.index)
    for whole in (given, given.reset_index(drop=True)):
        data = psvd.clean(whole, leave_out=[whole.index[3]])
        assert psvd.pca(data).scores_table().index.equals(whole.index.delete(3))


def test_missing_values_point_to_clean(frame):
    frame.iloc[3, 1] = np.nan
    with pytest.raises(ValueError, match=r"1 missing value; pass psvd\.clean"):
        psvd.pca(frame)
    assert "f3" not in psvd.pca(psvd.clean(frame)).scores_table().index


def test_r_as_a_share(plant):
    X = plant(200, 40, 0.95 ** np.arange(40))
    s = np.linalg.svd(X - X.mean(axis=0), compute_uv=False)
    for share in (0.05, 0.5, 0.95):
        fewest = np.argmax(np.cumsum(s**2) / np.sum(s**2) >= share) + 1
        assert len(psvd.pca(X, share, method="krylov").eigenvalues) == fewest
    with pytest.raises(ValueError, match="between 0 and 1"):
        psvd.pca(X, 90.0)


def test_the_sentence_follows_the_signs(frame):
    p = psvd.pca(frame.assign(c=-frame.c)[["a", "c"]], 1)
    assert p.drivers() == ['PC1 (96.3%) rises with "c".']
    assert p.drivers([-1]) == ['PC1 (96.3%) falls with "c".']
    many = np.random.default_rng(0).normal(size=(30, 1)) * np.linspace(1, 2, 200)
    assert 'spread over many variables. Above all it rises with "x200"' in psvd.pca(many, 1).drivers()[0]


def test_the_hint_on_units(flowers):
    wine = psvd.datasets.load("wine")
    assert '"proline"' in units_hint(psvd.pca(wine))
    assert units_hint(psvd.pca(wine, scale=True)) is None and units_hint(psvd.pca(flowers)) is None


def test_the_summaries_keep_text_as_text_and_own_up_to_an_estimate(frame):
    with pytest.warns(psvd.ConvergenceWarning):
        p = psvd.pca(frame.rename(columns={"c": "<b>c\x1b"}), itmax=1)
    assert "&lt;b&gt;c" in p._repr_html_() and "<b>c" not in p._repr_html_()
    assert "NOT converged" in p._repr_html_() and "NOT converged" in repr(p) and "\x1b" not in repr(p)


def test_a_pickle_keeps_names_but_no_bare_array(frame):
    assert pickle.loads(pickle.dumps(psvd.pca(frame))).autoencoder.columns == list("abcd")
    X = np.random.default_rng(0).normal(size=(2000, 50))
    p = psvd.pca(X, method="krylov")
    assert len(pickle.dumps(p)) < X.nbytes / 5
    assert_array_equal(pickle.loads(pickle.dumps(p)).scores_table(), p.scores)


def test_a_column_that_drowns_the_others_is_named(flowers):
    stamps = 1.7e18 + 1e16 * np.arange(150)
    with pytest.warns(psvd.ConvergenceWarning, match="when"):
        psvd.pca(psvd.Dataset(np.column_stack([flowers.X, stamps]), [*"abcd", "when"]))
