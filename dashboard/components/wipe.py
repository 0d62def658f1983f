"""Two pictures with a handle between them."""

import streamlit as st

from dashboard.components import declare

_HTML = """<div class="psvd-wipe">
  <img><span></span><input type="range" value="50" aria-label="Wipe between the two pictures">
</div>"""
_wipe = declare("wipe", _HTML, "wipe.js")


def wipe(left: tuple[str, str], right: tuple[str, str], aspect: float) -> None:
    """Each picture is a label and a data URI. Each is its own element, so an unchanged one is not resent."""
    with st.container(key="wipe"):
        for upper, (label, source) in enumerate((left, right)):
            _wipe(
                key=f"wipe_{upper}",
                data={"label": label, "source": source, "aspect": aspect, "upper": bool(upper)},
            )
