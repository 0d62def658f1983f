"""Type, paste or resize a small matrix in the Factors view. It then becomes the data of every page."""

from contextlib import suppress

import numpy as np
import streamlit as st

from dashboard.components import lessons
from dashboard.compute.study import Study
from dashboard.views.text import literal
from dashboard.visitor import link, state
from psvd.data import typed
from psvd.matrix import to_dense

Cells = list[list[str]]


def _as_text(cells: Cells, between_rows: str = "; ") -> str:
    return between_rows.join(" ".join(row) for row in cells)


def _submit(text: str, key: str) -> bool:
    """Make the text the data, or keep it as a draft of the data with that key. Say whether it was taken."""
    try:
        typed.parse(text)
    except ValueError as refusal:
        state.session["typing_draft"] = (key, text, str(refusal))
        return False
    state.session.pop("typing_draft", None)
    state.change(data=link.TYPED, matrix=_as_text(typed.entries(text)))
    return True


def _cells_of(study: Study) -> Cells | None:
    """Return the data's entries as text, if there are few enough. Typed fractions stay fractions."""
    if state.session["data"] == link.TYPED:
        return typed.entries(state.session["matrix"])
    m, n = study.data.X.shape
    if m > typed.MOST_ROWS or n > typed.MOST_COLUMNS:
        return None
    return [[f"{value:.12g}" for value in row] for row in to_dense(study.data.X).astype(float)]


class Editor:
    """Make it before anything is drawn: if a cell of X was edited, it starts the page again."""

    def __init__(self, study: Study) -> None:
        self.key = study.loaded.source.key
        if (text := lessons.newly_typed()) is not None and _submit(text, self.key):
            st.rerun()
        key, draft, refusal = state.session.get("typing_draft", (None, "", ""))
        self.draft: str = draft if key == self.key else ""
        self.refusal: str = refusal if key == self.key else ""
        self.entries = _cells_of(study)
        self.is_as_typed = not any(study.preparation.values())

    @property
    def cells(self) -> Cells | None:
        """The text for the cells of X, or None if X is not the data itself. A mistake stays, to be mended."""
        if self.entries is None or not self.is_as_typed:
            return None
        with suppress(ValueError):
            drafted = typed.entries(self.draft)
            if list(map(len, drafted)) == list(map(len, self.entries)):
                return drafted
        return self.entries

    def draw_controls(self) -> None:
        state.session["typing_text"] = self.draft or _as_text(self.entries or [], "\n")
        with st.popover("Type a matrix", icon=":material/edit:"), st.form("typing", border=False):
            st.text_area(
                "One row on each line",
                key="typing_text",
                height=180,
                placeholder="1 1/2\n0 2",
                help="Fractions are fine. So is a matrix from a spreadsheet, NumPy, MATLAB or LaTeX.",
            )
            st.form_submit_button(
                "Decompose it",
                type="primary",
                on_click=self._submit_form,
            )
        if self.entries is not None:
            m, n = np.shape(self.entries)
            self._size_box("Rows", m, typed.MOST_ROWS)
            self._size_box("Columns", n, typed.MOST_COLUMNS)

    def draw_refusal(self) -> None:
        with st.container(key="typing_refusal"):  # always there, so that the cells beneath keep their focus
            if self.refusal:
                st.error(f"{literal(self.refusal)} The factors are still those of the matrix before.")

    def _submit_form(self) -> None:
        _submit(state.session["typing_text"], self.key)

    def _size_box(self, label: str, count: int, most: int) -> None:
        state.session[f"typing_{label}"] = count
        width = 150 if state.session["present"] else 120  # Streamlit drops the − and + from a narrower box
        st.number_input(label, 1, most, key=f"typing_{label}", on_change=self._resize, width=width)

    def _resize(self) -> None:
        """Cut rows and columns from the end, or add zeros there."""
        m, n = state.session["typing_Rows"], state.session["typing_Columns"]
        rows = [*(self.entries or []), *[[]] * m][:m]
        _submit(_as_text([[*row, *["0"] * n][:n] for row in rows]), self.key)
