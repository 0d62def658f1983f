"""The axes of a scatter of rows: a plane, a 3D box, or a grid of panels."""

from typing import Any

import numpy as np

from psvd.analysis.pca import PCAResult
from psvd.checks import Array
from psvd.plot.figures.axes import Axes
from psvd.plot.figures.style import BARE_MARGIN, CLEAR, ZERO_LINE, axis

SMALLEST_PANEL = 0.4  # as a share of the widest panel of the grid, or the longest side of a 3D box
DIAGONAL = 1.8  # of a 3D box; Plotly's own cube has √3
PANEL_GAP = 0.02  # as a share of the whole grid
PADDING = 0.05  # at each end of a side of that box, as a share of the side


def plane(pca: PCAResult, axes: Axes, equal_scales: bool) -> dict[str, Any]:
    across, up, *_ = [*axes.titles(pca), "row"]
    y = axis(up, zerolinecolor=ZERO_LINE)
    if equal_scales and len(axes.index) == 2:
        y["scaleanchor"] = "x"
    return {
        "x": axis(across, zerolinecolor=ZERO_LINE),
        "y": y,
        "margin": BARE_MARGIN,
        "uirevision": str((axes, equal_scales)),
    }


def box(pca: PCAResult, points: Array, axes: Axes, equal_scales: bool) -> dict[str, Any]:
    wall = {"gridcolor": ZERO_LINE, "backgroundcolor": CLEAR, "zeroline": False}
    scene: dict[str, Any] = {
        f"{direction}axis": wall | {"title": {"text": title}}
        for direction, title in zip("xyz", axes.titles(pca, short=True), strict=True)
    }
    scene["aspectmode"] = "cube"
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    if equal_scales and (longest := np.max(high - low)):
        # Plotly's own "data" mode keeps the box's volume, so a long and thin one would leave the plot.
        sides = np.maximum((high - low) / longest, SMALLEST_PANEL).round(2)
        for k, direction in enumerate("xyz"):
            middle, reach = (low[k] + high[k]) / 2, (0.5 + PADDING) * sides[k] * longest
            scene[f"{direction}axis"]["range"] = [middle - reach, middle + reach]
        scene["aspectmode"] = "manual"
        scene["aspectratio"] = dict(
            zip("xyz", (DIAGONAL * sides / np.linalg.norm(sides)).tolist(), strict=True)
        )
    scene["camera"] = {"eye": {"x": 0.9, "y": -1.9, "z": 1.0}}
    return {
        "x": {"visible": False},
        "y": {"visible": False},
        "scene": scene,
        "margin": dict.fromkeys("lrtb", 0),
        "uirevision": str((axes, equal_scales)),
    }


def suffix(position: int) -> str:
    """Plotly calls its axes x, x2, x3, …"""
    return str(position + 1) if position else ""


def grid(points: Array, titles: list[str], equal_scales: bool) -> dict[str, Any]:
    """Lay out the axes. On equal scales, a component that spreads further gets a larger panel."""
    spreads = np.nanmax(points, axis=0) - np.nanmin(points, axis=0)
    sizes = np.ones(len(titles))
    if equal_scales and spreads.any():
        sizes = np.maximum(spreads / spreads.max(), SMALLEST_PANEL)
    bottom_row = f"y{suffix(len(titles) - 2)}"
    look: dict[str, Any] = {"zerolinecolor": ZERO_LINE, "linecolor": CLEAR, "nticks": 5}
    layout = {}
    for k, domain in enumerate(_domains(sizes[:-1])):
        layout[f"xaxis{suffix(k)}"] = axis(titles[k], domain=domain, anchor=bottom_row, **look)
    for k, (start, end) in enumerate(_domains(sizes[1:])):
        layout[f"yaxis{suffix(k)}"] = axis(titles[k + 1], domain=[1 - end, 1 - start], anchor="x", **look)
    if equal_scales:
        for name in layout.keys() - {"xaxis"}:
            layout[name]["scaleanchor"] = "x"
    return layout


def _domains(sizes: Array) -> list[list[float]]:
    """Share out the stretch from 0 to 1 in proportion to the sizes, with gaps between the parts."""
    widths = sizes / sizes.sum() * (1 - PANEL_GAP * (len(sizes) - 1))
    ends = np.cumsum(widths + PANEL_GAP) - PANEL_GAP
    return np.column_stack([ends - widths, ends]).round(3).clip(0, 1).tolist()
