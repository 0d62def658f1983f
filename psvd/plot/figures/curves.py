"""Spectra and other data whose variables lie along an axis, drawn as curves over that axis."""

from typing import Any

import numpy as np

from psvd.analysis import abscissa, approximation
from psvd.analysis.pca import PCAResult
from psvd.checks import Array
from psvd.data.dataset import Dataset
from psvd.matrix import to_dense
from psvd.plot.figures.axes import Axes
from psvd.plot.figures.cloud import row_names
from psvd.plot.figures.groups import sample
from psvd.plot.figures.style import (
    AMBER,
    INK,
    PALETTE,
    RED,
    ZERO_LINE,
    Figure,
    axis,
    figure,
    line,
    text,
)

GAP = 10  # a step this many times the usual one is a gap in the axis
NAMED_TICKS = 8
DASHES = ("solid", "dash", "dot", "dashdot")


def _along(data: Dataset, **more: Any) -> tuple[Array, dict[str, Any]]:
    """Return where each variable lies, and that axis. Names that are not numbers label some ticks."""
    if found := abscissa.numbers_in(data.columns):
        numbers, unit = found
        return numbers, axis(text(unit, 30) or "variable", zeroline=False, **more)
    ticks = sample(len(data.columns), NAMED_TICKS)
    names = {"tickvals": ticks + 1, "ticktext": [text(data.columns[j], 18) for j in ticks]}
    return np.arange(1.0, len(data.columns) + 1), axis("variable", zeroline=False, **names, **more)


def _with_gaps(x: Array, y: Array) -> tuple[Array, Array]:
    """Break a line where many variables are skipped, so that it claims nothing about them."""
    steps = np.abs(np.diff(x))
    if not len(steps):
        return x, y
    gaps = np.flatnonzero(steps > GAP * np.median(steps)) + 1
    return np.insert(x, gaps, np.nan), np.insert(y, gaps, np.nan)


def loadings(data: Dataset, pca: PCAResult, axes: Axes) -> Figure:
    x, along = _along(data)
    curves, names = axes.of(pca.components.T).T, axes.titles(pca, short=True)
    traces = [
        line(*_with_gaps(x, y), name, PALETTE[k % len(PALETTE)], width=2, dash=DASHES[k % len(DASHES)])
        | {"hovertemplate": "%{x}: %{y:.4f}", "meta": {"group": component}}
        for k, (y, name, component) in enumerate(zip(curves, names, axes.names(pca), strict=True))
    ]
    peaks = [
        f"{name} at {data.columns[np.abs(y).argmax()]}"
        for name, y in zip(axes.names(pca), curves, strict=True)
    ]
    return figure(
        "Loadings along the variables",
        traces,
        along,
        axis("loading", zerolinecolor=ZERO_LINE),
        "Each component is a curve. A high score adds that curve to a row, and a low one takes it away.",
        finding=f"The loadings are largest for {', '.join(peaks)}.",
        showlegend=True,
    )


def overlay(data: Dataset, pca: PCAResult, row: int, rank: int) -> Figure:
    """Draw a row with its copy of that rank, and below them the residual on a scale of its own."""
    x, along = _along(data, anchor="y2")
    rows = np.array([row])
    original = to_dense(data.X[rows]).astype(float)[0]
    copy = approximation.rebuild(pca, rank, rows)[0]
    residual = original - copy
    name = row_names(data, rows)[0]
    name = f"row {name}" if name.isdecimal() else name
    traces = [
        line(*_with_gaps(x, original), text(name, 30), INK, width=2),
        line(*_with_gaps(x, copy), f"rank {rank}", AMBER, width=2, dash="dash", uid="copy"),
        line(*_with_gaps(x, residual), "residual", RED, width=1.5, yaxis="y2", uid="residual"),
    ]
    worst = data.columns[np.abs(residual).argmax()]
    size = f"The residual's root mean square is {approximation.rms(residual):.3g}"
    return figure(
        "A row and its copy",
        [trace | {"hovertemplate": "%{x}: %{y:.5g}"} for trace in traces],
        along,
        axis("value", domain=[0.36, 1]),
        f"{size}. It is drawn below, on a scale of its own.",
        finding=f"{size} for {name} at rank {rank}, and it is largest at {worst}.",
        yaxis2=axis("residual", domain=[0, 0.3], zerolinecolor=ZERO_LINE),
        showlegend=True,
    )
