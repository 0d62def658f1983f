"""psvd.plot, as a notebook uses it."""

import html
import pickle
import subprocess
import sys
from itertools import combinations

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import psvd
from psvd import plot
from psvd.plot import report
from psvd.plot.labels import place

FUNCTIONS = [plot.scores, plot.variables, plot.spectrum, plot.convergence, plot.reconstruction]


@pytest.fixture(scope="module")
def flowers():
    return psvd.pca(psvd.datasets.load("iris"), 4, method="krylov")


def study(columns=("id", "line", "dose")):
    """Eight samples in which the dose matters most, and the cell line a little."""
    labels = pd.DataFrame({"id": list("abcdefgh"), "line": list("kkllmmnn"), "dose": ["none", "high"] * 4})
    rng = np.random.default_rng(0)
    X = 4 * rng.normal(size=(2, 9))[[0, 1] * 4] + rng.normal(size=(4, 9)).repeat(2, axis=0)
    names = [f"sample {letter}" for letter in "ABCDEFGH"]
    return psvd.Dataset(X, list("stuvwxyzα"), names, {name: labels[name].to_numpy() for name in columns})


def spectra():
    nm = np.arange(400, 700, 5.0)
    peaks = np.exp(-(((nm - np.array([[450], [520], [640]])) / 20) ** 2))
    return psvd.Dataset(np.random.default_rng(0).random((12, 3)) @ peaks, [f"{x:g} nm" for x in nm])


def test_plotly_is_loaded_by_the_first_figure_and_streamlit_never():
    script = """
import sys, psvd
assert {"scores", "variables", "spectrum", "convergence", "reconstruction"} <= set(dir(psvd.plot))
assert "plotly" not in sys.modules
psvd.plot.scores(psvd.pca([[1, 2], [3, 5], [4, 4]]))
assert "plotly" in sys.modules and "streamlit" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("draw", FUNCTIONS)
@pytest.mark.parametrize(
    "data",
    [
        np.arange(12.0).reshape(4, 3) ** 2,
        np.arange(5.0)[:, None],
        np.ones((4, 3)),
        sparse.random_array((30, 12), density=0.4, rng=0),
        pd.DataFrame({"kind": list("aabb"), "u": [1, 2, 4, 8.0], "v": [3, 1, 4, 1.0]}),
        spectra(),
        psvd.Dataset(np.random.default_rng(0).random((9, 12)), list("abcdefghijkl"), image_shape=(3, 4)),
    ],
    ids=["array", "one column", "constant", "sparse", "frame", "spectra", "pictures"],
)
def test_every_function_draws_every_kind_of_data_and_states_a_finding(draw, data):
    columns = np.shape(getattr(data, "X", data))[1]
    figure = draw(psvd.pca(data, min(2, columns), method="krylov"))
    assert isinstance(figure, go.Figure) and figure.data and figure.layout.meta["finding"]


def test_the_points_are_the_scores(flowers):
    figure = plot.scores(flowers, (3, 1), mirror=[1], colour=False)
    assert_allclose(
        np.column_stack([figure.data[0].x, figure.data[0].y]), flowers.scores[:, [2, 0]] * [1, -1]
    )


def test_each_panel_of_the_grid_has_its_own_pair(flowers):
    figure = plot.scores(flowers, pairs=True, colour=False)
    assert len(figure.data) == 6
    for trace in figure.data:
        titles = [figure.layout[f"{name[0]}axis{name[1:]}"].title.text for name in (trace.xaxis, trace.yaxis)]
        assert_allclose([trace.x, trace.y], [flowers.scores[:, int(title[2]) - 1] for title in titles])


def test_a_3d_box_has_one_scale(flowers):
    scene = plot.scores(flowers, (1, 2, 3)).layout.scene
    scales = [np.ptp(scene[f"{name}axis"].range) / scene.aspectratio[name] for name in "xyz"]
    assert_allclose(scales, scales[0])


@pytest.mark.parametrize("columns", [("id", "line", "dose"), ("dose", "id", "line")])
def test_a_small_study_is_coloured_by_its_strongest_label_and_shaped_by_the_other(columns):
    figure = plot.scores(psvd.pca(study(columns)))
    clouds = {trace.name: trace for trace in figure.data if trace.customdata is not None}
    assert set(clouds) == {"high", "none"}
    assert clouds["high"].marker.symbol == clouds["none"].marker.symbol
    assert len(set(clouds["high"].marker.symbol)) == 4
    legend = [trace.name for trace in figure.data if trace.showlegend]
    assert legend == ["<b>dose</b>", "high", "none", "<b>line</b>", "k", "l", "m", "n"]


def test_the_colour_is_that_of_the_first_component_though_another_label_explains_more_in_all():
    dose, line = np.array([-1, 1] * 4), np.array([-1, -1, -1, -1, 0, 0, 2, 2])
    other = np.array([-1, -1, 1, 1, 0, 0, 0, 0])
    X = np.column_stack([1.2 * dose + 0.8 * other, 1.05 * line])
    data = psvd.Dataset(X, ["u", "v"], labels=study().labels)
    assert {trace.name for trace in plot.scores(psvd.pca(data)).data[:2]} == {"high", "none"}


def test_colours_may_be_given_as_values():
    p = psvd.pca(study())
    by_class = plot.scores(p, colour=[10, 2, 2, 10, 2, 2, 2, 2], shape=False)
    assert [(trace.name, len(trace.x)) for trace in by_class.data] == [("2", 6), ("10", 2)]
    backwards = pd.Series(np.arange(8) / 3, p.data.row_names)[::-1]
    assert_allclose(plot.scores(p, colour=backwards).data[0].marker.color, np.arange(8) / 3)


def test_a_group_keeps_its_colour_when_another_is_left_out():
    data = psvd.clean(psvd.datasets.load("iris"), leave_out=[str(i) for i in range(1, 51)])
    colours = {trace.name: trace.marker.color for trace in plot.scores(psvd.pca(data)).data}
    whole = {
        trace.name: trace.marker.color for trace in plot.scores(psvd.pca(psvd.datasets.load("iris"))).data
    }
    assert (colours["virginica"], colours["left out"]) == (whole["virginica"], whole["setosa"])


@pytest.mark.parametrize("preparation", [{}, {"scale": True}, {"center": True, "scale": True}])
@pytest.mark.parametrize("divide_by_max", [False, True])
def test_the_reference_is_of_the_matrix_that_was_decomposed(preparation, divide_by_max):
    data = psvd.datasets.load("iris")
    matrix = psvd.prepare(data.X, **preparation, divide_by_max=divide_by_max)
    p = psvd.PCAResult.of(matrix, psvd.svd(matrix, 4, method="krylov"), data)
    assert_allclose(plot.spectrum(p).data[0].y, p.svd.s)


def test_spectra_are_curves_and_a_row_is_its_copy_plus_the_residual():
    data = spectra()
    p = psvd.pca(data, 3, method="krylov")
    loadings = plot.variables(p)
    assert loadings.layout.xaxis.title.text == "nm" and loadings.data[0].x[0] == 400
    assert_allclose([trace.y for trace in loadings.data], p.components)
    row, copy, residual = plot.reconstruction(p, 2, row=5).data
    assert_allclose(row.y, data.X[4])
    assert_allclose(residual.y, p.scores[4, 2] * p.components[2], atol=1e-9)
    assert_allclose(copy.y + residual.y, row.y)


def test_a_look_sets_the_size_the_type_and_the_legend(flowers):
    look = plot.Look(width=127, height=254, font_size=6, point_size=3, legend="none", grid=False, title="A")
    figure = plot.scores(flowers, look=look)
    layout = figure.layout
    assert (layout.width, layout.height, layout.font.size, figure.data[0].marker.size) == (480, 960, 8, 4)
    assert (layout.legend.visible, layout.xaxis.showgrid, layout.title.text) == (False, False, "<b>A</b>")


def test_names_keep_apart_and_inside_even_on_top_of_each_other():
    rng = np.random.default_rng(0)
    anchors = np.vstack([np.full((6, 2), 200.0), rng.normal([300, 200], 50, (54, 2))])
    sizes = np.column_stack([rng.uniform(30, 70, 60), np.full(60, 13)])
    offsets, _ = place(anchors, sizes, anchors, 4, np.array([600, 400]), np.full((60, 2), np.nan))
    centres = anchors + offsets
    assert (centres >= sizes / 2).all() and (centres <= [600, 400] - sizes / 2).all()
    for i, j in combinations(range(60), 2):
        assert (np.abs(centres[i] - centres[j]) >= (sizes[i] + sizes[j]) / 2).any()


def test_names_that_cannot_fit_are_counted():
    frame = pd.DataFrame(
        np.random.default_rng(0).normal(size=(60, 3)), [f"a long name {i}" for i in range(60)]
    )
    with pytest.warns(UserWarning, match=r"no room for \d+ names"):
        figure = plot.scores(psvd.pca(frame, method="krylov"), look=plot.Look(width=50, height=40))
    assert len(figure.layout.annotations) + figure.layout.meta["unnamed"] == 60


def test_users_words_reach_no_figure_unescaped():
    odd = "%{x} <i>"
    X = np.random.default_rng(0).normal(size=(6, 4))
    label = np.array([f"{odd} {k % 2}" for k in range(6)])
    data = psvd.Dataset(X, [f"{odd} {k}" for k in "abcd"], [f"{odd} {k}" for k in range(6)], {odd: label})
    p = psvd.pca(psvd.clean(data, supplementary=[f"{odd} d"], leave_out=[f"{odd} 0"]), method="krylov")
    figures = [
        plot.scores(p, arrows=3, look=plot.Look(title=odd)),
        plot.scores(p, colour=f"{odd} a", shape=odd),
        plot.scores(p, pairs=True, shape=odd),
        *(plot.variables(p, show=show) for show in ("circle", "curves", "loadings")),
        plot.reconstruction(p),
        plot.reconstruction(p, row=1),
    ]
    for figure in figures:
        drawn = figure.to_dict()
        for part in (drawn["layout"], *drawn["data"]):
            part.pop("meta", None)  # Plotly shows nothing of it
        assert "%{x} " not in repr(drawn).replace("%{x}:", "") and "<i>" not in repr(drawn)
        assert odd in html.unescape(repr(drawn))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda p: plot.scores(p.scores), "pass the result of psvd.pca"),
        (lambda p: plot.scores(p, (0, 1)), "count them from 1"),
        (lambda p: plot.scores(p, (1, 5)), "fit it with r=5"),
        (lambda p: plot.scores(p, (1, 2, 3, 4)), "pairs=True"),
        (lambda p: plot.scores(p, (1, 2, 3), arrows=2), "one plane"),
        (lambda p: plot.scores(p, colour="kind"), '"species"'),
        (lambda p: plot.scores(p, colour=[1, 2]), "one value for each row"),
        (lambda p: plot.scores(p, shape="petal width (cm)"), "needs groups"),
        (lambda p: plot.scores(p, ellipses=True), "'points', 'mean'"),
        (lambda p: plot.scores(p, look={"width": 80}), "psvd.plot.Look"),
        (lambda p: plot.variables(p, show="pictures"), "not pictures"),
        (lambda p: plot.variables(p, (1, 2), show="cos2"), "give fewer"),
        (lambda p: plot.reconstruction(p, 5), "from 1 to 4"),
        (lambda p: plot.reconstruction(p, row="Bob"), "no names"),
        (lambda p: plot.convergence(p.scores), "psvd.svd"),
        (lambda p: plot.Look(width=5), "30 to 500 millimetres"),
        (lambda p: plot.Look(legend="left"), "'right'"),
    ],
)
def test_bad_arguments_name_the_remedy(flowers, call, words):
    with pytest.raises(ValueError, match=words):
        call(flowers)


def test_a_result_that_has_lost_its_data_still_draws_what_it_can(iris):
    p = pickle.loads(pickle.dumps(psvd.pca(iris)))
    assert report.report(p).count("<figure>") == 4
    with pytest.raises(ValueError, match="with_data"):
        plot.reconstruction(p)


def test_the_methods_state_every_step_in_order():
    data = study()
    data.X[:] = np.abs(data.X)
    data.X[3, 2] = np.nan
    data = psvd.clean(data, log1p=True, leave_out=["sample A"], supplementary=["z"])
    drawings = [report.Drawing("scores", {"ellipses": "mean", "mirror": (2,)}, varimax=2)]
    words = report.methods(psvd.pca(data, 3, scale=True, q=3), drawings)
    for step in ('"z"', '"sample A"', "sample D", "log(1 + x)", "6 rows and 8 variables"):
        assert 0 <= words.index(step) < words.index("standard deviation")
    later = ["standard deviation", "q = 3", "converged", "varimax", "sign reversed", "confidence regions"]
    assert sorted(later, key=words.index) == later
