"""The notice for views that explain Algorithm 1 alone."""

import streamlit as st

from dashboard.visitor import state


def is_krylov(what: str) -> bool:
    """If the Krylov method is chosen, say that `what` does not apply, and offer the way back."""
    if state.session["method"] == "power":
        return False
    st.info(f"{what} belongs to the paper's method. The Krylov method has no η or q to tune.")
    offer_the_way_back()
    return True


def offer_the_way_back() -> None:
    st.button("Switch to the paper's method", on_click=state.change, kwargs={"method": "power"})
