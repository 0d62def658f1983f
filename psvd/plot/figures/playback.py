"""A run played back: the scatter, the singular values and the basis at each kept step."""

from typing import Any

import numpy as np

from psvd.checks import Array
from psvd.data.dataset import Dataset
from psvd.plot.figures import pictures
from psvd.plot.figures.groups import groups
from psvd.plot.figures.spectrum import reference_trace
from psvd.plot.figures.style import (
    BLUE,
    DIVERGING,
    PALETTE,
    Figure,
    Trace,
    axis,
    count_axis,
    dots,
    figure,
    log_axis,
    panel_title,
    text,
)
from psvd.solvers.reference import Reference
from psvd.tuning.playback import Playback

PANELS = ("rows", "singular values", "basis")
DOMAINS = ([0, 0.36], [0.45, 0.7], [0.77, 1])
PHONE_DOMAINS = (([0.0, 1], [0.58, 1]), ([0, 0.42], [0, 0.35]), ([0.62, 1], [0, 0.35]))  # across, and up


def animation(
    data: Dataset, recorded: Playback, delta: Array, reference: Reference | None, colour: str | None
) -> tuple[Figure, list[dict[str, Any]]]:
    """Return the figure, and a frame for each kept step. The rows are coloured by the label `colour`."""
    members = (
        groups(data.labels[colour][recorded.rows]) if colour else {"rows": np.arange(len(recorded.rows))}
    )
    r = recorded.values.shape[1]
    flat = r == 1  # then the rows are spread out by their number

    def changing(k: int) -> list[Trace]:
        x, y = recorded.scores[k, :, 0], recorded.rows + 1.0 if flat else recorded.scores[k, :, 1]
        clouds: list[Trace] = [{"x": x[rows], "y": y[rows]} for rows in members.values()]
        return [*clouds, {"y": recorded.values[k]}, _basis(recorded.axes[k], data.image_shape)]

    traces = [
        dots([], [], text(name, 20), PALETTE[k], size=6, hoverinfo="skip", showlegend=bool(colour))
        for k, name in enumerate(members)
    ]
    traces.append(dots(np.arange(1, r + 1), [], "psvd", BLUE, size=7, xaxis="x2", yaxis="y2"))
    traces.append({"xaxis": "x3", "yaxis": "y3"})
    traces = [trace | first for trace, first in zip(traces, changing(0), strict=True)]
    shown = recorded.values.ravel()
    if reference:
        traces.append(reference_trace(reference.s[:r]) | {"xaxis": "x2", "yaxis": "y2"})
        shown = np.append(shown, reference.s[:r])
    shown = np.log10(shown[shown > 1e-6 * shown.max()]) if shown.any() else np.zeros(1)
    low, high = recorded.scores.min(axis=(0, 1)), recorded.scores.max(axis=(0, 1))
    ranges = np.column_stack([low - 0.05 * (high - low), high + 0.05 * (high - low)]).tolist()
    bare = pictures.bare_axis(constrain="domain")
    drawn = figure(
        "Watch the run settle",
        traces,
        axis("along w₁", domain=DOMAINS[0], range=ranges[0]),
        axis("row") if flat else axis("along w₂", range=ranges[1]),
        _note(recorded, data.X.shape[0]),
        finding=f"From a random start, δ comes to {delta[-1]:.1e} by step {len(delta)}.",
        xaxis2=count_axis("component j", r, domain=DOMAINS[1], anchor="y2"),
        yaxis2=log_axis(
            "‖X·w<sub>j</sub>‖", 10**shown, anchor="x2", range=[shown.min() - 0.15, shown.max() + 0.15]
        ),
        xaxis3=(bare if data.image_shape else axis("column of W", dtick=1))
        | {"domain": DOMAINS[2], "anchor": "y3"},
        yaxis3=(bare if data.image_shape else count_axis("variable", len(data.columns), autorange="reversed"))
        | {"anchor": "x3"},
        annotations=list(map(panel_title, PANELS, DOMAINS)),
        phone=_on_two_floors(with_reference=reference is not None),
        legend={"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom"},
    )
    labels = [
        f"step {t}: δ = {delta[t - 1]:.1e}" if t else "step 0: the random start" for t in recorded.steps
    ]
    return drawn, [{"label": name, "traces": changing(k)} for k, name in enumerate(labels)]


def _on_two_floors(*, with_reference: bool) -> dict[str, Any]:
    """There is no room for the legend, so the reference is named in its panel's title."""
    names = (PANELS[0], "values (LAPACK in grey)" if with_reference else PANELS[1], PANELS[2])
    layout: dict[str, Any] = {"annotations": [], "showlegend": False}
    for name, suffix, (across, up) in zip(names, ("", "2", "3"), PHONE_DOMAINS, strict=True):
        layout |= {f"xaxis{suffix}": {"domain": across}, f"yaxis{suffix}": {"domain": up}}
        layout["annotations"].append(panel_title(name, across, up[1]))
    layout["yaxis2"]["nticks"] = 3
    return layout


def _basis(axes: Array, image_shape: tuple[int, int] | None) -> Trace:
    if image_shape:
        stride = max(1, max(image_shape) // 64)
        tiles = pictures.signed(axes.T, image_shape)[:, ::stride, ::stride]
        return pictures.image(pictures.sheet([tiles[i : i + 2] for i in range(0, len(tiles), 2)])[0])
    stride = max(1, len(axes) // 100)
    z, limit = axes[::stride], min(1.0, 3 / np.sqrt(len(axes)))
    place = {"x0": 1, "y0": 1, "dy": stride}
    return {
        "type": "heatmap",
        "z": z,
        "colorscale": DIVERGING,
        "zmin": -limit,
        "zmax": limit,
        "showscale": False,
        "hoverinfo": "skip",
        **place,
    }


def _note(recorded: Playback, m: int) -> str:
    parts = ["Press Play, or drag the bar."]
    if len(recorded.rows) < m:
        parts.append(f"An even sample of {len(recorded.rows)} of the {m:,} rows.")
    if len(recorded.steps) <= recorded.steps[-1]:
        parts.append("Later steps are thinned out, to bound the memory.")
    return " ".join(parts)
