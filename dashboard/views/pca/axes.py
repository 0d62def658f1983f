"""The choice of components, which the scatter, the circle and the new rows all follow."""

import streamlit as st

from dashboard.compute.study import Solution
from dashboard.views import widgets
from dashboard.visitor import state
from psvd.analysis.tables import component_names
from psvd.plot.figures.variables import Axes


def names(solution: Solution) -> list[str]:
    return component_names(solution.settings.r, solution.pca.mean is not None)


def choose(solution: Solution, dimensions: int = 2) -> Axes:
    labels, index, mirrored = names(solution), [], []
    for position, direction in enumerate(("Across", "Up", "Depth")[: min(dimensions, len(labels))]):
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            j = labels.index(
                widgets.remembered_choice(direction, labels, f"axis_{position}", labels[position])
            )
            if st.checkbox("Mirror", key=f"mirror_{position}", **state.KEPT):
                mirrored.append(j)
        index.append(j)
    return Axes(tuple(index), tuple(mirrored))


def offer_centring(solution: Solution) -> None:
    if solution.pca.mean is None:
        hint = "Raw data gives a projection, whose first axis mostly points at the mean."
        st.button(
            "Centre it, for a PCA",
            type="primary",
            help=hint,
            on_click=state.change,
            kwargs={"prep": "centred"},
        )
