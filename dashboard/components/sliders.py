"""Sliders that act while they are dragged. Each one's value lives in the session state under its name."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dashboard.components import declare, ignore

_HTML = """<div class="psvd-sliders psvd-slider-rows"><template><div class="slider" role="group">
  <div><b></b><span></span></div><input type="text" inputmode="decimal"><input type="range">
  <div class="outlook" aria-hidden="true"></div><small></small>
</div></template></div>
<div class="psvd-key" hidden>
  Predicted:<i class="quick"></i>quick<i class="slow"></i>slow<i class="broken"></i>broken
</div>"""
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
    outlook: str = ""  # for the strip beneath: a letter for each position, for quick, slow or broken

    def allowed(self, value: Any) -> Any:
        if not isinstance(value, int | float) or not math.isfinite(value):
            value = self.default
        value = min(max(value, self.low), self.high)
        return round(value) if isinstance(self.default, int) else float(value)


@dataclass(frozen=True)
class Hand:
    """What the report that started this run says of the hand on a group of sliders."""

    dragged: str | None = None  # the slider that is still on the move
    tape: float | None = None  # the same for all reports from when a slider is taken until another is
    has: frozenset[float] = frozenset()  # the values whose frames the browser holds
    report: float | None = None  # the report's own id


def hand(key: str) -> Hand:
    return st.session_state.get(f"sliders_{key}_hand", Hand())


def log_stops(high: int, count: int = 90) -> list[int]:
    """Return about `count` whole numbers from 1 to `high`: all of the first, and then evenly by ratio."""
    stops = [1]
    while stops[-1] < high:
        ratio = (high / stops[-1]) ** (1 / max(count - len(stops), 1))
        stops.append(min(high, max(stops[-1] + 1, round(stops[-1] * ratio))))
    return stops


def sliders(key: str, *group: Slider, docked: bool = False) -> list[Any]:
    """Draw the sliders, and return their values. `docked` keeps one in sight where they would be hidden."""
    values = read(key, *group)
    show(key, *group, docked=docked)
    return values


def read(key: str, *group: Slider) -> list[Any]:
    """Take the browser's latest report into the session state, and return the values."""
    state = st.session_state
    # Read the report here rather than in a callback, which a newer run could cut short for good.
    report = (state.get(f"sliders_{key}") or {}).get("moved")
    news = report if report and report["id"] != state.get(f"sliders_{key}_seen") else {}
    moved = news.get("values", {})
    values = [slider.allowed(moved.get(slider.name, state.get(slider.name))) for slider in group]
    state.update({slider.name: value for slider, value in zip(group, values, strict=True)})
    state[f"sliders_{key}_hand"] = Hand(
        news.get("dragged"), news.get("tape"), frozenset(news.get("has", ())), news.get("id")
    )
    if report:
        state[f"sliders_{key}_seen"] = report["id"]
    return values


def show(key: str, *group: Slider, docked: bool = False) -> None:
    """Draw sliders whose values have been read."""
    state = st.session_state
    specs = [
        vars(slider) | {"value": state[slider.name], "whole": isinstance(slider.default, int)}
        for slider in group
    ]
    data = {"group": key, "sliders": specs, "seen": state.get(f"sliders_{key}_seen"), "docked": docked}
    _sliders(key=f"sliders_{key}", data=data, on_moved_change=ignore)
