"""Messages to the browser that take no room on the page."""

from itertools import count
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.components import declare
from dashboard.components.sliders import Hand

_signal = declare("signal", "<span></span>", "signal.js")
serials = count(1)


def open_channel() -> DeltaGenerator:
    """Make this run's hidden place for signals, and return it."""
    with (place := st.container(key="signals")):
        st.session_state["signals_place"] = place
        st.session_state["channel"] = st.empty()
    return place


def show_link(link: str, page: str) -> None:
    """Put the link in the address bar. A new page clears the address, so then it is sent again."""
    _signal(key="link", data={"link": link, "page": page})


def send(**data: Any) -> None:
    with st.session_state["channel"]:
        _signal(data={**data, "run": next(serials)})


def send_frames(
    hand: Hand, charts: dict[str, dict[str, str]], final: list[float], coming: list[float]
) -> None:
    """Add frames to the browser's tape, by chart and value.

    It never asks again for the `final` values, and for those `coming` not while this run lasts.
    """
    data = {"tape": hand.tape, "report": hand.report, "values": final, "coming": coming, "charts": charts}
    # Each batch is an element of its own, since a browser may skip one that is replaced at once.
    with st.session_state["signals_place"]:
        _signal(key=f"frames_{next(serials)}", data=data)


def verified() -> None:
    with st.session_state["signals_place"]:
        _signal(key="verified", data={"verified": next(serials)})


def page_done() -> None:
    """Tell the sliders that they may report again."""
    _signal(key="page_done", data={"run": next(serials)})
