"""The options within a view, such as the scatter's axes. They last across pages, and travel in links.

A link can hold anything, so each widget here checks its value before it is drawn, and falls back to its
default. Only values that differ from the default are written to the link.
"""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import streamlit as st

from dashboard.visitor.state import KEPT, session


def key(name: str) -> str:
    """The option's name in the session state, for `state.apply`."""
    return f"option_{name}"


def value(name: str, default: Any, is_valid: Callable[[Any], bool]) -> Any:
    """Return the option, which may be anything that JSON can hold. The widgets below build on this."""
    followed_default = name in session["defaults"] and session["defaults"][name] == session.get(key(name))
    if key(name) not in session or followed_default or not is_valid(session[key(name)]):
        session[key(name)] = default
    session["defaults"][name] = default
    return session[key(name)]


def chosen() -> dict[str, Any]:
    """Return the options that are not at their defaults."""
    held = {name: session[key(name)] for name in session["defaults"] if key(name) in session}
    return {name: now for name, now in held.items() if now != session["defaults"][name]}


def reset() -> None:
    """Put every option back to its default."""
    for name in chosen():
        del session[key(name)]


def restore(values: Mapping[str, Any]) -> None:
    for name, restored in values.items():
        session[key(name)] = restored
        session["defaults"][name] = ...  # not known until the option's widget is drawn


def select(label: str, among: Collection[str], name: str, default: str | None = None, **more: Any) -> str:
    """`more` goes to Streamlit. `widget=st.radio`, for one, draws the choice in another way."""
    value(name, default or next(iter(among)), lambda now: isinstance(now, str) and now in among)
    return more.pop("widget", st.selectbox)(label, among, key=key(name), **KEPT, **more)


def toggle(label: str, name: str, default: bool = False, **more: Any) -> bool:
    value(name, default, lambda now: isinstance(now, bool))
    return more.pop("widget", st.toggle)(label, key=key(name), **KEPT, **more)


def number(label: str, name: str, low: float, high: float, default: float, **more: Any) -> Any:
    value(name, default, lambda now: type(now) is type(default) and low <= now <= high)
    return more.pop("widget", st.number_input)(label, low, high, key=key(name), **KEPT, **more)


def text(label: str, name: str, default: str = "", **more: Any) -> str:
    value(name, default, lambda now: isinstance(now, str))
    return more.pop("widget", st.text_input)(label, key=key(name), **KEPT, **more)
