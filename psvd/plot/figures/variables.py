"""The variables: arrows for the biplot, the correlation circle, and bars."""

from typing import Any

import numpy as np

from psvd.analysis.pca import PCAResult
from psvd.checks import Array
from psvd.data.dataset import Dataset
from psvd.plot.figures.axes import Axes
from psvd.plot.figures.heatmaps import categories
from psvd.plot.figures.style import (
    AMBER,
    BARE_MARGIN,
    BLUE,
    CLEAR,
    INK,
    MUTED,
    RED,
    ZERO_LINE,
    Figure,
    Trace,
    axis,
    dots,
    figure,
    line,
    message,
    names_beside,
    text,
    xy,
)

LONGEST_ARROW = 0.9  # in a biplot, as a share of the furthest row's coordinate
ROOM_FOR_NAMES = (1.3, 1.1)  # how far the circle's axes reach, across and up
MOST_BARS = 20
# What the bars can show: its name, and the title of the axis.
MEASURES = {
    "loadings": ("Loadings", "loading"),
    "contributions": ("Contributions", "contribution (%); all the variables sum to 100"),
    "cos2": ("cos²", "cos²: the share of the variable that the component shows"),
}


def measure(pca: PCAResult, name: str) -> Array:
    """Return one of the MEASURES, for each variable and each component."""
    return pca.components.T if name == "loadings" else getattr(pca, name)


def _strongest(tips: Array, most: int) -> np.ndarray:
    lengths = np.hypot(*tips.T)
    order = np.argsort(-lengths, kind="stable")[:most]
    return order[lengths[order] > 0]


def _arrows(tips: Array, colour: str) -> list[dict[str, Any]]:
    from_origin = {"ax": 0, "ay": 0, "axref": "x", "ayref": "y", "text": ""}
    look = {"arrowhead": 2, "arrowwidth": 1.6, "arrowcolor": colour}
    return [{"x": x, "y": y} | from_origin | look for x, y in tips.tolist()]


def _which(shown: int, total: int) -> str:
    return "the variables" if shown == total else f"the {shown} strongest of {total:,} variables"


def biplot_arrows(
    data: Dataset, pca: PCAResult, axes: Axes, radius: float, most: int
) -> tuple[list[dict[str, Any]], Trace, str]:
    """Return arrows that fit among rows reaching to `radius`, with their names and a note."""
    tips = axes.of(pca.coordinates)
    shown = _strongest(tips, most)
    tips = tips[shown]
    if len(shown):
        tips = tips * (LONGEST_ARROW * radius / np.hypot(*tips[0]))
    names = names_beside(tips, [data.columns[j] for j in shown], INK, size=13, arrows=True)
    names["textfont"]["style"] = "italic"  # to tell them from the names of rows
    note = f"Arrows are {_which(len(shown), len(data.columns))}, all stretched alike."
    return _arrows(tips, INK), names, note


def circle(data: Dataset, pca: PCAResult, axes: Axes, most: int) -> Figure:
    """Draw each variable's correlations with two components. Supplementary variables are dashed."""
    title = "Correlation circle" if pca.mean is not None else "Cosines with the components (not centred)"
    if len(axes.index) < 2:
        return message(title, "The circle needs two components: raise r.")
    tips = axes.of(pca.correlations)
    shown = _strongest(tips, most)
    tips, names = tips[shown], [data.columns[j] for j in shown]
    angle = np.linspace(0, 2 * np.pi, 121)
    corners = np.outer([-1, 1], ROOM_FOR_NAMES)
    traces = [
        line(np.cos(angle), np.sin(angle), "", MUTED, width=1.2, hoverinfo="skip"),
        _tips(tips, names, "variables", CLEAR),
        dots(*xy(corners.T), "", CLEAR, hoverinfo="skip"),
        names_beside(tips, names, INK, size=13, arrows=True),
    ]
    note = (
        f"Arrows are {_which(len(shown), len(data.columns))}. One that nears the circle is well shown on "
        "these axes."
    )
    if data.supplementary is not None:
        traces += _supplementary(axes.of(pca.supplementary_correlations()), data.supplementary.columns)
        note += " Dashed lines are supplementary variables, which had no part in the fit."
    x, y = (axis(words, zerolinecolor=ZERO_LINE, dtick=0.5) for words in axes.titles(pca))
    return figure(
        title,
        traces,
        x,
        y | {"scaleanchor": "x"},
        note,
        phone={"xaxis": {"dtick": 1}, "yaxis": {"dtick": 1}},
        finding=_circle_finding(tips, names, axes.names(pca)),
        annotations=_arrows(tips, BLUE),
        showlegend=False,
        margin=BARE_MARGIN,
        uirevision=str(axes),
    )


def _tips(tips: Array, names: list[str], kind: str, colour: str) -> Trace:
    words = [text(name) for name in names]
    hover = "%{text}: %{x:.3f}, %{y:.3f}<extra></extra>"
    return dots(*xy(tips.T), kind, colour, text=words, hovertemplate=hover)


def _supplementary(tips: Array, names: list[str]) -> list[Trace]:
    shafts = [
        line([0, x], [0, y], "", RED, width=1.6, dash="dash", hoverinfo="skip") for x, y in tips.tolist()
    ]
    return [
        *shafts,
        _tips(tips, names, "supplementary", RED),
        names_beside(tips, names, RED, size=13, arrows=True),
    ]


def _circle_finding(tips: Array, names: list[str], components: list[str]) -> str:
    if not names:
        return "No variable goes with these components."
    strongest = np.abs(tips).argmax(axis=0)
    parts = [f"{components[k]} goes most with {names[j]} ({tips[j, k]:.2f})" for k, j in enumerate(strongest)]
    return f"{', and '.join(parts)}."


def bars(data: Dataset, pca: PCAResult, axes: Axes, name: str, most: int = MOST_BARS) -> Figure:
    """Draw one of the MEASURES on the first of the axes, the largest first."""
    values = measure(pca, name)[:, axes.index[0]]
    if name == "loadings":
        values = values * axes.signs[0]
    shown = np.argsort(-np.abs(values), kind="stable")[:most]
    trace = {
        "type": "bar",
        "orientation": "h",
        "x": values[shown],
        "y": categories([data.columns[j] for j in shown], 28),
        "marker": {"color": [BLUE if value >= 0 else AMBER for value in values[shown]]},
        "hovertemplate": "%{y}: %{x:.4g}<extra></extra>",
    }
    heading, unit = MEASURES[name]
    return figure(
        f"{heading} on {axes.names(pca)[0]}",
        [trace],
        axis(unit),
        axis("variable", type="category", autorange="reversed"),
        f"For {_which(len(shown), len(values))}.",
        finding=f"{data.columns[shown[0]]} has the largest, {values[shown[0]]:.3g}.",
        margin=BARE_MARGIN,
    )
