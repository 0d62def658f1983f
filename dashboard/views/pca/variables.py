"""The variables: the correlation circle, the components as curves or pictures, and their tables."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.components import export
from dashboard.components.charts import chart
from dashboard.compute.study import Solution
from dashboard.views.download_buttons import csv_button
from dashboard.views.pca import axes, picking, scatter
from dashboard.views.pca.axes import Components
from dashboard.visitor import state
from dashboard.visitor.declared import Choice, Number
from psvd import PCAResult
from psvd.plot import arguments, panels
from psvd.plot.figures import variables
from psvd.plot.look import recoloured

MOST_ARROWS = 30
MOST_CURVES = 6
MOST_COLUMNS = 20
MOST_EXPLAINED = 8  # components that get a sentence under the circle
MOST_CANDIDATES = 2000  # for supplementary variables
# Each way to show the variables: its label, and the name of its chart.
WAYS = {
    "pictures": ("Pictures", "components"),
    "curves": ("Curves", "curves"),
    "circle": ("Correlation circle", "circle"),
    **{name: (label, "bars") for name, (label, _) in variables.MEASURES.items()},
}
ARROWS = Number("most_arrows", "Most arrows", panels.DEFAULT_ARROWS, 1, MOST_ARROWS)


class Setup:
    """The options of this view. They can be read without being drawn."""

    def __init__(self, components: Components) -> None:
        self.components = components
        study = components.solution.study
        self.ways = {WAYS[way][0]: way for way in panels.ways_to_show_variables(study.data)}
        self.show = Choice("variables", "Show", self.ways)
        self.way = self.ways[self.show.value]
        self.chart = WAYS[self.way][1]
        most = min(MOST_CURVES, components.count)
        self.curves = Number("curves", "Components drawn", min(panels.DEFAULT_CURVES, most), 1, most)

    def arguments(self) -> dict[str, Any]:
        """Return the arguments of psvd.plot.variables."""
        if self.way == "pictures":
            return {"show": self.way}
        if self.way == "circle":
            return {"show": self.way, "most": ARROWS.value} | self.components.on_axes(2)
        if self.way == "curves":
            numbers = tuple(range(1, self.curves.value + 1))
        else:
            numbers = (self.components.number("bar_component", 1),)
        return {"show": self.way, "components": numbers, "mirror": self.components.mirrored(numbers)}

    def draw(self) -> None:
        solution = self.components.solution
        self.show.draw(widget=st.radio)
        if self.way == "circle":
            self.components.draw_axes()
            _choose_supplementary(solution)
        elif self.way in variables.MEASURES:
            self.components.select("bar_component", "Component", 1)
        elif self.way == "curves" and self.components.count > 1:
            self.curves.draw()
        with st.expander("More options"):
            if self.way == "circle":
                ARROWS.draw()
            self.components.draw_rotation()


def show(solution: Solution) -> None:
    components = Components(solution)
    setup = Setup(components)
    picture, controls = st.columns([3.6, 1])
    with controls:
        axes.offer_centring(solution)
        setup.draw()
    with picture:
        chosen = setup.arguments()
        components.judge(chosen.get("components", range(1, min(components.count, panels.MOST_PICTURES) + 1)))
        figure = recoloured(panels.loadings(components.pca, **chosen), export.colours())
        if setup.way in variables.MEASURES:
            bars = min(len(solution.study.data.columns), variables.MOST_BARS)
            chart(setup.chart, figure, f"{1.1 * bars + 6}rem")
            scatter.explain(components, chosen["components"])
            _list(components, setup.way, chosen["components"][0])
            return
        chart(setup.chart, figure, scatter.HEIGHT)
        first = range(1, min(components.count, MOST_EXPLAINED) + 1)
        scatter.explain(components, (*chosen.get("components", ()), *first))
        if setup.way == "circle" and solution.study.data.supplementary:
            st.caption("The supplementary variables' correlations with the components:")
            st.dataframe(_supplementary_table(components).round(5))


def _signed(components: Components, values: np.ndarray, names: list[str]) -> pd.DataFrame:
    """Give a table the signs that the figures have."""
    numbers = tuple(range(1, components.count + 1))
    signs = np.where(np.isin(numbers, components.mirrored(numbers)), -1, 1)
    return _named(components.pca, values * signs, names)


def _named(pca: PCAResult, values: np.ndarray, names: list[str]) -> pd.DataFrame:
    return pd.DataFrame(values, pd.Index(names, name="variable"), pca.component_names)


def _supplementary_table(components: Components) -> pd.DataFrame:
    extra = arguments.data_of(components.pca).supplementary
    table = _signed(components, components.pca.supplementary_correlations(), extra.columns if extra else [])
    return table.iloc[:, :MOST_COLUMNS]


def _list(components: Components, measure: str, number: int) -> None:
    values, names = variables.measure(components.pca, measure), arguments.data_of(components.pca).columns
    table = (
        _signed(components, values, names) if measure == "loadings" else _named(components.pca, values, names)
    )
    st.dataframe(table.iloc[:, sorted({*range(min(MOST_COLUMNS, components.count)), number - 1})])
    csv_button("The whole table (CSV)", lambda: table, "variables")


def _choose_supplementary(solution: Solution) -> None:
    """This choice changes the fit, so it is kept in the data's recipe and not among the view's options."""
    loaded = solution.study.loaded
    if loaded.data.image_shape or loaded.data.channels:
        return
    now = list(loaded.source.cleaning.get("supplementary", []))

    def apply() -> None:
        picking.refit(loaded.source.with_cleaning(supplementary=state.session["supplementary"]), loaded)

    state.session["supplementary"] = now
    st.multiselect(
        "Supplementary variables",
        list(dict.fromkeys([*loaded.table.columns[:MOST_CANDIDATES], *now])),
        key="supplementary",
        placeholder="none",
        help="They are left out of the fit, and drawn on the circle by their correlations.",
        on_change=apply,
    )
