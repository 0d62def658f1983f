"""Spectra and other data whose variables lie along an axis, drawn as curves over that axis."""

import re

import numpy as np

from psvd.analysis import approximation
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

FEWEST_POINTS = 10  # fewer variables are easier to read as arrows
JUDGED_ROWS = 50
SMOOTH = 0.8  # the usual correlation between neighbouring variables, above which the rows are curves
EVEN = 0.05  # how much the steps along an axis may differ from the usual step, as a share of it
GAP = 10  # a step this many times the usual one is a gap in the axis
DASHES = ("solid", "dash", "dot", "dashdot")
NUMBERED = re.compile(r"(\D*?)(-?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)(\D*|\s*cm\^?-1\W?)")


def _numbers(columns: list[str]) -> tuple[Array, str] | None:
    """Read names such as "1100", "X1100" or "1100 nm" as numbers and a unit, if they are in order."""
    first = NUMBERED.fullmatch(columns[0])
    if first is None:
        return None
    before, _, after = first.groups()
    numbers = []
    for name in columns:
        match = NUMBERED.fullmatch(name)
        if match is None or (match[1], match[3]) != (before, after):
            return None
        numbers.append(float(match[2].replace(",", ".")))
    if not np.isfinite(numbers).all():
        return None
    steps = np.diff(numbers)
    return (np.array(numbers), after.strip(" _()[]")) if (steps > 0).all() or (steps < 0).all() else None


def positions(data: Dataset) -> tuple[Array, str]:
    """Return where each variable lies, and the title of that axis."""
    numbers, unit = _numbers(data.columns) or (np.arange(1.0, len(data.columns) + 1), "")
    return numbers, text(unit, 30) or "variable"


def lie_along_an_axis(data: Dataset) -> bool:
    """Say whether the variables are points on an axis, such as wavelengths or years.

    Their names must be numbers in order. Names such as x1, x2, … or the numbers of genes are that too, so
    the rows must also be smooth, unless the numbers are evenly spaced and do more than count the columns.
    """
    if data.image_shape or data.channels or len(data.columns) < FEWEST_POINTS:
        return False
    found = _numbers(data.columns)
    if found is None:
        return False
    numbers, _ = found
    steps = np.diff(numbers)
    step = np.median(steps)
    evenly_spaced = np.abs(steps - step).max() <= EVEN * abs(step)
    merely_counted = step == 1 and numbers[0] <= 2  # from 2, if the first column held the names
    return bool(evenly_spaced and not merely_counted) or _is_smooth(data)


def _is_smooth(data: Dataset) -> bool:
    rows = to_dense(data.X[sample(data.X.shape[0], JUDGED_ROWS)]).astype(float)
    rows -= rows.mean(axis=0)
    rows /= np.abs(rows).max() or 1.0
    lengths = np.linalg.norm(rows, axis=0)
    rows /= np.where(lengths > 0, lengths, 1)
    with_the_next = np.sum(rows[:, :-1] * rows[:, 1:], axis=0)
    return bool(np.median(with_the_next) > SMOOTH)


def _with_gaps(x: Array, y: Array) -> tuple[Array, Array]:
    """Break a line where many variables are skipped, so that it claims nothing about them."""
    steps = np.abs(np.diff(x))
    if not len(steps):
        return x, y
    gaps = np.flatnonzero(steps > GAP * np.median(steps)) + 1
    return np.insert(x, gaps, np.nan), np.insert(y, gaps, np.nan)


def loadings(data: Dataset, pca: PCAResult, axes: Axes) -> Figure:
    x, along = positions(data)
    curves, names = axes.of(pca.components.T).T, axes.titles(pca, short=True)
    traces = [
        line(*_with_gaps(x, y), name, PALETTE[k % len(PALETTE)], width=2, dash=DASHES[k % len(DASHES)])
        | {"hovertemplate": "%{x}: %{y:.4f}", "meta": {"group": component}}
        for k, (y, name, component) in enumerate(zip(curves, names, axes.names(pca), strict=True))
    ]
    peaks = [f"{name} at {x[np.abs(y).argmax()]:g}" for name, y in zip(axes.names(pca), curves, strict=True)]
    return figure(
        "Loadings along the variables",
        traces,
        axis(along, zeroline=False),
        axis("loading", zerolinecolor=ZERO_LINE),
        "Each component is a curve. A row is the sum of these curves, each times its score"
        + (", and the mean." if pca.mean is not None else "."),
        finding=f"The loadings are largest for {', '.join(peaks)}.",
        showlegend=True,
    )


def overlay(data: Dataset, pca: PCAResult, row: int, rank: int) -> Figure:
    """Draw a row with its copy of that rank, and below them the residual on a scale of its own."""
    x, along = positions(data)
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
    size = f"The residual's root mean square is {approximation.rms(residual):.3g}"
    return figure(
        "A row and its copy",
        [trace | {"hovertemplate": "%{x}: %{y:.5g}"} for trace in traces],
        axis(along, anchor="y2", zeroline=False),
        axis("value", domain=[0.36, 1]),
        f"{size}. It is drawn below, on a scale of its own.",
        finding=f"{size} for {name} at rank {rank}, and it is largest at {x[np.abs(residual).argmax()]:g}.",
        yaxis2=axis("residual", domain=[0, 0.3], zerolinecolor=ZERO_LINE),
        showlegend=True,
    )
