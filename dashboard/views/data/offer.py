"""Offer the normalisation that suits the data, until it is taken, declined, or another is chosen."""

import streamlit as st

from dashboard.views.data import cleaning
from dashboard.visitor import state
from dashboard.visitor.source import Loaded, Source


def draw(loaded: Loaded, key: str) -> Source | None:
    """Return the changed source, or None if nothing changed."""
    if isinstance(loaded.source.origin, str) or cleaning.NORMALISING & loaded.source.cleaning.keys():
        return None
    offer, remembered = loaded.offer, state.session["remembered"]
    if offer is None or remembered.get("declined offer") == offer.title:
        return None
    with st.container(border=True, key="offer"):
        st.markdown(offer.why)
        with st.container(horizontal=True, vertical_alignment="center"):
            taken = st.button(offer.title, type="primary", key=f"offer_{key}")
            st.button(
                "No thanks",
                type="tertiary",
                key=f"decline_{key}",
                on_click=lambda: remembered.update({"declined offer": offer.title}),
            )
    return cleaning.changed(loaded, **offer.cleaning) if taken else None
