"""Bring data, see what was understood, and correct it."""

from dataclasses import replace
from html import escape

import streamlit as st

from dashboard.compute import loading
from dashboard.views import doubts
from dashboard.views.data import cleaning, intake, labels, offer, preview, reading, shaping
from dashboard.views.text import literal
from dashboard.visitor import state
from dashboard.visitor.source import Loaded, Source
from psvd.wording import counted


def describe(loaded: Loaded) -> None:
    data, (m, n) = loaded.data, loaded.data.X.shape
    labels = f", {counted(len(data.labels), 'label')}" if data.labels else ""
    st.html(
        f"<big><b>{escape(state.title_of(loaded))}</b></big> &ensp; "
        f"{counted(m, 'row')} × {counted(n, 'variable')}{labels}"
    )
    with st.container(key="notes"):
        if data.notes:
            st.markdown("\n".join(f"- {literal(note)}" for note in data.notes))


def corrections(loaded: Loaded, key: str) -> list[Source | None]:
    source, data = loaded.source, loaded.parsed
    # One question at a time: what suits the numbers can wait until it is clear which numbers they are.
    changes = [] if doubts.open_doubts(loaded) else [offer.draw(loaded, key)]
    if data.reading:
        with (
            st.expander("How it was read", expanded=True),
            st.container(horizontal=True, vertical_alignment="bottom"),
        ):
            is_pictures = data.channels or (data.image_shape and data.reading.format == "pictures")
            changes.append(
                reading.picture_options(source, data, key)
                if is_pictures
                else reading.text_options(source, data.reading, key)
            )
    if data.reading and data.reading.roles:
        with st.expander("What each column is"):
            changes.append(reading.roles(source, data.reading, key))
        if data.reading.format != "pictures":
            changes.append(shaping.draw(source, data, key))
    if not data.channels:
        changes.append(labels.draw(loaded, key))
        with st.expander("Cleaning", expanded=True):
            changes.append(cleaning.options(loaded, key))
    if source.edits and st.button("Undo my edits"):
        changes.append(replace(source, edits={}))
    return changes


def draw() -> None:
    """Draw the page. Data in a global of this script would stay in memory until a full collection."""
    intake.draw()
    if loaded := loading.loaded():
        # The widgets start afresh after every change, taken or refused, so they always show what is in force.
        key = f"{loaded.source.key}_{state.session.get('corrections', 0)}"
        table, controls = st.columns([2, 1.05], gap="medium")
        with table:
            describe(loaded)
            changes = [preview.show(loaded, key)]
        with controls:
            changes += corrections(loaded, key)
        if changed := next(filter(None, changes), None):
            with st.spinner("Working…"):
                loading.adopt(changed, loaded)
            state.session["corrections"] = state.session.get("corrections", 0) + 1
            st.rerun()


draw()
