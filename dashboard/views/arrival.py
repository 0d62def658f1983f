"""Set up a visitor who has just opened the dashboard: from their link, or with the command line's file."""

import os
from collections.abc import Mapping
from pathlib import Path

import streamlit as st

from dashboard.compute import loading
from dashboard.visitor import link, options, state
from dashboard.visitor.hosting import HOSTING
from dashboard.visitor.source import Files
from psvd.data.locations import OPEN_FILE


def welcome() -> None:
    state.start()
    query = st.query_params.to_dict()
    follow(query)
    needs_file = state.session["changes"]["data"] == link.UPLOAD and not state.desk().own
    if OPEN_FILE in os.environ and needs_file:
        _open_command_line_file(Path(os.environ[OPEN_FILE]))
        if query:  # a link says more exactly where its visitor wants to be than a saved analysis does
            state.session.pop("next_page", None)
    state.session["welcomed"] = True


def follow(query: Mapping[str, str]) -> None:
    """Take on the view that a link describes, and this browser's own data if the link names it."""
    fields, mangled = link.decode(query)
    options.restore(link.decode_options(query))
    if mangled:
        state.notify(
            f"Part of this link made no sense ({', '.join(mangled)}), so the defaults stand in for it."
        )
    kept = fields.pop("kept", None)
    for desk in HOSTING.shelf.desks_of(state.desk().browser):
        if desk.name == kept:
            state.sit_at(desk)
    name = fields.pop("data", link.UPLOAD if OPEN_FILE in os.environ else "iris")
    if fields.pop("edited", False) and link.EDITED in state.desk().own:
        name = link.EDITED
    state.session["linked_r"] = fields.get("r")
    if name in state.BUILT_IN:
        state.apply(data=name, **link.omitted(name))
    else:
        state.change(data=name)
        if name not in state.desk().own:
            state.session["awaited"] = fields | {"data": name} if query else {}  # they wait for the file
    state.apply(**fields)


@st.cache_resource(show_spinner=False)
def _command_line_files(path: Path) -> Files:
    return Files([(path.name, path.read_bytes())])


def _open_command_line_file(path: Path) -> None:
    """The path comes from whoever started the server, and never from a visitor."""
    try:
        loading.bring(_command_line_files(path))
    except OSError as error:
        state.notify(
            f"The file given on the command line cannot be opened ({error.strerror}); upload it instead."
        )
