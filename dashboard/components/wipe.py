"""Two pictures with a handle between them."""

import json

import streamlit as st

from dashboard.components import declare

_HTML = """<div class="psvd-wipe">
  <img><span></span><input type="range" value="50" aria-label="Wipe between the two pictures">
</div>"""
_wipe = declare("wipe", _HTML, "wipe.js")


def wipe(left: tuple[str, bytes], right: tuple[str, bytes], aspect: float) -> None:
    """Each picture is a label and an image file, and its own element, so an unchanged one is not resent."""
    with st.container(key="wipe"):
        for upper, (label, file) in enumerate((left, right)):
            header = json.dumps({"label": label, "aspect": aspect, "upper": bool(upper)})
            _wipe(key=f"wipe_{upper}", data=header.encode() + b"\n" + file)
