import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse, stats

import psvd
from psvd.data import advice
from psvd.data.steps import base
from psvd.data.steps.counts import size_factors
from psvd.matrix import to_dense


def table(X, columns=None):
    return psvd.Dataset(X, columns or [f"g{j}" for j in range(X.shape[1])])


def counts(rows=12, genes=3000, a=0.05, b=3.0, seed=0):
    """Negative binomial counts whose dispersion is a + b / mean, and the rows' depths."""
    rng = np.random.default_rng(seed)
    means, depths = np.exp(rng.uniform(0, 9, genes)), np.exp(np.linspace(-0.6, 0.6, rows))
    size = 1 / (a + b / means)
    return rng.negative_binomial(size, size / (size + depths[:, None] * means)), depths


def spectra():
    rng, axis = np.random.default_rng(0), np.linspace(900, 1700, 81)
    bands = np.exp(-(((axis - np.array([[1100], [1450]])) / 90) ** 2))
    X = rng.uniform(0.8, 1.2, (20, 2)) @ bands + rng.uniform(0, 1, (20, 1))
    return table(X, [f"{nm:g} nm" for nm in axis])


def test_size_factors_find_the_depths_though_a_few_genes_take_most_reads():
    X, depths = counts()
    X[0, :20] = 10**6
    step = psvd.clean(table(X), normalise="vst").steps[0]
    factors = size_factors(X, step.reference, step.total)
    assert_allclose(factors / stats.gmean(factors), depths, rtol=0.03)  # only their ratios mean anything


def test_the_transform_finds_the_dispersion_and_evens_out_the_noise():
    X, _ = counts()
    data = psvd.clean(table(X), normalise="vst")
    assert_allclose([data.steps[0].a, data.steps[0].b], [0.05, 3], rtol=0.1)
    spreads, means = data.X.std(axis=0, ddof=1), X.mean(axis=0)
    by_level = [np.mean(spreads[(means > low) & (means < 3 * low)]) for low in (10, 100, 2000)]
    assert_allclose(by_level, np.sqrt(0.05) / np.log(2), rtol=0.1)


def test_counts_with_zeros_in_every_column_go_by_their_totals():
    X = sparse.random_array((40, 300), density=0.1, rng=0, format="csr").ceil()
    data = psvd.clean(table(X), normalise="vst")
    assert "row totals" in data.notes[0] and np.isfinite(data.X.data).all()


@pytest.mark.parametrize(
    "options",
    [{"normalise": "total", "log1p": True}, {"normalise": "vst"}, {"pareto": True}, {"most_variable": 40}],
    ids=str,
)
def test_sparse_stays_sparse_and_agrees_with_dense(options):
    X = counts(genes=200)[0]
    ours = psvd.clean(table(sparse.csc_array(X)), **options).X
    assert sparse.issparse(ours)
    assert_allclose(ours.toarray(), psvd.clean(table(X), **options).X)


def test_each_formula(iris):
    def cleaned(**options):
        return psvd.clean(table(iris), **options).X

    totals = iris.sum(axis=1, keepdims=True)
    assert_allclose(cleaned(normalise="total"), iris / totals * np.median(totals))
    assert_allclose(cleaned(normalise="clr"), np.log(iris / stats.gmean(iris, axis=1)[:, None]), atol=1e-14)
    assert_allclose(cleaned(normalise="snv"), stats.zscore(iris, axis=1, ddof=1), atol=1e-14)
    assert_allclose(cleaned(pareto=True), iris / np.sqrt(iris.std(axis=0, ddof=1)))
    assert_array_equal(cleaned(most_variable=2), iris[:, [0, 2]])


def test_the_most_variable_are_chosen_after_the_logarithm(iris):
    assert psvd.clean(table(iris), log1p=True, most_variable=2).columns == ["g2", "g3"]


def test_a_zero_in_a_composition_counts_as_half_the_smallest_part():
    data = psvd.clean(table(np.array([[0, 8.0], [4, 8]])), normalise="clr")
    assert_allclose(data.X[0], np.log([0.5, 2]))


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array])
@pytest.mark.parametrize("how", ["total", "vst", "clr", "snv"])
def test_an_empty_row_is_dropped_with_a_note_and_gets_no_score(how, kind, iris):
    given = table(kind(np.vstack([np.zeros(4), iris])))
    data = psvd.clean(given, normalise=how)
    assert data.X.shape == (150, 4) and data.notes[0].startswith("Dropped 1 of 151 rows")
    scores = psvd.Model.of(psvd.pca(data, method="krylov")).transform(given)
    assert np.isnan(scores[0]).all() and np.isfinite(scores[1:]).all()


def test_values_are_filled_in_before_a_row_is_normalised(iris):
    X = iris.copy()
    X[::7, 3] = np.nan
    for missing in ("mean", "pca"):
        assert_allclose(psvd.clean(table(X), missing=missing, normalise="clr").X.sum(axis=1), 0, atol=1e-12)


def test_refusals(iris, monkeypatch):
    monkeypatch.setattr(base, "MOST_DENSE_CELLS", 100)
    for X, options, words in [
        (-iris, {"normalise": "vst"}, "needs values of 0 or more"),
        (-iris, {"normalise": "clr"}, "needs values of 0 or more"),
        (iris, {"normalise": "clr", "log1p": True}, "logarithms already"),
        (iris, {"normalise": "tpm"}, "choose one of total"),
        (iris, {"most_variable": 0}, "most_variable=0"),
        (sparse.csr_array(iris), {"normalise": "snv"}, "keep it sparse"),
    ]:
        with pytest.raises(ValueError, match=words):
            psvd.clean(table(X), **options)


def test_the_offer_suits_the_kind_of_data(iris):
    rng = np.random.default_rng(0)
    cells = sparse.csr_array(rng.poisson(np.exp(rng.normal(-3, 2, 400)), (90, 400)))
    intensities = np.exp(rng.normal(8, 2, 200) + rng.normal(0, 0.3, (15, 200)))
    for data, cleaning in [
        (table(counts()[0]), {"normalise": "vst", "most_variable": 500}),
        (table(cells), {"normalise": "total", "log1p": True}),
        (table((100 * iris / iris.sum(axis=1, keepdims=True)).round(1)), {"normalise": "clr"}),
        (spectra(), {"normalise": "snv"}),
        (table(intensities), {"pareto": True}),
    ]:
        assert advice.suited_to(data).cleaning == cleaning
        assert np.isfinite(to_dense(psvd.clean(data, **cleaning).X)).all()


def test_ordinary_tables_get_no_offer():
    answers = table(np.random.default_rng(0).integers(1, 6, (200, 80)))
    years = table(spectra().X, [str(year) for year in range(1940, 2021)])
    built_in = [psvd.datasets.load(name) for name in ("iris", "wine", "breast_cancer", "synthetic", "photo")]
    assert [advice.suited_to(data) for data in (answers, years, *built_in)] == [None] * 7
