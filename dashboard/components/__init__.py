"""The little JavaScript that Streamlit lacks. Python's side of each component is in this folder too."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component

FOLDER = Path(__file__).parent

# Streamlit sends a component's code again with each update. So the code only names the real script,
# which the browser fetches once. An `await` outside the function would fail in Safari.
_LOADER = """const script = import(new URL("{address}", document.baseURI).href);
export default async (component) => (await script).default(component);
"""


def served(name: str, folder: Path) -> str:
    """Serve a folder's files, and return their address. Only Streamlit's older call can serve any folder."""
    return f"component/{declare_component(name, path=folder).name}"


@cache
def _scripts_address() -> str:
    """The address changes with the scripts, so that a browser never runs those of an earlier version."""
    scripts = b"".join(script.read_bytes() for script in sorted(FOLDER.rglob("*.js")))
    return served(f"scripts_{hashlib.sha256(scripts).hexdigest()[:8]}", FOLDER)


def declare(name: str, html: str, script: str) -> Any:
    """Register a component. Its script is a JavaScript module whose default export draws it.

    All components share the page's style sheet, which includes every .css file in this folder.
    """
    js = _LOADER.format(address=f"{_scripts_address()}/{script}")
    return st.components.v2.component(f"psvd_{name}", html=html, js=js, isolate_styles=False)


def ignore() -> None:
    """Streamlit keeps a component's state only if the state has a callback."""
