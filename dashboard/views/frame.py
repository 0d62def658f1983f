"""What the PCA and Reconstruct pages have in common: the verdict, a row of views, and the downloads."""

from collections.abc import Callable, Mapping

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.compute.study import Solution, Study
from dashboard.views import downloads, widgets
from dashboard.views.verdict import Verdict

View = Callable[[Solution], None]


def toolbar(labels: dict[str, str]) -> tuple[str, DeltaGenerator]:
    """Return the chosen view, and the row, whose right end is free for buttons."""
    with (row := st.container(horizontal=True, vertical_alignment="center")):
        chosen = widgets.choose_view(labels)
        st.space("stretch")
    return chosen, row


def show(study: Study, views: Mapping[str, tuple[str, View]]) -> None:
    verdict = Verdict()
    chosen, row = toolbar({name: label for name, (label, _) in views.items()})
    solution = verdict.solve(study)
    with row:
        downloads.menu(solution)
    with st.container(key=f"view_{chosen}_body"):
        views[chosen][1](solution)
