"""The look that all figures share, and their way to JSON.

Figures are dictionaries because building `go.Figure` objects would take longer than a whole run
on iris. The tests have Plotly validate them.
"""

import base64
import html
import json
from typing import Any

import numpy as np

Figure = dict[str, Any]
Trace = dict[str, Any]

COUNTED_TICKS = 10  # an axis of whole numbers is ticked at each, up to this many
LOG_TICKS = 6
MARKED_POINTS = 40  # a curve marks its points, up to this many
NAME_LETTERS = 26
ENLARGEMENT = {"size": 1.3, "width": 1.7}  # in presentation mode
LARGE_ARRAY = 5000  # above this many numbers, an array is worth sending in single precision

# Petroff's ten colours, chosen to stay apart under the common kinds of colour blindness.
PALETTE = (
    "#3f90da",
    "#ffa90e",
    "#bd1f01",
    "#832db6",
    "#94a4a2",
    "#a96b59",
    "#e76300",
    "#b9ac70",
    "#717581",
    "#92dadd",
)
BLUE, AMBER, RED, PURPLE = PALETTE[:4]
SYMBOLS = (
    "circle",
    "square",
    "diamond",
    "triangle-up",
    "cross",
    "triangle-down",
    "star",
    "x",
    "pentagon",
    "bowtie",
)
INK = "#1f2933"
MUTED = "#616e7c"
GRID = "#e6eaef"
ZERO_LINE = "#b3bcc7"  # stronger than the grid, yet a name can be read across it
PAPER = "#fffffe"  # not quite white, so that a dark page can swap it and leave true white alone
NEUTRAL = "#f4f4f2"
# Words need a contrast of 4.5 to 1 with the page (WCAG 2, AA), which BLUE and AMBER lack on white.
BLUE_TEXT = "#1f6fc0"
AMBER_TEXT = "#935b00"
TEXT_COLOURS = (INK, MUTED, BLUE_TEXT, AMBER_TEXT, RED, PURPLE)
DIVERGING = [[0, "#2166ac"], [0.5, NEUTRAL], [1, "#c8551b"]]
CLEAR = "rgba(0,0,0,0)"
MARGIN = {"l": 62, "r": 14, "t": 30, "b": 44}
LEGEND_ON_TOP = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}
BARE_MARGIN = MARGIN | {"t": 10}  # with no legend on top

# What the browser puts in each colour's place on a dark page.
DARK = {
    INK: "#e6eaf0",
    MUTED: "#8f9bab",
    GRID: "#27303b",
    ZERO_LINE: "#4b5766",
    PAPER: "#11161d",
    NEUTRAL: "#1b222c",
    BLUE_TEXT: "#5aa5ea",
    AMBER_TEXT: AMBER,
    RED: "#f0563c",
    PURPLE: "#b473e0",
    "#2166ac": "#4a9be8",
}


def text(words: object, most: int | None = None) -> str:
    """Make users' words safe anywhere in a figure, and cut them to `most` characters.

    Plotly reads <b> as HTML, %{x} as a template and $x$ as TeX, and a dark page swaps "#1f2933" for
    another colour. Written as character references, all of them are shown as they were typed.
    """
    escaped = html.escape(shortened(words, most), quote=False)
    escaped = escaped.replace("%{", "%&#123;").replace("$", "&#36;")
    return "&#35;" + escaped[1:] if escaped in DARK else escaped


def shortened(words: object, most: int | None) -> str:
    words = str(words)
    return words if most is None or len(words) <= most else words[: most - 1] + "…"


def axis(title: str = "", *, log: bool = False, **more: Any) -> dict[str, Any]:
    look = {
        "gridcolor": GRID,
        "zerolinecolor": GRID,
        "linecolor": MUTED,
        "ticks": "",
        "automargin": True,
        "exponentformat": "power",
        "minexponent": 3 if log else 6,
    }
    return {
        "title": {"text": title, "standoff": 6, "font": {"size": 14}},
        **look,
        **({"type": "log"} if log else {}),
        **more,
    }


def count_axis(title: str, last: float, **more: Any) -> dict[str, Any]:
    """An axis of whole numbers, which must not be ticked at 1.5."""
    return axis(title, dtick=1 if last <= COUNTED_TICKS else None, **more)


def log_axis(title: str, *values: Any, **more: Any) -> dict[str, Any]:
    """A log axis, ticked at powers of ten alone if the values span enough of them."""
    positive = np.concatenate([np.ravel(part) for part in values])
    positive = positive[positive > 0]
    decades = float(np.ptp(np.log10(positive))) if len(positive) else 0.0
    if decades > 2:
        return axis(title, log=True, dtick=int(np.ceil(decades / LOG_TICKS)), **more)
    ticks = "D2" if decades > np.log10(5) else None  # "D2" ticks 1, 2 and 5, so it needs a factor of 5
    return axis(title, log=True, dtick=ticks, tickformat=",.6~g", **more)


def figure(
    title: str,
    traces: list[Trace],
    x: dict[str, Any],
    y: dict[str, Any],
    note: str = "",
    phone: dict[str, Any] | None = None,
    *,
    finding: str = "",
    **layout: Any,
) -> Figure:
    """`title` and `note` are plain text, and are shown above the plot. Zoom lasts while `uirevision` does.

    `finding` is one plain sentence that states what the chart shows, for those who cannot see it.
    `phone` holds the parts of the layout that differ on a narrow screen.
    """
    look = {
        "meta": {"title": title, "note": note, "finding": finding, "phone": phone or {}},
        "xaxis": x,
        "yaxis": y,
        "font": {"family": '"Source Sans", "Source Sans Pro", sans-serif', "size": 13, "color": INK},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "margin": MARGIN,
        "legend": LEGEND_ON_TOP,
        "hoverlabel": {"bgcolor": PAPER, "bordercolor": MUTED, "font": {"color": INK}, "namelength": -1},
        "modebar": {"bgcolor": CLEAR, "color": MUTED, "activecolor": BLUE, "orientation": "v"},
        "hovermode": "closest",
        "uirevision": "kept",
    }
    return {"data": traces, "layout": look | layout}


def message(title: str, words: str) -> Figure:
    """Say why there is nothing to draw."""
    note = {
        "text": words,
        "showarrow": False,
        "xref": "paper",
        "yref": "paper",
        "font": {"color": MUTED, "size": 15},
    }
    return figure(title, [], {"visible": False}, {"visible": False}, finding=words, annotations=[note])


def xy(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Split 2 × k coordinates into the first two arguments of `line` and `dots`."""
    return points[0], points[1]


def line(
    x: Any, y: Any, name: str, colour: str, *, width: float = 2.5, dash: str = "solid", **more: Any
) -> Trace:
    style = {"color": colour, "width": width, "dash": dash}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "line": style, **more}


def dots(
    x: Any, y: Any, name: str, colour: Any, *, size: float = 8, symbol: str = "circle", **more: Any
) -> Trace:
    style = {"color": colour, "size": size, "symbol": symbol}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "name": name, "marker": style, **more}


def curve(x: Any, y: Any, name: str, colour: str, **more: Any) -> Trace:
    """A line that also marks its points while they are few."""
    mode = "lines+markers" if len(y) <= MARKED_POINTS else "lines"
    return line(x, y, name, colour, mode=mode, marker={"size": 6}, **more)


def names_beside(
    points: np.ndarray, names: list[str], colour: str, *, size: float = 11, arrows: bool = False, **more: Any
) -> Trace:
    """Names for points, or for the tips of `arrows` from the origin.

    Where they fit depends on the size of the plot, so they are moved apart once that is known: by
    dashboard/components/labels.js on a page, and by psvd/plot/labels.py for a figure of a fixed size.
    """
    drawn = np.flatnonzero(np.isfinite(points).all(axis=1))  # a row with missing values has no place
    points = points[drawn]
    trace = {
        "type": "scatter",
        "mode": "text",
        "x": points[:, 0],
        "y": points[:, 1],
        "text": [text(names[k], NAME_LETTERS) for k in drawn],
        "textposition": "top center",
        "textfont": {"size": size, "color": colour},
        "hoverinfo": "skip",
        "showlegend": False,
    }
    if points.shape[1] == 3:  # a scene can be turned, so no place is better than another
        return trace | {"type": "scatter3d", "z": points[:, 2]} | more
    return trace | {"meta": {"names": "arrows" if arrows else "points"}} | more


def rule(*, x: float | None = None, y: float | None = None, colour: str = MUTED) -> dict[str, Any]:
    """A dashed line right across the plot, as a shape."""
    shape = {"type": "line", "line": {"color": colour, "width": 1.5, "dash": "dash"}}
    if y is None:
        return shape | {"x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    return shape | {"y0": y, "y1": y, "xref": "paper", "x0": 0, "x1": 1}


def panel_title(words: str, domain: list[float], y: float = 1) -> dict[str, Any]:
    place = {
        "xref": "paper",
        "yref": "paper",
        "x": sum(domain) / 2,
        "y": y,
        "xanchor": "center",
        "yanchor": "bottom",
    }
    return {"text": words, "showarrow": False, **place}


def enlarged(part: Any, key: str = "") -> Any:
    """Return a figure with type, lines and markers for the back of a lecture room."""
    if isinstance(part, dict):
        return {name: enlarged(value, name) for name, value in part.items()}
    if key in ("data", "shapes", "annotations"):
        return [enlarged(item) for item in part]
    if key in ENLARGEMENT and isinstance(part, int | float):
        return part * ENLARGEMENT[key]
    return part


def to_json(part: Any) -> str:
    return json.dumps(part, default=_packed, separators=(",", ":"))


def _packed(value: np.ndarray | np.generic) -> Any:
    """Write numeric arrays in Plotly's binary form, which is shorter and can hold NaN."""
    if isinstance(value, np.generic) or value.dtype.kind not in "iuf" or not value.size:
        return value.tolist()
    if value.dtype.kind != "f":
        code = "i4"
    elif value.size > LARGE_ARRAY and _survives_single_precision(value):
        code = "f4"
    else:
        code = "f8"
    packed = {"dtype": code, "bdata": base64.b64encode(value.astype(f"<{code}").tobytes()).decode()}
    return packed if value.ndim == 1 else packed | {"shape": ",".join(map(str, value.shape))}


def _survives_single_precision(values: np.ndarray) -> bool:
    """Single precision keeps 7 digits. An offset may take 3 of them, which leaves 4 for the spread."""
    largest = float(np.abs(values).max())
    spread = float(values.max()) - float(values.min())
    in_range = 1e-30 < largest < 1e30
    return in_range and largest < 1e3 * spread
