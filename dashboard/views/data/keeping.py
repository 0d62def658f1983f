"""Save the analysis, go back to earlier data, or have the server forget it."""

from pathlib import PurePath
from urllib.parse import parse_qsl

import streamlit as st

from dashboard.compute import loading
from dashboard.views import arrival
from dashboard.views.text import literal
from dashboard.visitor import saving, state
from dashboard.visitor.hosting import HOSTING
from dashboard.visitor.shelf import KEPT_HOURS, Desk
from dashboard.visitor.source import Loaded
from psvd.wording import quoted


def save_button(loaded: Loaded) -> None:
    saved = saving.snapshot(loaded.source)
    st.download_button(
        "Save the analysis",
        saved.to_bytes,
        f"{PurePath(loaded.data.name).stem or 'analysis'}.psvd",
        "application/octet-stream",
        help="One file with the data, the recipe and the view. Upload it here, or run `psvd FILE`, to go on.",
        on_click="ignore",
        icon=":material/save:",
        key="download_analysis",
    )


def buttons() -> None:
    if loaded := state.session["own"].get(state.session["data"]):
        save_button(loaded)
    desks = HOSTING.shelf.desks_of(state.desk().browser)
    if desks and not state.desk().own:
        name = state.title_of(next(iter(desks[0].own.values())))
        label = f"Reopen {literal(quoted(name))}"
        st.button(label, icon=":material/history:", key="reopen", on_click=_reopen, args=(desks[0],))
    if desks:
        hint = (
            f"The server keeps your data in its memory for {KEPT_HOURS} hours, for this browser only, so "
            "that a reload loses nothing. This drops it now, in all your tabs."
        )
        st.button("Forget my data", icon=":material/delete:", help=hint, on_click=loading.forget)


def _reopen(desk: Desk) -> None:
    query = dict(parse_qsl(desk.last_link))
    query.pop("view", None)  # it belongs to the page that the link was made on
    arrival.follow({"data": "upload"} | query | {"kept": desk.name})
