"""The reader's doubts, beside the result on every page. Either answer can be undone."""

from typing import Any

import streamlit as st

from dashboard.compute import loading
from dashboard.views.data import reading
from dashboard.views.text import literal
from dashboard.visitor import state
from dashboard.visitor.source import Loaded
from psvd.data.doubts import Doubt
from psvd.wording import counted


def draw() -> None:
    """Ask the weightiest question that is still open, and fold the others away."""
    with st.container(key="doubts"):  # also when it is empty, so that the charts below keep their places
        loaded = state.session["own"].get(state.session["data"])
        if loaded is None:
            return
        doubts = open_doubts(loaded)
        if doubts:
            with st.container(key="doubt"):
                _ask(loaded, doubts[0], 0)
                if len(doubts) > 1:
                    with st.expander(counted(len(doubts) - 1, "more question")):
                        for place, doubt in enumerate(doubts[1:], 1):
                            _ask(loaded, doubt, place)
        _offer_undo(loaded)


def open_doubts(loaded: Loaded) -> list[Doubt]:
    dismissed = _remembered("dismissed doubts")
    return [doubt for doubt in loaded.parsed.doubts if doubt.text not in dismissed]


def _remembered(name: str) -> list[Any]:
    """Return a list that lasts with the data. A saved analysis may hold anything under its name."""
    remembered = state.session["remembered"]
    if not isinstance(remembered.get(name), list):
        remembered[name] = []
    return remembered[name]


def _ask(loaded: Loaded, doubt: Doubt, place: int) -> None:
    with st.container(key=f"question_{place}", horizontal=True, vertical_alignment="center"):
        st.markdown(literal(doubt.text), width="stretch")
        applied = st.button(
            "Yes, apply", key=f"apply_doubt_{place}", type="secondary" if place else "primary"
        )
        dismissed = st.button("No, dismiss", key=f"dismiss_doubt_{place}")
    if applied:
        _apply(loaded, doubt)
    elif dismissed:
        _remembered("dismissed doubts").append(doubt.text)
        _remembered("answers").append(["dismissed", loaded.source.key])
        st.rerun()


def _apply(loaded: Loaded, doubt: Doubt) -> None:
    with st.spinner("Reading again…"):
        worked = loading.adopt(reading.reshaped(loaded.source, doubt.remedy), loaded)
    if worked:
        _remembered("answers").append(["applied", state.session["own"][state.session["data"]].source.key])
        state.change(
            data=state.session["data"]
        )  # the scaling that suited the former matrix may not suit this
        st.rerun()
    if refused := state.desk().draft:
        st.error(f"{literal(refused[1])} Your data is as it was.")
        state.desk().draft = None


def _offer_undo(loaded: Loaded) -> None:
    """Offer to take back the last answer, for as long as nothing else has changed the data."""
    answers = _remembered("answers")
    was_applied = answers[-1:] == [["applied", loaded.source.key]] and loading.can_undo()
    if not was_applied and answers[-1:] != [["dismissed", loaded.source.key]]:
        return
    rows, variables = loaded.data.X.shape
    outcome = (
        f"Now {counted(rows, 'row')} × {counted(variables, 'variable')}." if was_applied else "Dismissed."
    )
    with st.container(key="answered", horizontal=True, vertical_alignment="center"):
        st.caption(outcome, width="content")
        undone = st.button("Undo", key="undo_answer", type="tertiary")
        st.button("Hide", key="hide_answer", type="tertiary", on_click=answers.clear)
    if undone:
        answers.pop()
        if was_applied:
            loading.undo()
            state.change(data=state.session["data"])
        else:
            del _remembered("dismissed doubts")[-1:]
        st.rerun()
