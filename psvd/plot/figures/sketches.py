"""Sketches: the parts of a figure that change while a slider is dragged.

A browser draws a sketch over its figure, on the same axes, far faster than it could draw a new figure.
It knows lines, round markers, images, and heat maps on the figure's `coloraxis`.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from psvd.plot.figures.style import Trace

Sketch = dict[str, Any]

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
