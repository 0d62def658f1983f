"""Sketches: the parts of a figure that change while a slider is dragged.

A browser draws a sketch over its figure, on the same axes, far faster than it could draw a new figure.
It knows lines, round markers, images, and heat maps in the colours of the figure's `coloraxis`.

A trace may also have `moves`, which maps the name of a slider to an array. The browser then adds that array,
times the slider's value, to the trace's `y`, or to its `grey` pixels.
"""

import base64
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from psvd.checks import Array
from psvd.plot.figures.style import Trace

Sketch = dict[str, Any]

MOST_POINTS = 250
LEVELS = 127

# Where a sketch may change the figure's words.
ROW_LABELS, COLUMN_LABELS, PANEL_TITLES = ".ytick text", ".xtick text", ".annotation-text"


def sketch(
    traces: Sequence[Trace],
    note: str | None = None,
    *,
    labels: Mapping[str, Sequence[str]] | None = None,
    reach: Mapping[str, Sequence[float]] | None = None,
) -> Sketch:
    """Each trace hides the figure's traces that have its `uid`, up to the first hyphen.

    `labels` has new words for `ROW_LABELS` and the like. `reach` has ranges that axes must grow to hold,
    such as `{"xaxis": [0, 200]}`.
    """
    parts = {"note": note, "labels": labels, "reach": reach}
    return {"sketch": list(traces)} | {name: part for name, part in parts.items() if part is not None}


def thinned(trace: Trace) -> Trace:
    """Keep no more points of a long line than a chart has room to show, among them both its ends."""
    count = len(trace["y"])
    if count <= MOST_POINTS:
        return trace
    kept = np.linspace(0, count - 1, MOST_POINTS).round().astype(int)
    return trace | {"x": trace["x"][kept], "y": trace["y"][kept]}


def heat_map(values: Array, limit: float, **more: Any) -> Trace:
    """Colour values from −limit to limit. They are sent as one byte each, since a colour shows no more."""
    levels = np.clip(np.rint(values * (LEVELS / limit)), -LEVELS, LEVELS).astype(np.int8)
    packed = {"dtype": "i1", "bdata": base64.b64encode(levels.tobytes()).decode()}
    z = packed | {"shape": ",".join(map(str, values.shape))}
    return {"type": "heatmap", "z": z, "zmin": -LEVELS, "zmax": LEVELS, **more}
