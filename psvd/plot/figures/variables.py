"""The variables: arrows for the biplot, the correlation circle, and bars."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from psvd.analysis.pca import PCAResult
from psvd.analysis.tables import component_names
from psvd.checks import Array
from psvd.data.dataset import Dataset
from psvd.plot.figures.heatmaps import categories
from psvd.plot.figures.style import (
    AMBER,
    BLUE,
    CLEAR,
    INK,
    MUTED,
    Figure,
    Trace,
    axis,
    dots,
    figure,
    line,
    text,
    xy,
)

LINE_HEIGHT = 0.085  # of a label, as a share of the longest arrow


@dataclass(frozen=True)
class Axes:
    """The components on show, counted from 0, and those of them that are mirrored."""

    index: tuple[int, ...]
    mirrored: tuple[int, ...] = ()

    def of(self, values: Array) -> Array:
        return values[:, self.index] * [-1 if j in self.mirrored else 1 for j in self.index]

    def titles(self, pca: PCAResult) -> list[str]:
        names, shares = component_names(len(pca.svd.s), pca.mean is not None), pca.explained_variance_ratio
        of = "variance" if pca.mean is not None else "squares"
        return [
            f"{names[j]} ({shares[j]:.1%} of {of}{', mirrored' if j in self.mirrored else ''})"
            for j in self.index
        ]


def _strongest(tips: Array, most: int) -> np.ndarray:
    lengths = np.hypot(*tips.T)
    order = np.argsort(-lengths, kind="stable")[:most]
    return order[lengths[order] > 0]


def spread(heights: Array, gap: float) -> Array:
    """Move heights as little as they allow until neighbours are `gap` apart."""
    order = np.argsort(heights)
    offsets = gap * np.arange(len(heights))
    slack = heights[order] - offsets  # the labels are apart exactly when this never falls
    rising = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
    return (rising + offsets)[np.argsort(order)]


def _arrows(
    tips: Array, names: list[str], colour: str, radius: float, letters: int = 26
) -> list[dict[str, Any]]:
    """Draw arrows from the origin. On each side the labels are spread out, and tied to their tips."""
    heights = tips[:, 1].copy()
    for side in (tips[:, 0] >= 0, tips[:, 0] < 0):
        heights[side] = spread(heights[side], LINE_HEIGHT * radius)
    drawn = []
    for (x, y), height, name in zip(tips.tolist(), heights.tolist(), names, strict=True):
        tip, outward = {"x": x, "y": y, "axref": "x", "ayref": "y"}, 1 if x >= 0 else -1
        drawn.append(
            tip | {"ax": 0, "ay": 0, "text": "", "arrowhead": 2, "arrowwidth": 1.6, "arrowcolor": colour}
        )
        label = {
            "text": text(name, letters),
            "xanchor": "left" if x >= 0 else "right",
            "arrowwidth": 0.6,
            "arrowcolor": MUTED,
        }
        drawn.append(tip | label | {"ax": x + outward * 0.06 * radius, "ay": height})
    return drawn


def reach(annotations: list[dict[str, Any]]) -> Trace:
    """Unseen points that make the axes leave room for the labels."""
    x, y = [1.45 * label["ax"] for label in annotations], [1.05 * label["ay"] for label in annotations]
    return dots(x, y, "", CLEAR, showlegend=False, hoverinfo="skip")


def _which(shown: int, total: int) -> str:
    return "the variables" if shown == total else f"the {shown} strongest of {total:,} variables"


def biplot_arrows(
    data: Dataset, pca: PCAResult, axes: Axes, points: Array, most: int
) -> tuple[list[dict[str, Any]], str]:
    tips = axes.of(pca.coordinates)
    shown = _strongest(tips, most)
    radius = 0.9 * float(np.abs(points).max())
    tips = tips[shown] * (radius / np.hypot(*tips[shown[0]])) if len(shown) else tips[shown]
    note = f"Arrows are {_which(len(shown), len(data.columns))}, all stretched alike."
    return _arrows(tips, [data.columns[j] for j in shown], INK, 0.7 * radius), note


def circle(data: Dataset, pca: PCAResult, axes: Axes, most: int) -> Figure:
    tips = axes.of(pca.correlations)
    shown, angle = _strongest(tips, most), np.linspace(0, 2 * np.pi, 121)
    names = [data.columns[j] for j in shown]
    arrows = _arrows(tips[shown], names, BLUE, 1)
    small = [label | {"font": {"size": 10}} for label in _arrows(tips[shown], names, BLUE, 2, letters=12)]
    traces = [
        line(np.cos(angle), np.sin(angle), "", MUTED, width=1.2, hoverinfo="skip"),
        dots(
            *xy(tips[shown].T),
            "",
            CLEAR,
            text=[text(name) for name in names],
            hovertemplate="%{text}: %{x:.3f}, %{y:.3f}",
        ),
        reach(arrows),
    ]
    x, y = (axis(title, zerolinecolor=MUTED, dtick=0.5) for title in axes.titles(pca))
    title = "Correlation circle" if pca.mean is not None else "Cosines with the components (not centred)"
    note = (
        f"Arrows are {_which(len(shown), len(data.columns))}. One that nears the circle is well shown on "
        "these axes."
    )
    return figure(
        title,
        traces,
        x,
        y | {"scaleanchor": "x"},
        note,
        phone={"annotations": small, "xaxis": {"dtick": 1}, "yaxis": {"dtick": 1}},
        annotations=arrows,
        showlegend=False,
        uirevision=str(axes),
    )


def bars(title: str, names: list[str], values: Array, unit: str, most: int) -> Figure:
    shown = np.argsort(-np.abs(values), kind="stable")[:most]
    trace = {
        "type": "bar",
        "orientation": "h",
        "x": values[shown],
        "y": categories([names[j] for j in shown], 28),
        "marker": {"color": [BLUE if value >= 0 else AMBER for value in values[shown]]},
        "hovertemplate": "%{y}: %{x:.4g}<extra></extra>",
    }
    y = axis("variable", type="category", autorange="reversed")
    return figure(title, [trace], axis(unit), y, f"For {_which(len(shown), len(names))}.")
