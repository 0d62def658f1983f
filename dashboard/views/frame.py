"""What the PCA and Reconstruct pages have in common: the verdict, a row of views, and the downloads."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.compute.study import Solution, Study
from dashboard.views import downloads, drag, widgets
from dashboard.views.verdict import Verdict

View = Callable[[Solution], None]


@dataclass(frozen=True)
class Followed:
    """A view whose pictures follow the sidebar's sliders. `sketchers` says how to draw a draft on each."""

    draw: View
    sketchers: Callable[[Study], drag.Sketchers]

    def __call__(self, solution: Solution) -> None:
        self.draw(solution)


def toolbar(labels: dict[str, str]) -> tuple[str, DeltaGenerator]:
    """Return the chosen view, and the row, whose right end is free for buttons."""
    with (row := st.container(horizontal=True, vertical_alignment="center")):
        chosen = widgets.choose_view(labels)
        st.space("stretch")
    return chosen, row


def show(study: Study, views: Mapping[str, tuple[str, View]]) -> None:
    verdict = Verdict(study, about_picture=True)
    chosen, row = toolbar({name: label for name, (label, _) in views.items()})
    view = views[chosen][1]
    sketchers = view.sketchers(study) if verdict.hand.dragged and isinstance(view, Followed) else {}
    solution = verdict.solve(sketchers=sketchers)
    with row:
        downloads.menu(solution)
    with st.container(key=f"view_{chosen}_body"):
        view(solution)
    verdict.conclude()
