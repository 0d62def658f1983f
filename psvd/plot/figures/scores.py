"""The rows in the components' coordinates."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from psvd.analysis import statistics
from psvd.analysis.pca import PCAResult
from psvd.checks import Array
from psvd.data.dataset import Dataset
from psvd.plot.figures import variables
from psvd.plot.figures.style import (
    BARE_MARGIN,
    BLUE,
    CLEAR,
    INK,
    LEGEND_ON_TOP,
    MUTED,
    PALETTE,
    RED,
    SYMBOLS,
    Figure,
    Trace,
    axis,
    dots,
    figure,
    line,
    rule,
    text,
    xy,
)

SVG_POINTS = 1500  # above this, WebGL is faster
CROWD = 10_000  # above this many points, the group that is drawn last would hide the others
NAMED_POINTS = 60  # up to this many names can be written beside their points


@dataclass(frozen=True, eq=False)
class Colouring:
    """A label's strings, or a variable's numbers."""

    name: str
    values: np.ndarray


@dataclass(frozen=True, eq=False)
class Options:
    axes: variables.Axes
    colouring: Colouring | None = None
    ellipses: str | None = None  # "points" or "mean"
    arrows: int = 0  # how many variables to draw
    names: bool = False
    found: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=int))  # rows to single out
    most: int | None = None  # draw an even sample above this many rows
    new_rows: tuple[Array, list[str]] | None = None


def first_label(data: Dataset) -> Colouring | None:
    """Choose a label that forms groups, and if possible few enough for the palette to tell apart."""
    m = data.X.shape[0]
    rows = np.random.default_rng(0).choice(m, min(m, 2000), replace=False)
    levels = {name: len(set(label[rows])) for name, label in data.labels.items()}
    grouping = [name for name, count in levels.items() if 1 < count <= max(len(PALETTE), len(rows) / 2)]
    name = min(grouping, key=lambda name: levels[name] > len(PALETTE), default=None)
    return None if name is None else Colouring(name, data.labels[name])


def sample(count: int, most: int | None) -> np.ndarray:
    return np.arange(count) if most is None or count <= most else np.linspace(0, count - 1, most).astype(int)


def groups(values: np.ndarray) -> dict[str, np.ndarray]:
    """Return each level's positions. Levels beyond the palette's size are pooled, the rarest first."""
    levels, codes, counts = np.unique(values, return_inverse=True, return_counts=True)
    kept = (
        np.arange(len(levels))
        if len(levels) <= len(PALETTE)
        else np.sort(np.argsort(-counts, kind="stable")[: len(PALETTE) - 1])
    )
    found = {str(levels[k]) or "(missing)": np.flatnonzero(codes == k) for k in kept}
    if len(kept) < len(levels):
        found[f"{len(levels) - len(kept)} other levels"] = np.flatnonzero(~np.isin(codes, kept))
    return found


def scatter(data: Dataset, pca: PCAResult, options: Options) -> Figure:
    axes, m = options.axes, len(pca.scores)
    rows, points = sample(m, options.most), _coordinates(pca.scores, axes)
    plane, notes = len(axes.index) == 2, []
    traces = _clouds(data, points, rows, options)
    if len(rows) < m:
        notes.append(f"An even sample of {len(rows):,} of the {m:,} rows.")
    if pca.mean is None:
        notes.append("Not centred, so this is a projection and not a PCA.")
    if len(axes.index) == 1:
        notes.append("With r = 1, the rows are spread out by their number.")
    if options.ellipses and plane:
        traces, note = _with_ellipses(traces, points, options)
        notes.append(note)
    if len(options.found):
        ring = _points(points[options.found], "found", INK, 15, "circle-open") | _identity(
            data, options.found
        )
        traces.append(
            ring
            | (
                {"mode": "markers+text", "textposition": "top center"}
                if data.row_names and len(options.found) <= 20
                else {}
            )
        )
    if options.new_rows:
        scores, names = options.new_rows
        new = _points(_coordinates(scores, axes), "new rows", INK, 9, "x")
        traces.append(new | {"text": [text(name) for name in names], "hovertemplate": "%{text}"})
    layout = _layout(pca, options)
    if options.arrows and plane:
        layout["annotations"], note = variables.biplot_arrows(data, pca, axes, points, options.arrows)
        layout["y"] |= {"scaleanchor": "x"}
        traces.append(variables.reach(layout["annotations"]))
        notes.append(note)
    return figure(
        "PCA scatter" if pca.mean is not None else "Projection", traces, note=" ".join(notes), **layout
    )


def _coordinates(scores: Array, axes: variables.Axes) -> Array:
    points = axes.of(scores)
    return points if points.shape[1] > 1 else np.column_stack([points, np.arange(1, len(points) + 1)])


def _points(
    points: Array, name: str, colour: Any, size: float, symbol: str = "circle", *, gl: bool = False
) -> Trace:
    trace = dots(points[:, 0], points[:, 1], name, colour, size=size, symbol=symbol)
    if points.shape[1] == 3:
        trace["marker"] |= {
            "size": size / 2,
            "symbol": symbol if symbol in ("x", "circle-open") else "circle",
        }
        return trace | {"type": "scatter3d", "z": points[:, 2]}
    return trace | {"type": "scattergl"} if gl or len(points) > SVG_POINTS else trace


def _identity(data: Dataset, rows: np.ndarray) -> Trace:
    """What hovering tells, and what a lasso reports: the row's number from 1."""
    if data.row_names is None:
        return {"customdata": rows + 1, "hovertemplate": "row %{customdata}"}
    return {
        "customdata": rows + 1,
        "text": [text(data.row_names[i], 60) for i in rows],
        "hovertemplate": "%{text}",
    }


def _name_sides(points: Array) -> np.ndarray:
    """Put each name on the side away from the nearest point, counting that names are wide and low."""
    scaled = points[:, :2] / np.where(span := np.ptp(points[:, :2], axis=0), span, 1) * [1, 3]
    gaps = np.abs(scaled[:, None] - scaled).sum(axis=2)
    np.fill_diagonal(gaps, np.inf)
    return np.where(points[gaps.argmin(axis=1), 1] > points[:, 1], "bottom center", "top center")


def _clouds(data: Dataset, points: Array, rows: np.ndarray, options: Options) -> list[Trace]:
    colouring, many = options.colouring, len(rows) > SVG_POINTS
    size = 2.5 if len(rows) > 20_000 else 4 if many else 7

    def cloud(k: int, name: str, members: np.ndarray, colour: Any) -> Trace:
        trace = _points(
            points[members], name, colour, size, "circle" if many else SYMBOLS[k % len(SYMBOLS)], gl=many
        )
        trace["marker"]["opacity"] = 0.65 if many else 0.85
        if options.names and data.row_names and len(rows) <= NAMED_POINTS:
            trace |= {
                "mode": "markers+text",
                "textposition": _name_sides(points)[members],
                "textfont": {"size": 11},
            }
        return trace | _identity(data, members) | {"uid": f"cloud{k}", "legendgroup": f"cloud{k}"}

    if colouring is None:
        return [cloud(0, "", rows, BLUE) | {"showlegend": False}]
    if colouring.values.dtype.kind in "iufb":
        trace = cloud(0, "", rows, colouring.values[rows].astype(float))
        bar = {
            "title": {"text": text(colouring.name, 40), "side": "right"},
            "thickness": 12,
            "outlinewidth": 0,
        }
        trace["marker"] |= {"colorscale": "Viridis", "colorbar": bar}
        return [trace | {"showlegend": False}]
    levels = groups(colouring.values[rows]).items()
    return [
        cloud(k, text(level, 30), rows[part], PALETTE[k])
        | ({"uid": f"cloud{k}-{coat}", "showlegend": False} if coat else {})
        for coat in range(3)
        for k, (level, members) in enumerate(levels)
        if len(part := members[_coats(len(members), len(rows)) == coat])
    ]


def _coats(count: int, total: int) -> np.ndarray:
    """Deal a crowd's group into three ever thinner coats, so that on top all groups show through."""
    return np.digitize(np.arange(count) % 20, [15, 19]) if total > CROWD else np.zeros(count, int)


def _with_ellipses(traces: list[Trace], points: Array, options: Options) -> tuple[list[Trace], str]:
    labelled = options.colouring is not None and options.colouring.values.dtype.kind not in "iufb"
    members = (
        groups(options.colouring.values).values()
        if options.colouring and labelled
        else [np.arange(len(points))]
    )
    outlines = [statistics.ellipse(points[rows], of_mean=options.ellipses == "mean") for rows in members]
    drawn = [
        line(
            *xy(outline.T),
            "",
            PALETTE[k],
            width=2,
            showlegend=False,
            hoverinfo="skip",
            legendgroup=f"cloud{k}",
            type=traces[0]["type"],
        )
        for k, outline in enumerate(outlines)
        if outline is not None
    ]
    note = (
        "Ellipses are 95% confidence regions for each group's mean."
        if options.ellipses == "mean"
        else "Ellipses cover 95% of each group's points, if it is normal."
    )
    if len(drawn) < len(outlines):
        note += f" Groups of one or two get none ({len(outlines) - len(drawn)})."
    return traces + drawn, note


def _layout(pca: PCAResult, options: Options) -> dict[str, Any]:
    titles = [*options.axes.titles(pca), "row"]
    legend = {
        "itemsizing": "constant",
        "tracegroupgap": 0,
        "title": {"text": text(options.colouring.name, 24) if options.colouring else ""},
    }
    layout = {
        "legend": legend,
        "margin": BARE_MARGIN,
        "phone": {"legend": LEGEND_ON_TOP | {"title": {"text": ""}}},
        "uirevision": str(options.axes),
    }
    if len(options.axes.index) < 3:
        return layout | {"x": axis(titles[0], zerolinecolor=MUTED), "y": axis(titles[1], zerolinecolor=MUTED)}
    walls = {
        f"{name}axis": {
            "title": {"text": title},
            "gridcolor": MUTED,
            "backgroundcolor": CLEAR,
            "zeroline": False,
        }
        for name, title in zip("xyz", titles, strict=False)
    }
    return layout | {
        "x": {"visible": False},
        "y": {"visible": False},
        "scene": walls | {"aspectmode": "cube", "camera": {"eye": {"x": 1.5, "y": 1.5, "z": 1.1}}},
        "margin": dict.fromkeys("lrtb", 0),
    }


def outliers(data: Dataset, found: statistics.Outliers) -> Figure:
    points, flagged = np.column_stack([found.t2, found.q]), found.excess > 1
    traces = [
        _points(
            points[rows],
            name,
            colour,
            7 if len(points) <= SVG_POINTS else 3,
            symbol,
            gl=len(points) > SVG_POINTS,
        )
        | _identity(data, rows)
        for name, rows, colour, symbol in (
            ("within both limits", np.flatnonzero(~flagged), BLUE, "circle"),
            ("beyond a limit", np.flatnonzero(flagged), RED, "diamond"),
        )
    ]
    limits = [rule(x=found.t2_limit)] if np.isfinite(found.t2_limit) else []
    limits += [rule(y=found.q_limit)] if np.isfinite(found.q_limit) else []
    note = (
        "Right: extreme within the components. Up: badly described by them. 2.5% of normal data passes "
        "each line."
    )
    x, y = axis("Hotelling's T²", rangemode="tozero"), axis("residual Q", rangemode="tozero")
    return figure("Outliers", traces, x, y, note, shapes=limits)
