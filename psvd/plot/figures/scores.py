"""The rows in the components' coordinates: one scatter, or a grid of all pairs."""

from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from psvd.analysis import statistics
from psvd.analysis.pca import PCAResult
from psvd.checks import Array
from psvd.data.dataset import Dataset
from psvd.plot.figures import layouts, variables
from psvd.plot.figures.axes import Axes, quantity
from psvd.plot.figures.cloud import Cloud, identity, markers
from psvd.plot.figures.groups import JUDGED_ROWS, Colouring, sample
from psvd.plot.figures.style import (
    BARE_MARGIN,
    INK,
    PALETTE,
    Figure,
    Trace,
    figure,
    line,
    names_beside,
    text,
    xy,
)
from psvd.wording import counted

NAMED_BY_DEFAULT = 60  # more names than this hide the pattern
MOST_NAMED = 200  # more would not fit on a screen
MOST_FOUND_NAMED = 20
PAIRS_ROWS = 6000  # each panel of the grid is small, and more rows would only be a blot
ELLIPSES = {
    "points": "Ellipses cover 95% of each group's points, if it is normal.",
    "mean": "Ellipses are 95% confidence regions for each group's mean.",
}


@dataclass(frozen=True, eq=False)
class Options:
    axes: Axes
    colour: Colouring | None = None
    shape: Colouring | None = None
    ellipses: str | None = None  # a key of ELLIPSES
    arrows: int = 0  # how many variables to draw
    names: bool = False
    equal_scales: bool = True
    most: int | None = None  # draw an even sample above this many rows
    found: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=int))  # rows to single out
    new_rows: tuple[Array, list[str]] | None = None  # their scores and names


def named_by_default(data: Dataset) -> bool:
    """Rows that are merely numbered are not worth naming."""
    names = data.row_names or []
    return len(names) <= NAMED_BY_DEFAULT and not all(name.isdecimal() for name in names)


def scatter(data: Dataset, pca: PCAResult, options: Options) -> Figure:
    """Draw the rows on one, two or three components."""
    axes = options.axes
    in_3d = len(axes.index) == 3
    points = _coordinates(_all_scores(pca), axes)
    cloud = Cloud(data, options.colour, options.shape, options.most, in_3d=in_3d)
    traces, notes = cloud.traces(points), _notes(pca, cloud)
    if in_3d:
        layout = cloud.layout() | layouts.box(pca, points, axes, options.equal_scales)
    else:
        layout = cloud.layout() | layouts.plane(pca, axes, options.equal_scales)
    if len(axes.index) == 1:
        notes.append("With one component, the rows are spread out by their number.")
    if options.ellipses and len(axes.index) == 2:
        outlines, note = _ellipses(cloud, points, options.ellipses)
        traces += outlines
        notes.append(note)
    if options.arrows and len(axes.index) == 2:
        radius = float(np.abs(points[: cloud.fitted]).max())
        layout["annotations"], names, note = variables.biplot_arrows(data, pca, axes, radius, options.arrows)
        traces.append(names)
        notes.append(note)
    if options.names and len(cloud.rows) <= MOST_NAMED:
        traces += cloud.names(points, cloud.rows)
    elif len(options.found) <= MOST_FOUND_NAMED:
        traces += cloud.names(points, options.found)
    if options.names and len(cloud.rows) > MOST_NAMED:
        notes.append(f"Names are written for up to {MOST_NAMED} rows; point at a row to read its name.")
    traces += cloud.key() + _found(data, points, options) + _new_rows(options)
    title = "PCA scatter" if pca.mean is not None else "Projection"
    return figure(title, traces, note=" ".join(notes), finding=_finding(pca, options), **layout)


def pairs(data: Dataset, pca: PCAResult, options: Options) -> Figure:
    """Draw every pair of the components, in the lower half of a grid whose panels share their axes."""
    points = options.axes.of(_all_scores(pca))
    cells = list(combinations(range(points.shape[1]), 2))
    cloud = Cloud(
        data, options.colour, options.shape, min(options.most or PAIRS_ROWS, PAIRS_ROWS), panels=len(cells)
    )
    traces, notes = [], _notes(pca, cloud)
    for column, row in cells:
        plane = points[:, [column, row]]
        drawn = cloud.traces(plane) + _found(data, plane, options)
        if options.ellipses:
            outlines, note = _ellipses(cloud, plane, options.ellipses)
            drawn += outlines
        for trace in drawn:
            trace |= {"xaxis": f"x{layouts.suffix(column)}", "yaxis": f"y{layouts.suffix(row - 1)}"}
            if (column, row) != cells[0]:
                trace["showlegend"] = False
                trace.pop("uid", None)
        traces += drawn
    if options.ellipses:
        notes.append(note)
    layout = cloud.layout() | layouts.grid(points, options.axes.titles(pca, short=True), options.equal_scales)
    return figure(
        "All pairs of components",
        traces + cloud.key(),
        layout.pop("xaxis"),
        layout.pop("yaxis"),
        " ".join(notes),
        finding=_finding(pca, options),
        margin=BARE_MARGIN,
        uirevision=str((options.axes, options.equal_scales)),
        **layout,
    )


def _all_scores(pca: PCAResult) -> Array:
    left_out = pca.left_out_scores()
    return np.vstack([pca.scores, left_out]) if len(left_out) else np.asarray(pca.scores)


def _coordinates(scores: Array, axes: Axes) -> Array:
    points = axes.of(scores)
    return points if points.shape[1] > 1 else np.column_stack([points, np.arange(1, len(points) + 1)])


def _notes(pca: PCAResult, cloud: Cloud) -> list[str]:
    notes = []
    drawn = np.count_nonzero(cloud.rows < cloud.fitted)
    if drawn < cloud.fitted:
        notes.append(f"An even sample of {drawn:,} of the {cloud.fitted:,} rows.")
    if pca.mean is None:
        notes.append("Not centred, so this is a projection and not a PCA.")
    if incomplete := int(np.isnan(pca.left_out_scores()).any(axis=1).sum()):
        notes.append(f"Not drawn: {counted(incomplete, 'left-out row')} with missing values.")
    return notes


def _finding(pca: PCAResult, options: Options) -> str:
    index, names = list(options.axes.index), options.axes.names(pca)
    share = pca.explained_variance_ratio[sorted(set(index))].sum()
    finding = (
        f"{counted(len(pca.scores), 'row')} on {', '.join(names)}, with {share:.1%} of the {quantity(pca)}"
    )
    if options.colour is None or options.colour.is_numeric:
        return f"{finding}."
    rows = sample(len(pca.scores), JUDGED_ROWS)
    strength = statistics.label_strength(np.asarray(pca.scores)[rows][:, index], options.colour.values[rows])
    best = int(strength.argmax())
    return f"{finding}; {options.colour.name} accounts for about {strength[best]:.0%} of {names[best]}."


def _found(data: Dataset, points: Array, options: Options) -> list[Trace]:
    if not len(options.found):
        return []
    return [markers(points[options.found], "found", INK, 16, "circle-open") | identity(data, options.found)]


def _new_rows(options: Options) -> list[Trace]:
    if options.new_rows is None:
        return []
    scores, names = options.new_rows
    points = _coordinates(scores, options.axes)
    crosses = markers(points, "new rows", INK, 9, "x")
    crosses |= {"text": [text(name) for name in names], "hovertemplate": "%{text}"}
    return (
        [crosses, names_beside(points, names, INK, size=13)] if len(names) <= MOST_FOUND_NAMED else [crosses]
    )


def _ellipses(cloud: Cloud, points: Array, around: str) -> tuple[list[Trace], str]:
    drawn = []
    for k, (level, members) in enumerate(cloud.groups.items()):
        outline = statistics.ellipse(points[members[members < cloud.fitted]], of_mean=around == "mean")
        if outline is not None:
            trace = line(*xy(outline.T), "", PALETTE[k], width=2, showlegend=False, hoverinfo="skip")
            trace["type"] = "scattergl" if cloud.webgl else "scatter"  # WebGL is drawn over all else
            drawn.append(trace | {"legendgroup": f"cloud{k}", "meta": {"group": level}})
    note = ELLIPSES[around]
    if len(drawn) < len(cloud.groups):
        note += f" Groups of one or two get none ({len(cloud.groups) - len(drawn)})."
    return drawn, note
