"""Messages to the browser that take no room on the page."""

from itertools import count
from typing import Any

import streamlit as st

from dashboard.components import declare

_signal = declare("signal", "<span></span>", "signal.js")
serials = count(1)


def open_channel(link: str, page: str) -> None:
    """Make this run's hidden place for signals, and put the link in the address bar."""
    with st.container(key="signals"):
        _signal(
            key="link", data={"link": link, "page": page}
        )  # a new page clears the address, so send it again
        st.session_state["channel"] = st.empty()


def send(**data: Any) -> None:
    with st.session_state["channel"]:
        _signal(data={**data, "run": next(serials)})


def page_done() -> None:
    """Tell the sliders that they may report again."""
    _signal(key="page_done", data={"run": next(serials)})
