"""One HTML file with the figures, the tables and the code. It needs no network and no psvd to open."""

import json
from html import escape

import plotly.io

from dashboard.compute.study import Solution
from dashboard.views import panels
from dashboard.views.snippet import snippet
from psvd.analysis import tables
from psvd.plot.figures import convergence, variables
from psvd.plot.figures.style import Figure, to_json
from psvd.wording import counted

LOADING_ROWS, LOADING_COLUMNS = 50, 8
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1f2933; }
body { max-width: 56rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin: 2rem 0 0; } table { border-collapse: collapse; border: 0; font-variant-numeric: tabular-nums; }
th, td { border: 0; border-bottom: 1px solid #d9dee5; padding: .2rem .7rem; text-align: right; }
pre, .verdict { background: #f3f5f8; padding: .8rem 1rem; border-radius: 8px; white-space: pre-wrap; }
"""


def report(solution: Solution) -> str:
    study, pca, result = solution.study, solution.pca, solution.pca.svd
    data, (m, n) = study.data, study.matrix.shape
    figures = [panels.scatter(solution, most=20_000), panels.singular_values(solution)]
    if solution.settings.r > 1 and not (data.image_shape or data.channels):
        figures.append(variables.circle(data, pca, variables.Axes((0, 1)), 12))
    figures += [
        panels.reconstruction(solution),
        convergence.delta(result.delta, solution.settings, running=False),
    ]
    verdict = (
        f"Not converged. {result.diagnosis}"
        if result.diagnosis
        else f"Converged in {counted(result.n_iter, 'step')}."
    )
    loadings = tables.loadings(data, pca).iloc[:LOADING_ROWS, :LOADING_COLUMNS]
    code = snippet(study.loaded.source, study.preparation, solution.settings)
    parts = [
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>psvd: {escape(data.name)}</title>',
        f"<style>{STYLE}</style><h1>{escape(data.name)}</h1><p>{m:,} rows × {n:,} variables</p>",
        f'<p class="verdict">{escape(verdict)}</p>',
        "<ul>" + "".join(f"<li>{escape(note)}</li>" for note in data.notes) + "</ul>",
        *(_section(figure, with_library=k == 0) for k, figure in enumerate(figures)),
        "<h2>Components</h2>"
        + tables.singular_values(pca).to_html(float_format="{:.6g}".format, index_names=False),
        f"<h2>Loadings</h2><p>{len(loadings)} of {n:,} variables, {loadings.shape[1]} of {len(result.s)} "
        "components.</p>",
        loadings.to_html(float_format="{:.4f}".format, index_names=False),
        f"<h2>In Python</h2><pre>{escape(code)}</pre></html>",
    ]
    return "\n".join(parts)


def _section(figure: Figure, *, with_library: bool) -> str:
    caption = figure["layout"]["meta"]
    plot = plotly.io.to_html(
        json.loads(to_json(figure)),
        config={"displaylogo": False, "modeBarButtons": [["toImage", "zoom2d", "pan2d", "resetScale2d"]]},
        include_plotlyjs=with_library,
        full_html=False,
        validate=False,
        default_height="460px",
    )
    return f"<h2>{escape(caption['title'])}</h2><p>{escape(caption['note'])}</p>{plot}"
