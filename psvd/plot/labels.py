"""Move names apart in a figure of a fixed size, so that none covers another.

Each name tries the places around its point, in ever wider rings, and takes the cheapest that is free.
dashboard/components/labels.js does the same on a page, where the size is only known in the browser.
All lengths here are in pixels, with y upwards.
"""

from typing import Any

import numpy as np

from psvd.checks import Array
from psvd.plot.figures.style import CLEAR, MUTED, Figure, Trace
from psvd.plot.look import LEGENDS, legend_size, text_width

DIRECTIONS = 16
RINGS = (0, 0.9, 1.8, 3, 4.5, 6.5, 9)  # the gaps between a point and its name, in heights of a name
ROUNDS = 3  # after the first, each name chooses again, knowing where all the others went
# What a place costs, in the same unit as the gap.
COVERING_A_POINT = 6
CROSSING_A_LINE = 1.5
BESIDE_ANOTHER_POINT = 1.3  # which could be taken for its own
LINE_OVER_A_POINT = 3
BESIDE = 5  # pixels
FACING_INWARDS = 1  # for an arrow's name; a point's name has a slight wish to be above it
FACING_DOWN = 0.1
ALONG_A_LINE = np.linspace(0.1, 0.9, 9)  # where a line is probed
PADDING = 0.08  # of the data's range, on each side


def with_names_apart(figure: Figure) -> Figure:
    """Turn the figure's names into annotations that keep clear of each other. The axes' ranges get fixed."""
    named = [trace for trace in figure["data"] if "names" in trace.get("meta", {})]
    others = [trace for trace in figure["data"] if "names" not in trace.get("meta", {})]
    if not any(len(trace["text"]) for trace in named):
        return figure | {"data": others}
    layout = dict(figure["layout"])
    room = np.array([layout["width"], layout["height"]], dtype=float)
    room -= [layout["margin"]["l"] + layout["margin"]["r"], layout["margin"]["t"] + layout["margin"]["b"]]
    room = np.maximum(room, 1)
    low, high = _ranges(figure["data"], room, equal="scaleanchor" in layout["yaxis"])
    for k, name in enumerate(("xaxis", "yaxis")):
        layout[name] = layout[name] | {"range": [low[k], high[k]]}

    def in_pixels(points: Array) -> Array:
        return (points - low) / (high - low) * room

    owners = [trace for trace in named for _ in trace["text"]]
    words = [word for trace in named for word in trace["text"]]
    points = np.vstack([_points(trace) for trace in named])
    fonts = np.array([trace["textfont"]["size"] for trace in owners])
    sizes = np.column_stack([fonts * [text_width(word) for word in words] + 3, 1.2 * fonts + 1])
    is_arrow = np.array([trace["meta"]["names"] == "arrows" for trace in owners])
    marks = [trace for trace in others if trace.get("mode") == "markers"]
    radius = max(trace["marker"]["size"] for trace in marks[:1]) / 2 + 1
    obstacles = in_pixels(np.vstack([_points(trace) for trace in marks]))
    origins = np.where(is_arrow[:, None], in_pixels(np.zeros(2)), np.nan)
    is_inside = LEGENDS["inside"].items() <= layout["legend"].items()
    corner = legend_size(others, layout) if is_inside else (0, 0)
    offsets, tied = place(in_pixels(points), sizes, obstacles, radius, room, origins, corner)

    written = [
        _annotation(points[k], words[k], owners[k]["textfont"], offsets[k], radius, tied=bool(tied[k]))
        for k in np.flatnonzero(np.isfinite(offsets[:, 0]))
    ]
    if len(written) < len(words):
        layout["meta"] = layout["meta"] | {"unnamed": len(words) - len(written)}
    layout["annotations"] = [*layout.get("annotations", []), *written]
    return {"data": others, "layout": layout}


def place(
    anchors: Array,
    sizes: Array,
    obstacles: Array,
    radius: float,
    room: Array,
    origins: Array,
    corner: tuple[float, float] = (0, 0),
) -> tuple[Array, np.ndarray]:
    """Return each name's offset from its anchor (NaN if it fits nowhere), and whether a line ties it there.

    `origins` holds where each name's arrow starts, or NaN if it names a point. `corner` is the size of a
    legend in the top right corner.
    """
    angle = 2 * np.pi * np.arange(DIRECTIONS) / DIRECTIONS
    towards = np.tile(np.column_stack([np.cos(angle), np.sin(angle)]), (len(RINGS), 1))
    to_centre = towards / np.abs(towards).max(axis=1, keepdims=True)  # from the box's edge, in half sizes
    gaps = np.repeat(RINGS, DIRECTIONS)
    shafts = _probes(origins, anchors).reshape(-1, 2)
    centres = np.full(anchors.shape, np.nan)
    line_ends = np.full(anchors.shape, np.nan)

    distances = np.linalg.norm(anchors[:, None] - anchors, axis=2)
    neighbours = np.count_nonzero(distances < sizes[:, 0].mean(), axis=1)
    for k in np.tile(np.argsort(-neighbours, kind="stable"), ROUNDS):  # the most crowded choose first
        centres[k] = line_ends[k] = np.nan
        half = sizes[k] / 2
        ends = anchors[k] + towards * (radius + gaps * sizes[k, 1])[:, None]
        tried = ends + to_centre * half
        inside = ((tried >= half) & (tried <= room - half)).all(axis=1)
        inside &= (tried + half <= room - corner).any(axis=1)
        free = inside & (_count_within(tried, centres, half + sizes / 2) == 0)
        if not free.any():
            continue
        lines = np.vstack([shafts, _probes(anchors, line_ends).reshape(-1, 2)])
        others = obstacles[np.abs(obstacles - anchors[k]).max(axis=1) > 1]
        own_line = _probes(anchors[k] + towards * radius, ends).reshape(-1, 2)
        crossed = _count_within(own_line, centres, sizes / 2).reshape(len(tried), -1).sum(axis=1)
        cost = gaps + _preference(towards, anchors[k] - origins[k])
        cost += COVERING_A_POINT * _count_within(tried, obstacles, half + radius - 1.5)
        cost += BESIDE_ANOTHER_POINT * _count_within(tried, others, half + radius + BESIDE).clip(max=1)
        over_a_point = _count_within(own_line, others, np.full(2, radius)).reshape(len(tried), -1).any(axis=1)
        cost += LINE_OVER_A_POINT * over_a_point
        cost += CROSSING_A_LINE * (crossed + _count_within(tried, lines, half))
        best = int(np.where(free, cost, np.inf).argmin())
        centres[k] = tried[best]
        line_ends[k] = ends[best] if gaps[best] else np.nan
    return centres - anchors, np.isfinite(line_ends[:, 0])


def _probes(starts: Array, ends: Array) -> Array:
    return starts[..., None, :] + ALONG_A_LINE[:, None] * (ends - starts)[..., None, :]


def _count_within(centres: Array, points: Array, reach: Array) -> np.ndarray:
    """Count the points in the box around each centre. A point with NaN is in none."""
    across = np.abs(centres[:, :1] - points[:, 0]) < reach[..., 0]
    up = np.abs(centres[:, 1:] - points[:, 1]) < reach[..., 1]
    return np.count_nonzero(across & up, axis=1)


def _preference(towards: Array, arrow: Array) -> Array:
    length = np.hypot(*arrow)
    if length > 0:
        return FACING_INWARDS * (1 - towards @ arrow / length)
    return FACING_DOWN * (1 - towards[:, 1])


def _points(trace: Trace) -> Array:
    return np.column_stack([trace["x"], trace["y"]]).astype(float)


def _ranges(traces: list[Trace], room: Array, *, equal: bool) -> tuple[Array, Array]:
    points = np.vstack([_points(trace) for trace in traces])
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    spans = (high - low) * (1 + 2 * PADDING)
    if equal:
        spans = room * (spans / room).max()
    spans = np.where(spans > 0, spans, 1.0)
    return (low + high - spans) / 2, (low + high + spans) / 2


def _annotation(
    point: Array, words: str, font: dict[str, Any], offset: Array, radius: float, *, tied: bool
) -> dict[str, Any]:
    return {
        "x": float(point[0]),
        "y": float(point[1]),
        "ax": round(float(offset[0]), 1),
        "ay": round(-float(offset[1]), 1),
        "text": words,
        "font": font,
        "borderpad": 0,
        "borderwidth": 0,
        "standoff": radius,
        "arrowwidth": 0.6,
        "arrowhead": 0,
        "arrowcolor": MUTED if tied else CLEAR,
    }
