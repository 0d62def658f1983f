"""Widgets that several pages share."""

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
