"""One HTML file with the methods, the figures, the tables and the code. It needs no network to open."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape

import psvd
from psvd.analysis import abscissa, tables
from psvd.analysis.pca import PCAResult
from psvd.data import steps
from psvd.data.dataset import Dataset
from psvd.plot import arguments
from psvd.plot.drawing import Drawing
from psvd.plot.figures.scores import ELLIPSES
from psvd.result import SVDResult
from psvd.wording import counted, quoted

MOST_ROWS = 20_000  # in the scatter, which keeps the file small
LOADING_ROWS = 50
LOADING_COLUMNS = 8
BUTTONS = [["toImage", "zoom2d", "pan2d", "resetScale2d"]]
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1f2933; background: white; }
body { max-width: 56rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin: 2rem 0 0; } figure { margin: 0; overflow-x: auto; } figcaption { color: #52606d; }
table { border-collapse: collapse; border: 0; font-variant-numeric: tabular-nums; }
th, td { border: 0; border-bottom: 1px solid #d9dee5; padding: .2rem .7rem; text-align: right; }
pre, .verdict { background: #f3f5f8; padding: .8rem 1rem; border-radius: 8px; white-space: pre-wrap; }
"""


def standard_drawings(pca: PCAResult) -> list[Drawing]:
    """Return the figures of a report that nobody has set up."""
    names = ["scores", "variables", "spectrum", "reconstruction", "convergence"]
    if arguments.data_of(pca).channels:  # a photo's columns of pixels are not variables to interpret
        names.remove("variables")
    if pca.data is None:
        names.remove("reconstruction")
    return [Drawing(name) for name in names]


def report(pca: PCAResult, code: str = "", drawings: Sequence[Drawing] | None = None) -> str:
    """Write a whole analysis as one HTML page.

    Parameters
    ----------
    pca : PCAResult
    code : str, optional
        Python that gives the same result, to be shown at the end.
    drawings : sequence of Drawing, optional
        The figures. By default, one from each function of `psvd.plot`.

    Examples
    --------
    >>> import psvd
    >>> "<h2>Methods</h2>" in report(psvd.pca(psvd.datasets.load("iris")))
    True
    """
    data = arguments.data_of(pca)
    drawings = standard_drawings(pca) if drawings is None else drawings
    m, n = data.X.shape
    name = escape(data.name or "Principal components")
    loadings = tables.loadings(data, pca)
    shown = loadings.iloc[:, :LOADING_COLUMNS]
    if n > LOADING_ROWS:
        shown = shown[shown.abs().max(axis=1).rank(ascending=False, method="first") <= LOADING_ROWS]
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        f'<meta name="viewport" content="width=device-width"><title>psvd: {name}</title>',
        f"<style>{STYLE}</style><main><h1>{name}</h1><p>{m:,} rows × {n:,} variables</p>",
        f'<p class="verdict">{escape(_verdict(pca.svd))}</p>',
        f'<h2>Methods</h2><p class="methods">{escape(methods(pca, drawings))}</p>',
        *(_section(pca, drawing, with_library=k == 0) for k, drawing in enumerate(drawings)),
        "<h2>Components</h2>",
        _list(_drivers(pca, drawings)),
        tables.singular_values(pca).to_html(float_format="{:.6g}".format, index_names=False),
        f"<h2>Loadings</h2><p>The strongest {len(shown)} of {n:,} variables, on {shown.shape[1]} of "
        f"{counted(loadings.shape[1], 'component')}.</p>",
        shown.to_html(float_format="{:.4f}".format, index_names=False),
        f"<h2>Notes on the data</h2>{_list(data.notes)}" if data.notes else "",
        f"<h2>In Python</h2><pre>{escape(code)}</pre>" if code else "",
        "</main></html>",
    ]
    return "\n".join(parts)


def methods(pca: PCAResult, drawings: Sequence[Drawing] = ()) -> str:
    """State every step from the table to the figures, as a paper would."""
    data = arguments.data_of(pca)
    m, n = data.X.shape
    r, share = len(pca.components), pca.explained_variance_ratio.sum()
    kind = "principal component" if pca.mean is not None else "singular vector"
    of = "variance" if pca.mean is not None else "sum of squares"
    sentences = [
        _origin(data),
        *steps.methods(data),
        f"The matrix that was analysed had {counted(m, 'row')} and {counted(n, 'variable')}.",
        _preparation(pca),
        f"Its first {counted(r, kind)} {'was' if r == 1 else 'were'} computed with psvd {psvd.__version__}"
        f"{_solver(pca.svd)}, and held {share:.1%} of the {of}.",
        _convergence(pca.svd),
        *dict.fromkeys(sentence for drawing in drawings for sentence in _figure_steps(pca, drawing)),
    ]
    return " ".join(filter(None, sentences))


def _origin(data: Dataset) -> str:
    if data.reading and data.reading.sheet and len(data.reading.sheets) > 1:
        return f"The data was {quoted(data.reading.sheet)} in {quoted(data.name)}."
    return f"The data was {quoted(data.name)}." if data.name else ""


def _preparation(pca: PCAResult) -> str:
    words = {
        "raw": "The variables were neither centred nor scaled, so this is a projection and not a PCA.",
        "scaled": "Each variable was divided by its standard deviation but not centred, so this is a "
        "projection and not a PCA.",
        "centred": "Each variable was centred on its mean, which gives a PCA of the covariances.",
        "standardised": "Each variable was centred and divided by its standard deviation (with m − 1), which "
        "gives a PCA of the correlations.",
    }[arguments.preparation(pca)]
    if arguments.is_divided_by_largest(pca):
        words += " The matrix was then divided by its largest entry."
    return words


def _solver(result: SVDResult) -> str:
    settings = result.settings
    if settings is None:
        return ""
    stop = f"tol = {settings.tol:g}, seed = {settings.seed}"
    if settings.method == "power":
        return f", by Dembélé's power method (η = {settings.eta:g}, q = {settings.q}, {stop})"
    return f", by its Krylov method ({stop})"


def _verdict(result: SVDResult) -> str:
    if result.diagnosis:
        return f"Not converged, so the results are estimates. {result.diagnosis}"
    return f"Converged in {counted(result.n_iter, 'step')}."


def _convergence(result: SVDResult) -> str:
    steps_taken = counted(result.n_iter, "step")
    if result.diagnosis:
        return f"The run had not converged after {steps_taken}, so its results are estimates."
    return f"The run converged in {steps_taken}, and its results were checked against the matrix."


def _figure_steps(pca: PCAResult, drawing: Drawing) -> list[str]:
    sentences = []
    if drawing.varimax:
        sentences.append(
            f"For the figures, the first {drawing.varimax} components were rotated by varimax with Kaiser's "
            "normalisation; the tables are unrotated."
        )
    for number in drawing.arguments.get("mirror", ()):
        sentences.append(f"Component {number} is drawn with its sign reversed.")
    if ellipses := drawing.arguments.get("ellipses"):
        sentences.append(ELLIPSES[ellipses])
    if drawing.function == "spectrum" and pca.data is not None:
        sentences.append("LAPACK's singular values, where they are drawn, are only a reference.")
    return sentences


def _drivers(pca: PCAResult, drawings: Sequence[Drawing]) -> list[str]:
    """The sentences are of the tables' components. Those of rotated ones follow."""
    sentences = abscissa.drivers(pca)[:LOADING_COLUMNS]
    if rotated := max((drawing.varimax for drawing in drawings), default=0):
        sentences += abscissa.drivers(pca.varimax(rotated))[:LOADING_COLUMNS]
    return sentences


def _list(items: Sequence[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>"


def _section(pca: PCAResult, drawing: Drawing, *, with_library: bool) -> str:
    if drawing.look.title is None:  # the heading and the caption say it
        drawing = replace(drawing, look=replace(drawing.look, title=""))
    if drawing.function == "scores":
        drawing = replace(drawing, arguments={"max_rows": MOST_ROWS} | drawing.arguments)
    figure = drawing.figure(pca)
    words = figure.layout.meta
    caption = f"{words['finding']} {words['note']}"
    if "unnamed" in words:
        caption += f" There was no room for {counted(words['unnamed'], 'name')}."
    config = {"displaylogo": False, "modeBarButtons": BUTTONS, "toImageButtonOptions": {"format": "svg"}}
    plot = figure.to_html(config=config, include_plotlyjs=with_library, full_html=False)
    return (
        f"<h2>{escape(words['title'])}</h2><figure>{plot}<figcaption>{escape(caption)}</figcaption></figure>"
    )
