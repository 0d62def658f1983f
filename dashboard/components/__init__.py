"""The little JavaScript that Streamlit lacks. Python's side of each component is in this folder too."""

from pathlib import Path
from typing import Any

import streamlit as st

FOLDER = Path(__file__).parent


def declare(name: str, html: str, *scripts: str) -> Any:
    """Register a component, whose scripts are joined into one module after bus.js.

    All components share the page's style sheet, which includes every .css file in this folder.
    """
    js = "\n".join((FOLDER / script).read_text("utf-8") for script in ("bus.js", *scripts))
    return st.components.v2.component(f"psvd_{name}", html=html, js=js, isolate_styles=False)


def ignore() -> None:
    """Streamlit keeps a component's state only if the state has a callback."""
