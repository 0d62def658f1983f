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
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross")
INK = "#1f2933"
MUTED = "#616e7c"
GRID = "#e6eaef"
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
    return axis(title, dtick=1 if last <= 10 else None, **more)


def log_axis(title: str, *values: Any, **more: Any) -> dict[str, Any]:
    """A log axis, ticked at powers of ten alone if the values span enough of them."""
    positive = np.concatenate([np.ravel(part) for part in values])
    positive = positive[positive > 0]
    decades = float(np.ptp(np.log10(positive))) if len(positive) else 0.0
    if decades > 2:
        return axis(title, log=True, dtick=int(np.ceil(decades / 6)), **more)
    return axis(title, log=True, dtick="D2" if decades > 0.7 else None, tickformat=",.6~g", **more)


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
    mode = "lines+markers" if len(y) <= 40 else "lines"
    return line(x, y, name, colour, mode=mode, marker={"size": 6}, **more)


def rule(*, x: float | None = None, y: float | None = None, colour: str = MUTED) -> dict[str, Any]:
    """A dashed line right across the plot, as a shape."""
    across = (
        {"x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
        if y is None
        else {"y0": y, "y1": y, "xref": "paper", "x0": 0, "x1": 1}
    )
    return {"type": "line", "line": {"color": colour, "width": 1.5, "dash": "dash"}, **across}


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
    factor = {"size": 1.3, "width": 1.7}.get(key)
    return part * factor if factor and isinstance(part, int | float) else part


def to_json(part: Any) -> str:
    return json.dumps(part, default=_packed, separators=(",", ":"))


def _packed(value: np.ndarray | np.generic) -> Any:
    """Write numeric arrays in Plotly's binary form, which is shorter and can hold NaN."""
    if isinstance(value, np.generic) or value.dtype.kind not in "iuf" or not value.size:
        return value.tolist()
    # Single precision halves a large scatter, if the spread of its points survives it.
    single = value.size > 5000 and 1e-30 < np.abs(value).max() < min(
        1e30, 1e3 * float(value.max() - value.min())
    )
    code = "i4" if value.dtype.kind != "f" else "f4" if single else "f8"
    packed = {"dtype": code, "bdata": base64.b64encode(value.astype(f"<{code}").tobytes()).decode()}
    return packed if value.ndim == 1 else packed | {"shape": ",".join(map(str, value.shape))}
