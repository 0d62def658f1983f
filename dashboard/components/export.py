"""The export dialog. psvd/plot/look.py sets the figure, and export_preview.js shows and saves it.

The size, the type and the groups' colours hold for all figures, so that those of one paper match. The
title and the size of the points belong to each chart.
"""

import json
import re
from typing import Any

import numpy as np
import streamlit as st

from dashboard.components import declare, ignore
from dashboard.visitor import options
from dashboard.visitor.declared import Choice, Number, Text, Toggle, held
from dashboard.visitor.state import session
from psvd.plot import look as looks
from psvd.plot.figures.style import Figure, to_json
from psvd.plot.look import LEGENDS, LIMITS, Look

_PREVIEW = """<div class="psvd-export"><div class="sheet"><img alt=""></div><p role="status"></p>
<div class="formats"><button>Save as SVG</button><button data-dpi="300">PNG at 300 dpi</button>
<button data-dpi="600">PNG at 600 dpi</button></div></div>"""
_requests = declare("export_request", "<span></span>", "export_request.js")
_preview = declare("export_preview", _PREVIEW, "export_preview.js")

WIDTH = Number("width", "Width (mm)", int(Look.width), *LIMITS["width"])
HEIGHT = Number("height", "Height (mm)", int(Look.height), *LIMITS["height"])
FONT = Number("font_size", "Font size (pt)", float(Look.font_size), *LIMITS["font_size"])
LEGEND = Choice("legend", "Legend", list(LEGENDS))
GRID = Toggle("grid", "Grid", Look.grid)
COLOURS = "group_colours"


def _title(chart: str) -> Text:
    return Text(f"title_{chart}", "Title", "")


def _points(chart: str, own_size: float = 0.0) -> Number:
    return Number(f"points_{chart}", "Point size (pt)", own_size, *LIMITS["point_size"])


def _are_colours(value: Any) -> bool:
    return isinstance(value, dict) and all(
        re.fullmatch("#[0-9a-fA-F]{6}", str(code)) for code in value.values()
    )


def colours() -> dict[str, str]:
    """Return the colours that the visitor has given to groups."""
    return held(COLOURS, {}, _are_colours)


def look(chart: str) -> Look:
    """Return how the visitor has set up that chart for paper."""
    return Look(
        width=WIDTH.value,
        height=HEIGHT.value,
        title=_title(chart).value,
        font_size=FONT.value,
        point_size=_points(chart).value or None,
        legend=LEGEND.value,
        colours=colours(),
        grid=GRID.value,
    )


def listen() -> None:
    """Open the dialog when a card asks for it, and keep it open until it is dismissed."""
    if request := _requests(key="export_requests", data={"listening": True}, on_request_change=ignore).get(
        "request"
    ):
        session["exporting"] = (request["name"], json.loads(request["figure"]))
    if "exporting" in session:
        _dialog(*session["exporting"])


def _close() -> None:
    session.pop("exporting", None)


@st.dialog("Export the figure", width="large", on_dismiss=_close)
def _dialog(chart: str, figure: Figure) -> None:
    picture, controls = st.columns([2.4, 1])
    with controls:
        with st.container(horizontal=True, wrap=False):
            WIDTH.draw(step=5, help="A journal's column is about 85 mm wide, and its page 180 mm.")
            HEIGHT.draw(step=5)
        _title(chart).draw(placeholder="none", max_chars=200)
        with st.container(horizontal=True, wrap=False):
            FONT.draw(step=0.5, format="%.1f")
            if own_size := looks.usual_point_size(figure, FONT.value):
                _points(chart, float(np.clip(round(own_size, 1), *LIMITS["point_size"]))).draw(
                    step=0.5, format="%.1f"
                )
        LEGEND.draw(format_func=lambda place: "Automatic" if place == "auto" else place.capitalize())
        GRID.draw()
        _pick_colours(figure)
    with picture:
        chosen = look(chart)
        data = {
            "name": chart,
            "figure": to_json(looks.styled(figure, chosen)),
            "finding": figure["layout"]["meta"].get("finding", ""),
            "width": chosen.width,
            "height": chosen.height,
        }
        _preview(key="export_preview", data=data)


def _pick_colours(figure: Figure) -> None:
    chosen = options.value(COLOURS, {}, _are_colours)

    def pick(group: str, key: str) -> None:
        session[options.key(COLOURS)] = colours() | {group: session[key]}

    with st.container(horizontal=True, key="group_colours"):
        for group, own in looks.group_colours(figure).items():
            key = f"colour_of_{group}"
            session[key] = chosen.get(group, own)
            st.color_picker(_as_label(group), key=key, on_change=pick, args=(group, key))


def _as_label(words: str) -> str:
    """Streamlit reads a label as Markdown, in which a backslash disarms any punctuation."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(words[:24].split())) or "(blank)"
