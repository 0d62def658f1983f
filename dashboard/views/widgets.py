"""Widgets that several pages share."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from dashboard.visitor.state import KEPT, session


def choose_view(labels: dict[str, str]) -> str:
    """Draw a page's switch between its views. Unlike tabs, the views that are not chosen do not run."""
    key = f"view_{session['page']}"
    if session.get(key) not in labels:
        session[key] = next(iter(labels))
    if len(labels) == 1:
        return session[key]
    options: dict[str, Any] = {"required": True, "label_visibility": "collapsed", "wrap": True, **KEPT}
    return str(st.segmented_control("View", labels, format_func=labels.__getitem__, key=key, **options))


def remembered_choice(label: str, options: Sequence[str], key: str, default: str | None = None) -> str:
    """A select box whose choice lasts across pages, for as long as it is among the options."""
    if session.get(key) not in options:
        session[key] = default or options[0]
    return st.selectbox(label, options, key=key, **KEPT)
