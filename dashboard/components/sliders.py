"""Sliders that act while they are dragged. Each one's value lives in the session state under its name."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dashboard.components import declare, ignore

_HTML = """<div class="psvd-sliders"><template><div class="slider">
  <div><b></b><span></span></div><input type="text" inputmode="decimal"><input type="range"><small></small>
</div></template></div>"""
_sliders = declare("sliders", _HTML, "sliders.js")


@dataclass(frozen=True)
class Slider:
    name: str
    symbol: str
    label: str
    low: float
    high: float
    default: float  # an int makes this a slider of whole numbers
    help: str = ""
    step: float = 1
    stops: Sequence[float] | None = None  # the thumb's positions, if they are not evenly spaced
    disabled: bool = False

    def allowed(self, value: Any) -> Any:
        if not isinstance(value, int | float) or not math.isfinite(value):
            value = self.default
        value = min(max(value, self.low), self.high)
        return round(value) if isinstance(self.default, int) else float(value)


def sliders(key: str, *group: Slider) -> list[Any]:
    """Draw the sliders, and return their values."""
    state, key, seen = st.session_state, f"sliders_{key}", f"sliders_{key}_seen"
    # Read the report here rather than in a callback, which a newer run could cut short for good.
    report = (state.get(key) or {}).get("moved")
    is_new = report and report["id"] != state.get(seen)
    moved = report["values"] if is_new else {}  # type: ignore[index]
    values = [slider.allowed(moved.get(slider.name, state.get(slider.name))) for slider in group]
    state.update({slider.name: value for slider, value in zip(group, values, strict=True)})
    if report:
        state[seen] = report["id"]
    specs = [
        vars(slider) | {"value": state[slider.name], "whole": isinstance(slider.default, int)}
        for slider in group
    ]
    _sliders(key=key, data={"sliders": specs, "seen": state.get(seen)}, on_moved_change=ignore)
    return values
