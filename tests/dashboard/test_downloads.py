import io
import runpy

import numpy as np
import pytest
from numpy.testing import assert_allclose

import psvd
from dashboard.compute.study import Solution, Study
from dashboard.views.downloads import model_bytes
from dashboard.views.report import report
from dashboard.views.snippet import snippet
from dashboard.visitor.source import Files, Source, load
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
    pca = psvd.PCAResult.of(matrix, psvd.svd(matrix, **vars(settings)))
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
    model, html = psvd.Model.load(io.BytesIO(model_bytes(solution))), report(solution)
    assert model.log1p and model.columns == [HOSTILE, "b"]
    assert HOSTILE not in html and "&lt;img src=x" in html and "Converged" in html
