"""One picture for each lesson."""

from typing import Any

import numpy as np

from psvd.checks import Array
from psvd.plot.figures.pictures import bare_axis, image, shrunk
from psvd.plot.figures.style import (
    AMBER,
    BLUE,
    GRID,
    INK,
    MUTED,
    PALETTE,
    RED,
    Figure,
    Trace,
    axis,
    curve,
    dots,
    figure,
    line,
    panel_title,
    xy,
)
from psvd.teaching.demonstrations import Shadow, direction


def _arrow(tip: Array, colour: str, name: str = "", width: float = 3.5, **more: Any) -> Trace:
    head = {
        "symbol": "arrow",
        "angleref": "previous",
        "size": [0, 4 * width + 2],
        "color": colour,
        "opacity": 1,
        "line": {"width": 0},
    }
    return line(
        [0, tip[0]],
        [0, tip[1]],
        name,
        colour,
        width=width,
        mode="lines+markers",
        marker=head,
        showlegend=bool(name),
        hoverinfo="skip",
        **more,
    )


def _square(limit: float, **more: Any) -> dict[str, Any]:
    return axis(range=[-limit, limit], zerolinecolor=MUTED, constrain="domain", linecolor=None, **more)


def stages(outlines: list[Array], s: Array) -> Figure:
    limit, traces, layout, titles = 1.12 * max(1, s[0]), [], {}, []
    names = ("the unit circle", "1. rotate by Vᵀ", "2. stretch by D", "3. rotate by U")
    for k, (points, name) in enumerate(zip(outlines, names, strict=True)):
        suffix, domain = str(k + 1) if k else "", [[0.05, 0.49], [0.51, 0.95]][k % 2]
        where: Trace = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
        traces.append(
            line(
                *xy(points[:, 2:]),
                "",
                MUTED,
                width=2,
                fill="toself",
                fillcolor="rgba(63,144,218,0.12)",
                hoverinfo="skip",
                **where,
            )
        )
        traces += [_arrow(points[:, j], colour, **where) for j, colour in enumerate((BLUE, AMBER))]
        layout[f"xaxis{suffix}"] = _square(
            limit, domain=domain, anchor=f"y{suffix}", showticklabels=False, dtick=1
        )
        layout[f"yaxis{suffix}"] = _square(
            limit,
            domain=[[0.54, 1], [0, 0.46]][k // 2],
            anchor=f"x{suffix}",
            scaleanchor=f"x{suffix}",
            showticklabels=False,
            dtick=1,
        )
        titles.append(panel_title(name, domain) | {"yref": f"y{suffix}", "y": limit})
    note = (
        f"d₁ = {s[0]:.3f} and d₂ = {s[1]:.3f}. The blue arrow starts as v₁ and ends as d₁·u₁. The grid is 1 "
        "wide."
    )
    x, y = layout.pop("xaxis"), layout.pop("yaxis")
    return figure(
        "Rotate, stretch, rotate",
        traces,
        x,
        y,
        note,
        annotations=titles,
        showlegend=False,
        margin={"l": 4, "r": 4, "t": 30, "b": 4},
        **layout,
    )


def shadow(cast: Shadow, degrees: float) -> Figure:
    limit = 1.1 * float(np.abs(cast.points).max())
    gaps = np.full_like(cast.points, np.nan)
    drops = np.stack([cast.points, cast.feet, gaps], axis=1).reshape(-1, 2)
    traces = [
        line(*xy(drops.T), f"residual: {cast.across:.1%}", RED, width=1, hoverinfo="skip"),
        line(
            *xy(np.outer(direction(degrees), [-2 * limit, 2 * limit])),
            "your line",
            INK,
            width=1.5,
            showlegend=False,
            hoverinfo="skip",
        ),
        dots(*xy(cast.feet.T), f"along the line: {cast.along:.1%}", AMBER, size=6, hoverinfo="skip"),
        dots(*xy(cast.points.T), "points", BLUE, size=7, showlegend=False, hoverinfo="skip"),
    ]
    x, y = (axis(name, range=[-limit, limit], zerolinecolor=MUTED) for name in ("variable 1", "variable 2"))
    note = f"The two shares always add up to 100%. psvd finds the best line at {cast.best_degrees:.0f}°."
    return figure("Turn the line", traces, x, y | {"scaleanchor": "x"}, note, uirevision=limit)


def turning(path: Array) -> Figure:
    traces = [
        line(*xy(direction(np.linspace(0, 90, 46))), "", GRID, width=2, showlegend=False, hoverinfo="skip")
    ]
    traces += [_arrow(v, BLUE, width=1.5, opacity=0.45) for v in path[1:-1]]
    traces += [
        _arrow(path[0], MUTED, "the start", 2.5),
        _arrow(path[-1], BLUE, f"after step {len(path) - 1}"),
    ]
    x, y = (
        axis(name, range=[-0.05, 1.08], zerolinecolor=MUTED, constrain="domain")
        for name in ("the top direction", "the second direction")
    )
    note = f"{np.degrees(np.arctan2(path[-1, 1], path[-1, 0])):.3g}° are left to turn."
    return figure("A vector turns towards the top direction", traces, x, y | {"scaleanchor": "x"}, note)


def columns(path: Array, angles: Array) -> Figure:
    """`path` is steps × 3 × 3: W along the singular directions, drawn in a fixed oblique view."""
    view = np.array([[0, 0.87, -0.7], [1, -0.3, -0.5]])
    traces = []
    for j, (x, y) in enumerate(view.T):
        label = {
            "mode": "lines+text",
            "text": ["", ("top direction", "second", "third")[j]],
            "textposition": "top center" if y > 0 else "bottom center",
        }
        traces.append(
            line(
                [0, 1.15 * x],
                [0, 1.15 * y],
                "",
                MUTED,
                width=1.2,
                dash="dash",
                showlegend=False,
                hoverinfo="skip",
                **label,
            )
        )
    for j, colour in enumerate(PALETTE[:3]):
        trail = view @ path[:, :, j].T
        traces += [
            curve(*xy(trail), "", colour, width=1, opacity=0.45, showlegend=False, hoverinfo="skip"),
            _arrow(trail[:, -1], colour, f"column {j + 1}", 6 - 1.5 * j),
        ]
    note = (
        f"On the paper's X_a, with η = 1 and q = 1. Columns 2 and 3 are {angles[0]:.1f}° and "
        f"{angles[1]:.1f}° from column 1."
    )
    x, y = (
        {"visible": False, "range": [-1.15, 1.15]},
        {"visible": False, "range": [-1.15, 1.3], "scaleanchor": "x"},
    )
    return figure("The three columns of W", traces, x, y, note, margin={"l": 4, "r": 4, "t": 30, "b": 4})


def layers(total: np.ndarray, single: dict[int, np.ndarray], note: str) -> Figure:
    """The sum, under a strip of its latest layers at a third of its size."""
    height, width = total.shape[:2]
    traces, labels = [image(total)], [{"text": f"the sum of {max(single)}", "x": width / 2, "y": 0}]
    for place, (j, pixels) in enumerate(single.items()):
        small, left, top = shrunk(pixels, int(0.32 * width)), 0.34 * width * place, -0.41 * height
        traces.append(image(small) | {"x0": left, "y0": top})
        labels.append({"text": f"layer {j}", "x": left + 0.16 * width, "y": top})
    annotations = [label | {"showarrow": False, "yanchor": "bottom"} for label in labels]
    x, y = bare_axis(constrain="domain"), bare_axis(constrain="domain")
    return figure(
        "A picture as a sum of layers",
        traces,
        x,
        y,
        note,
        annotations=annotations,
        margin={"l": 4, "r": 4, "t": 24, "b": 4},
    )
