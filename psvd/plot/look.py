"""How a figure is set on paper: its size, type, legend and colours."""

import html
import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from textwrap import wrap
from typing import Any

from psvd.plot.arguments import check_choice
from psvd.plot.figures.style import Figure, Trace, text

PIXELS_PER_MM = 96 / 25.4  # Plotly measures in CSS pixels, of which an inch has 96
PIXELS_PER_POINT = 96 / 72
FONT = "Helvetica, Arial, sans-serif"
TITLE_SIZE = 1.2  # times the font's size
LINE_HEIGHT = 1.35
BOLD = 1.1  # bold type is so much wider
LETTER_WIDTH = 0.52  # of an average letter, as a share of the font's size
LEGEND_SYMBOL = 45  # pixels for an entry's marker, with the space around it
LEGEND_LINE = 19  # pixels, at the least
LEGIBLE_MARKER = 4  # pixels; the legend enlarges smaller ones
COLOUR_BAR = 7  # its width with ticks and title, in sizes of the font
LIMITS = {"width": (30, 500), "height": (30, 500), "font_size": (4, 40), "point_size": (0.5, 30)}
LEGENDS: dict[str, dict[str, Any]] = {
    "auto": {},
    "right": {"orientation": "v", "xref": "container", "x": 1, "xanchor": "right", "y": 1, "yanchor": "top"},
    "top": {"orientation": "h", "x": 0, "xanchor": "left", "y": 1, "yanchor": "bottom"},
    "bottom": {
        "orientation": "h",
        "x": 0,
        "xanchor": "left",
        "y": 0,
        "yanchor": "bottom",
        "yref": "container",
    },
    "inside": {"orientation": "v", "x": 1, "xanchor": "right", "y": 1, "yanchor": "top", "bgcolor": "white"},
    "none": {"visible": False},
}


@dataclass(frozen=True)
class Look:
    """How a figure is set on paper. It holds the same choices as the dashboard's export dialog.

    Parameters
    ----------
    width, height : float
        The size in millimetres, from 30 to 500. A journal's column is about 85 mm wide.
    title : str, optional
        By default, the figure's own title and note. "" leaves both off.
    font_size : float
        The size of the ticks and the legend, in points. All other type keeps its proportion to it.
    point_size : float, optional
        The diameter of the markers, in points. By default it suits their number and the font.
    legend : {"auto", "right", "top", "bottom", "inside", "none"}
    colours : dict
        Colours for groups by name, such as ``{"treated": "#d62728"}``. Other groups keep theirs.
    grid : bool
        Whether to draw grid lines.

    Examples
    --------
    >>> import psvd
    >>> p = psvd.pca(psvd.datasets.load("iris"))
    >>> column = psvd.plot.Look(width=85, height=70, title="", font_size=7, colours={"setosa": "black"})
    >>> figure = psvd.plot.scores(p, look=column)
    >>> figure.layout.width, figure.data[0].marker.color  # 96 pixels to the inch
    (321, 'black')
    """

    width: float = 180
    height: float = 120
    title: str | None = None
    font_size: float = 9
    point_size: float | None = None
    legend: str = "auto"
    colours: Mapping[str, str] = field(default_factory=dict)
    grid: bool = True

    def __post_init__(self) -> None:
        for name, (low, high) in LIMITS.items():
            value = getattr(self, name)
            if name == "point_size" and value is None:
                continue
            if not (isinstance(value, Real) and low <= float(value) <= high):
                unit = "points" if name.endswith("size") else "millimetres"
                raise ValueError(f"{name}={value!r} is out of range; give {low} to {high} {unit}.")
        check_choice("legend", self.legend, LEGENDS)
        if not isinstance(self.colours, Mapping):
            raise ValueError("colours must map groups to colours, such as {'treated': 'red'}.")


def group_colours(figure: Figure) -> dict[str, str]:
    """Return the groups that a figure draws, with the colour of each."""
    return {_group(trace): trace[_coloured_part(trace)]["color"] for trace in figure["data"] if _group(trace)}


def recoloured(figure: Figure, colours: Mapping[str, str]) -> Figure:
    def changed(trace: Trace) -> Trace:
        if _group(trace) not in colours:
            return trace
        part = _coloured_part(trace)
        return trace | {part: trace[part] | {"color": colours[_group(trace)]}}

    return figure | {"data": [changed(trace) for trace in figure["data"]]}


def _group(trace: Trace) -> str:
    meta = trace.get("meta")
    return meta.get("group", "") if isinstance(meta, dict) else ""


def _coloured_part(trace: Trace) -> str:
    return "line" if trace["mode"] == "lines" else "marker"


def _has_points(trace: Trace) -> bool:
    size = trace.get("marker", {}).get("size")
    return "markers" in trace.get("mode", "") and isinstance(size, Real) and float(size) > 0


def _first_marker(figure: Figure) -> float:
    """Return the size of the figure's first markers in pixels, or 0 if it has none."""
    return next((trace["marker"]["size"] for trace in figure["data"] if _has_points(trace)), 0)


def usual_point_size(figure: Figure, font_size: float) -> float:
    """Return the size in points that the markers have beside that font, unless one is asked for."""
    return _first_marker(figure) * font_size / figure["layout"]["font"]["size"]


def styled(figure: Figure, look: Look) -> Figure:
    """Return a copy of the figure at the size and in the type that `look` asks for, on white."""
    font = look.font_size * PIXELS_PER_POINT
    factor = font / figure["layout"]["font"]["size"]
    figure = recoloured(_with_type_scaled(figure, factor), look.colours)
    present = _first_marker(figure)
    wanted = look.point_size * PIXELS_PER_POINT if look.point_size else present * factor
    for trace in filter(_has_points, figure["data"]):
        trace["marker"]["size"] *= wanted / present

    layout = figure["layout"]
    layout["width"] = round(look.width * PIXELS_PER_MM)
    layout["height"] = round(look.height * PIXELS_PER_MM)
    layout["paper_bgcolor"] = layout["plot_bgcolor"] = "white"
    layout["font"]["family"] = FONT
    layout["margin"] = layout["margin"] | {side: layout["margin"].get(side, 0) * factor for side in "lrtb"}
    layout["legend"] = layout["legend"] | LEGENDS[look.legend]
    layout["legend"]["itemsizing"] = "trace" if wanted >= LEGIBLE_MARKER else "constant"
    if not look.grid:
        for name, part in [*layout.items(), *layout.get("scene", {}).items()]:
            if name.startswith(("xaxis", "yaxis", "zaxis")):
                part["showgrid"] = False
    if look.legend != "inside":
        _make_room_for_legend(figure["data"], layout)
    if any("coloraxis" in trace.get("marker", {}) for trace in figure["data"]):
        layout["margin"]["r"] += COLOUR_BAR * font
    _add_title(layout, look.title, font)
    return figure


def _with_type_scaled(part: Any, factor: float, key: str = "") -> Any:
    """Copy a figure, but for its arrays, with the size of every font multiplied."""
    if isinstance(part, dict):
        copy = {name: _with_type_scaled(value, factor, name) for name, value in part.items()}
        if key.endswith("font") and isinstance(copy.get("size"), Real):
            copy["size"] *= factor
        return copy
    if key in ("data", "annotations", "shapes"):
        return [_with_type_scaled(item, factor) for item in part]
    return part


def text_width(words: str) -> float:
    """Estimate, a little generously, how many times its font's size a text is wide in Helvetica."""

    def width(letter: str) -> float:
        if letter in "mwMW@%…—" or unicodedata.east_asian_width(letter) in "WF":
            return 1.0
        if letter in "fijlrtI .,:;'|!()[]/-":
            return 0.32
        return 0.74 if letter.isupper() or letter == "&" else 0.57

    return sum(map(width, html.unescape(re.sub("<[^>]*>", "", words))))


def legend_size(traces: list[Trace], layout: dict[str, Any]) -> tuple[float, float]:
    """Estimate the legend's width and height in pixels. Both are 0 if there is none."""
    legend, font = layout["legend"], layout["font"]["size"]
    listed = [trace for trace in traces if trace.get("showlegend", trace["type"] not in ("heatmap", "image"))]
    by_default = len(listed) > 1 or any(trace.get("showlegend") for trace in listed)
    if not (listed and layout.get("showlegend", by_default) and legend.get("visible", True)):
        return 0, 0
    entries = [text_width(trace.get("name", "")) * font + LEGEND_SYMBOL for trace in listed]
    heading = text_width(legend.get("title", {}).get("text", "")) * font * BOLD
    line = max(LINE_HEIGHT * font + 3, LEGEND_LINE)
    if legend.get("orientation") != "h":
        return max(*entries, heading), (len(entries) + bool(heading) + 0.5) * line
    width = layout["width"] - layout["margin"]["l"] - layout["margin"]["r"]
    in_a_row = len(entries) if sum(entries) <= width - heading else max((width - heading) // max(entries), 1)
    return width, (math.ceil(len(entries) / in_a_row) + 0.5) * line


def _make_room_for_legend(traces: list[Trace], layout: dict[str, Any]) -> None:
    """Plotly would do this itself, but only when it draws, and the title and the names are placed before."""
    margin, legend = layout["margin"], layout["legend"]
    width, height = legend_size(traces, layout)
    if legend.get("orientation") != "h":
        margin["r"] += width
    elif legend.get("yref") == "container":
        margin["b"] += height
    else:
        margin["t"] = max(margin["t"], height)


def _add_title(layout: dict[str, Any], title: str | None, font: float) -> None:
    """Plotly neither wraps a title nor keeps it clear of a legend, so its lines and its room are counted."""
    note = layout["meta"]["note"] if title is None else ""
    title = layout["meta"]["title"] if title is None else title
    if not title:
        return
    letters = layout["width"] / (LETTER_WIDTH * font)
    lines = [f"<b>{text(line)}</b>" for line in wrap(title, max(int(letters / TITLE_SIZE / BOLD), 1))]
    small = f'<span style="font-size:{100 / TITLE_SIZE:.0f}%">{{}}</span>'
    lines += [small.format(text(line)) for line in wrap(note, max(int(letters), 1))]
    size = TITLE_SIZE * font
    layout["title"] = {
        "text": "<br>".join(lines),
        "font": {"size": size},
        "x": 0.01,
        "y": 1 - 1.2 * size / layout["height"],  # the first line's baseline
        "yanchor": "auto",
    }
    layout["margin"]["t"] += (LINE_HEIGHT * len(lines) + 0.7) * size
