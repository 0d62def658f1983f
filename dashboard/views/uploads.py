"""Upload boxes that give their files up at once. Streamlit would hold each file until the tab closes."""

import logging
from collections.abc import Sequence
from typing import Any

import streamlit as st

from dashboard.views.text import literal
from dashboard.visitor import state
from dashboard.visitor.hosting import HOSTING
from psvd.io import limits

MEBIBYTE = 2**20  # the unit of Streamlit's limit

File = tuple[str, bytes]


def take(
    label: str, key: str, multiple: bool = False, largest: float = limits.UPLOAD_BYTES, **more: Any
) -> list[File]:
    """Draw an upload box. Return the files in the one run in which they arrive, and empty the box."""
    taken = state.session.get(f"uploads_{key}", 0)
    most = max(1, int(min(largest, HOSTING.shelf.visitor_bytes) / MEBIBYTE))

    def box(number: int) -> Any:  # only a new key empties a box
        return st.file_uploader(
            label, accept_multiple_files=multiple, key=f"{key}_{number}", max_upload_size=most, **more
        )

    with (place := st.empty()):
        given = box(taken)
    uploaded = list(given or ()) if multiple else list(filter(None, [given]))
    refusal = HOSTING.shelf.arrived(state.desk().browser) if uploaded else None
    files = [(file.name, file.getvalue()) for file in uploaded]
    if uploaded:
        state.session[f"uploads_{key}"] = taken + 1
        _free(uploaded)
        with place:
            box(taken + 1)
    if refusal:  # the gate left an empty file in place of at least one, and the rest are not the whole
        st.error(literal(refusal))
        return []
    return files


def keep(label: str, key: str, **more: Any) -> File | None:
    """Like `take`, for a file that a view goes on needing. It is kept with the visitor's data."""
    desk = state.desk()
    for file in take(label, key, **more):
        try:
            HOSTING.shelf.put(desk, side_files=desk.side_files | {key: file})
        except ValueError as refusal:
            st.error(literal(refusal))
    if key not in desk.side_files:
        return None
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(literal(desk.side_files[key][0]))
        if st.button("Remove", key=f"remove_{key}", type="tertiary"):
            del desk.side_files[key]
            st.rerun()
    return desk.side_files.get(key)


def _free(uploaded: Sequence[Any]) -> None:
    """Streamlit has no public call for this. If its internals move, the files wait for the tab to close."""
    try:
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        context: Any = get_script_run_ctx()
        for file in uploaded:
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)
    except (ImportError, AttributeError, TypeError):
        logging.getLogger("psvd").warning("This version of Streamlit keeps uploads until their tab closes.")
