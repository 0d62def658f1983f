"""Go back to earlier data, or have the server forget it."""

from urllib.parse import parse_qsl

import streamlit as st

from dashboard.compute import loading
from dashboard.views import arrival
from dashboard.views.text import literal
from dashboard.visitor import state
from dashboard.visitor.hosting import HOSTING
from dashboard.visitor.shelf import KEPT_HOURS, Desk
from psvd.wording import quoted


def buttons() -> None:
    desks = HOSTING.shelf.desks_of(state.desk().browser)
    if desks and not state.desk().own:
        name = next(iter(desks[0].own.values())).data.name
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
