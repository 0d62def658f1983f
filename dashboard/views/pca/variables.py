"""The variables: the correlation circle or the components as pictures, and their tables."""

import streamlit as st

from dashboard.components.charts import chart
from dashboard.compute.study import Solution
from dashboard.views import downloads, widgets
from dashboard.views.pca import axes
from dashboard.visitor import state
from psvd.analysis import tables
from psvd.plot.figures import pictures, variables
from psvd.plot.figures.style import message

MOST_PICTURES, MOST_BARS, MOST_COLUMNS = 32, 20, 20


def weights(solution: Solution, shape: tuple[int, int], title: str) -> None:
    """Show the components of image data as pictures."""
    tiles = pictures.signed(solution.pca.components[:MOST_PICTURES], shape)
    note = f"The first {len(tiles)} of {solution.settings.r}. Orange is positive and blue negative."
    chart("components", pictures.gallery(title, tiles, axes.names(solution)[: len(tiles)], note))


def show(solution: Solution) -> None:
    data, pca = solution.study.data, solution.pca
    measures = {
        "Loadings": (lambda: pca.components.T, "loading"),
        "Contributions": (lambda: pca.contributions, "contribution (%); all the variables sum to 100"),
        "cos²": (lambda: pca.cos2, "cos²: the share of the variable that the component shows"),
    }
    picture, controls = st.columns([3.6, 1])
    with controls:
        axes.offer_centring(solution)
        options = [*(["Pictures"] if data.image_shape else []), "Correlation circle", *measures]
        shown = st.radio("Show", options, key=f"variables_{len(options)}", **state.KEPT)
        if shown == "Correlation circle":
            chosen = axes.choose(solution)
            most = (
                st.slider("Most arrows", 1, 30, 10, key="most_arrows", **state.KEPT)
                if len(data.columns) > 5
                else 5
            )
        elif shown in measures:
            component = widgets.remembered_choice("Component", axes.names(solution), "bar_component")
    with picture:
        if shown == "Pictures" and data.image_shape:
            weights(solution, data.image_shape, "The components as pictures")
        elif shown not in measures:
            too_few = message("Correlation circle", "The circle needs two components: raise r.")
            chart("circle", variables.circle(data, pca, chosen, most) if len(chosen.index) == 2 else too_few)
        else:
            values, unit = measures[shown]
            table = tables.by_variable(data, pca, values())
            figure = variables.bars(
                f"{shown} on {component}", data.columns, table[component].to_numpy(), unit, MOST_BARS
            )
            chart("bars", figure, f"{min(len(table), MOST_BARS) * 1.1 + 6}rem")
            st.dataframe(
                table[[name for j, name in enumerate(table) if j < MOST_COLUMNS or name == component]]
            )
            downloads.csv_button("The whole table (CSV)", lambda: table, "variables")
