import io
import runpy
from itertools import product

import numpy as np
import plotly.graph_objects as go
import pytest
from numpy.testing import assert_allclose

import psvd
from dashboard.compute.study import Solution, Study
from dashboard.views.downloads import model_bytes
from dashboard.views.snippet import snippet
from dashboard.visitor.source import Files, Source, load
from psvd.plot.look import LEGENDS, Look, styled
from psvd.plot.report import report
from psvd.settings import Settings
from psvd.solvers.reference import reference

HOSTILE = "<img src=x onerror=alert(1)>"


MESSY = f"name;{HOSTILE};b;c\nn1;1,5;2;7\nn2;;3;1\nn3;4;9;2\nn4;2;2,5;8\n".encode()


SOURCES = [
    (
        Source("wine"),
        {"center": True, "scale": True, "divide_by_max": False},
        Settings(3, eta=0.5, q=3, seed=4),
    ),
    (
        Source("synthetic", {"rows": 30, "decay": 0.5}),
        {"center": False, "scale": False, "divide_by_max": True},
        Settings(method="krylov"),
    ),
    (
        Source(
            Files([('it\'s "mine".csv', MESSY)]),
            {"roles": {"c": "ignore"}},
            {(0, 1): np.nan, (2, 0): 6.5},
            {"missing": "mean", "log1p": True},
        ),
        {"center": True, "scale": False, "divide_by_max": False},
        Settings(),
    ),
]


def solved(source, preparation, settings):
    loaded = load(source)
    matrix = psvd.prepare(loaded.data.X, **preparation)
    pca = psvd.PCAResult.of(matrix, psvd.svd(matrix, **vars(settings)), loaded.data)
    return Solution(Study(loaded, preparation, "", matrix, reference(matrix)), settings, pca, 0)


@pytest.mark.parametrize("case", SOURCES)
def test_the_python_on_offer_reproduces_the_result(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / 'it\'s "mine".csv').write_bytes(MESSY)
    (tmp_path / "script.py").write_text(snippet(*case), "utf-8")
    names = runpy.run_path("script.py")
    for name, expected in zip(("U", "s", "Vt"), solved(*case).pca.svd, strict=True):
        assert_allclose(names[name], expected, atol=1e-12)


def test_the_download_menu_shows_the_sidebars_run(visit):
    code = visit("pca:rows", data="wine", q=3).set(downloads=True).app.code[0].value
    assert "load('wine')" in code and "scale=True" in code and "q=3" in code


def test_the_model_and_the_report():
    solution = solved(*SOURCES[2])
    model, html = psvd.Model.load(io.BytesIO(model_bytes(solution))), report(solution.pca)
    assert model.log1p and model.columns == [HOSTILE, "b"]
    assert HOSTILE not in html and "&lt;img src=x" in html and "Converged" in html


def test_the_python_on_offer_redraws_the_figures_as_they_were_set_up(visit, monkeypatch):
    visitor = visit("pca:rows", data="wine", r=3).choose("Up", "PC3").choose("Mirror", True)
    visitor.choose("Ellipses", "Around the means").choose("Varimax", True).choose("Up", "RC3")
    first = visitor.figures["rows"]["data"][0]["name"]
    exported = {"width": 90, "font_size": 7.0, "title_rows": "It's <b>", "group_colours": {first: "#123456"}}
    for name, value in exported.items():  # as a link would
        visitor["defaults"][name] = ...
        visitor.app.session_state[f"option_{name}"] = value
    on_page = visitor.run().figures["rows"]
    circle = visitor.open("pca:variables").trace("circle", "variables")

    shown = []
    monkeypatch.setattr(go.Figure, "show", lambda figure: shown.append(figure))
    exec(visitor.set(downloads=True).app.code[0].value, {})
    assert len(shown) == 5
    for drawn, trace in zip(shown[0].data, on_page["data"], strict=True):
        assert_allclose([drawn.x, drawn.y], [trace["x"], trace["y"]], atol=1e-9)
    assert shown[0].data[0].marker.color == on_page["data"][0]["marker"]["color"] == "#123456"
    assert shown[0].layout.width == round(90 / 25.4 * 96) and "It's &lt;b&gt;" in shown[0].layout.title.text
    assert_allclose(shown[1].data[1].x, circle["x"], atol=1e-9)


@pytest.mark.parametrize("page", ["overview", "tune:why", "pca:choose", "pca:labels", "reconstruct:table"])
def test_any_chart_can_be_set_for_paper(visit, page):
    figures = visit(page).figures.values()
    assert figures
    for figure, legend in product(figures, LEGENDS):
        layout = go.Figure(styled(figure, Look(width=127, legend=legend, grid=False, point_size=3))).layout
        assert layout.width == 480 and layout.xaxis.showgrid is False
