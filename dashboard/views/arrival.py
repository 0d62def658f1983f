"""Set up a visitor who has just opened the dashboard: from their link, or with the command line's file."""

import os
from pathlib import Path

import streamlit as st

from dashboard.compute import loading
from dashboard.visitor import link, options, state
from dashboard.visitor.source import Files
from psvd.data.locations import OPEN_FILE


def welcome() -> None:
    query = st.query_params.to_dict()
    fields, mangled = link.decode(query)
    state.start()
    options.restore(link.decode_options(query))
    if mangled:
        state.notify(
            f"Part of this link made no sense ({', '.join(mangled)}), so the defaults stand in for it."
        )
    name = fields.get("data", link.UPLOAD if OPEN_FILE in os.environ else "iris")
    state.session["linked_r"] = fields.get("r")
    if name in state.BUILT_IN:
        state.apply(data=name, **link.omitted(name))
    else:
        state.change(data=name)
        state.session["awaited"] = fields  # a link to someone's own data keeps its settings for the file
        if OPEN_FILE in os.environ:
            _open_command_line_file()
    state.apply(**fields)


@st.cache_resource(show_spinner=False)
def _command_line_files(path: str) -> Files:
    return Files([(Path(path).name, Path(path).read_bytes())])


def _open_command_line_file() -> None:
    """The path comes from whoever started the server, and never from a visitor."""
    try:
        loading.adopt(loading.from_files(_command_line_files(os.environ[OPEN_FILE])))
    except OSError as error:
        state.notify(
            f"The file given on the command line cannot be opened ({error.strerror}); upload it instead."
        )
