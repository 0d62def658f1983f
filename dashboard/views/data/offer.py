"""Offer the normalisation that suits the data, until it is taken, declined, or another is chosen."""

import streamlit as st

from dashboard.compute import loading
from dashboard.views import doubts
from dashboard.views.data import cleaning
from dashboard.views.text import literal
from dashboard.visitor import state
from dashboard.visitor.source import Loaded, Source
from psvd.data.advice import Offer

FOR_COUNTS = ("vst", "total")


def draw(loaded: Loaded, key: str) -> Source | None:
    """Draw the Data page's offer. Return the changed source, or None if nothing changed."""
    if not (offer := _open_offer(loaded)):
        return None
    with st.container(border=True):
        st.markdown(offer.why)
        with st.container(horizontal=True, vertical_alignment="center"):
            taken = _buttons(offer, key)
    return cleaning.changed(loaded, **offer.cleaning) if taken else None


def beside_result() -> None:
    """A PCA of raw counts is seldom of use, so that one offer is also made beside the result."""
    loaded = loading.loaded()
    offer = _open_offer(loaded) if loaded and not doubts.open_doubts(loaded) else None
    if not loaded or not offer or offer.cleaning.get("normalise") not in FOR_COUNTS:
        return
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown("These look like raw counts, so the largest few decide the PCA.", help=offer.why)
        taken = _buttons(offer, loaded.source.key)
    if taken and loading.adopt(cleaning.changed(loaded, **offer.cleaning), loaded):
        st.rerun()
    if taken and (refused := state.desk().draft):
        st.error(literal(refused[1]))


def _open_offer(loaded: Loaded) -> Offer | None:
    if isinstance(loaded.source.origin, str) or cleaning.NORMALISING & loaded.source.cleaning.keys():
        return None
    declined = state.session["remembered"].get("declined offer")
    return loaded.offer if loaded.offer and loaded.offer.title != declined else None


def _buttons(offer: Offer, key: str) -> bool:
    """Say whether the offer was taken."""

    def decline() -> None:
        state.session["remembered"]["declined offer"] = offer.title

    taken = st.button(offer.title, type="primary", key=f"take_offer_{key}")
    st.button("No thanks", type="tertiary", key=f"decline_{key}", on_click=decline)
    return taken
