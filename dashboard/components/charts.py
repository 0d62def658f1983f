"""Plotly charts that update in place."""

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import plotly
import streamlit as st

from dashboard.components import declare, ignore, served, signals
from psvd.plot.figures.style import DARK, Figure, enlarged, to_json

# The plot's height, as what is left of the window.
HALF, FULL, LESSON = "calc(50vh - 9rem)", "calc(100vh - 17rem)", "calc(100vh - 21rem)"

Frame = dict[str, Any]  # a whole figure, or a sketch from psvd.plot.figures.sketches
Ahead = Mapping[str, Mapping[float, Frame]]  # by a slider's name, and then by its value

FILL_BUTTON = """<button class="fill" aria-label="Fill the screen" aria-pressed="false">
  <svg viewBox="0 0 12 12" aria-hidden="true"><path d="M1 4V1h3M8 1h3v3M11 8v3H8M4 11H1V8"/></svg>
</button>"""
_HEADER = f"""<header><h2>&nbsp;</h2><span class="export"></span>{FILL_BUTTON}</header><p></p>"""
_PLOT = """<div class="plot"></div>"""
_CONTROLS = """<div class="controls">
  <button aria-label="Step back">‹</button><button class="play">Play</button>
  <button aria-label="Step forward">›</button>
  <input type="range" min="0" value="0" aria-label="Step of the run"><output></output>
</div>"""
_chart = declare("chart", f'<section class="psvd-card">{_HEADER}{_PLOT}</section>', "chart.js")
_player = declare("player", f'<section class="psvd-card">{_HEADER}{_CONTROLS}{_PLOT}</section>', "player.js")

# Streamlit searches each list and dictionary in a component's data for tables, so these go as text.
_DARK = json.dumps(DARK)


@st.cache_resource(show_spinner=False)
def _plotly_url() -> str:
    """Serve the plotly.js inside the plotly package."""
    return served("plotly", Path(plotly.__file__).parent / "package_data") + "/plotly.min.js"


def encoded(frame: Frame) -> str:
    if st.session_state["present"]:
        frame = (
            frame | {"sketch": list(map(enlarged, frame["sketch"]))} if "sketch" in frame else enlarged(frame)
        )
    return to_json(frame)


def _card(name: str, figure: Figure, height: str) -> dict[str, Any]:
    return {"name": name, "figure": encoded(figure), "height": height, "plotly": _plotly_url(), "dark": _DARK}


def chart(
    name: str,
    figure: Figure,
    height: str = FULL,
    *,
    ahead: Ahead | None = None,
    taped: Sequence[str] = (),
    blend: Frame | None = None,
) -> None:
    """Draw a figure in a card.

    The chart follows a slider with no round trip if `ahead` has a frame for each of its values. `taped`
    names the sidebar's sliders for which views/drag.py sends frames once they are taken. `blend` is a
    sketch whose traces have `moves`.
    """
    frames = {
        slider: {str(value): encoded(frame) for value, frame in by_value.items()}
        for slider, by_value in (ahead or {}).items()
    }
    data = _card(name, figure, height) | {"taped": " ".join(taped)}
    if frames:
        data["ahead"] = frames
    if blend:
        moved_by = sorted({slider for trace in blend["sketch"] for slider in trace.get("moves", ())})
        data["blend"] = {"frame": encoded(blend), "sliders": moved_by}
    _chart(key=f"chart_{name}", data=data)


def selectable_chart(name: str, figure: Figure, scope: str, height: str = FULL) -> list[int]:
    """Return the rows picked by lasso or click, from 0. Picks made under another `scope` are dropped."""
    data = _card(name, figure, height) | {"selectable": scope}
    picked = _chart(key=f"chart_{name}", data=data, on_picked_change=ignore).get("picked")
    return sorted({int(row) - 1 for row in picked["rows"]}) if picked and picked["scope"] == scope else []


class LiveChart:
    """A chart that can be redrawn many times in one run, which Streamlit allows no keyed element."""

    def __init__(
        self,
        name: str,
        height: str,
        on_click: Callable[[float, float], None] | None = None,
        *,
        taped: Sequence[str] = (),
    ) -> None:
        self.name = name
        self.height = height
        self.on_click = on_click
        self.taped = " ".join(taped)
        self.place = st.container()
        self.serial = 0

    def show(self, figure: Figure) -> None:
        if self.serial:
            signals.send(name=self.name, serial=self.serial, figure=encoded(figure))
            return
        self.serial = next(signals.serials)
        data = _card(self.name, figure, self.height) | {
            "serial": self.serial,
            "clickable": bool(self.on_click),
            "taped": self.taped,
        }
        with self.place:
            _chart(key=f"chart_{self.name}", data=data, on_clicked_change=self._clicked)

    def _clicked(self) -> None:
        point = st.session_state[f"chart_{self.name}"].get("clicked")
        if point and self.on_click:
            self.on_click(*point)


def player(name: str, figure: Figure, frames: list[dict[str, Any]], height: str) -> None:
    """Each frame has a label, and for each trace of the figure the fields that change."""
    _player(key=f"player_{name}", data=_card(name, figure, height) | {"frames": to_json(frames)})
