"""How labels go with the components, and rows that the fit has not seen."""

import numpy as np
import streamlit as st

from dashboard.components import export
from dashboard.components.charts import chart
from dashboard.compute.study import Solution
from dashboard.views import uploads
from dashboard.views.download_buttons import csv_button
from dashboard.views.pca import scatter
from dashboard.views.pca.axes import Components
from dashboard.views.text import literal
from psvd import Dataset, Model
from psvd.analysis import statistics, tables
from psvd.analysis.varimax import RotatedPCA
from psvd.checks import Array
from psvd.plot import panels
from psvd.plot.figures import heatmaps
from psvd.plot.look import recoloured
from psvd.plot.public import MOST_ROWS
from psvd.wording import counted

LABEL_COMPONENTS = 12
MOST_LABELS = 20


def labels(solution: Solution) -> None:
    known = list(solution.study.data.labels.items())[:MOST_LABELS]
    if not known:
        st.info("This data has no labels. On the Data page, any column of a file can be made one.")
        return
    pca = Components(solution).pca
    leading = pca.scores[:, :LABEL_COMPONENTS]
    strength = {
        f"{name} ({counted(len(set(label) - {''}), 'level')})": statistics.label_strength(leading, label)
        for name, label in known
    }
    figure = heatmaps.label_strength(strength, pca.component_names[:LABEL_COMPONENTS])
    chart("labels", figure, f"{8 + 3 * len(known)}rem")


def new_rows(solution: Solution) -> None:
    components = Components(solution)
    picture, controls = st.columns([2.8, 1])
    shown = None
    with controls:
        hint = "Its columns are matched by name, and go through the same steps as the fitted rows."
        file = uploads.keep("A second file, to place on these axes", "new_rows", help=hint)
        components.draw_axes()
        try:
            if file:
                new, values = _place(components, *file)
                shown = (values, panels.row_names(new, np.arange(len(values))))
                _offer_scores(new, values, components.pca.component_names)
        except ValueError as error:
            st.error(literal(error))
    with picture:
        components.judge(components.on_axes(2)["components"])
        as_in_rows = scatter.Setup(components).arguments()
        look = {name: as_in_rows[name] for name in ("colour", "shape", "names", "equal_scales")}
        figure = panels.scatter(
            components.pca, **components.on_axes(2), **look, most=MOST_ROWS, new_rows=shown
        )
        chart("new-rows", recoloured(figure, export.colours()))


def _place(components: Components, name: str, content: bytes) -> tuple[Dataset, Array]:
    model = Model.of(components.solution.pca)
    new = model.read(content, name)
    scores = model.transform(new)
    return new, components.pca.rotate(scores) if isinstance(components.pca, RotatedPCA) else scores


def _offer_scores(new: Dataset, values: Array, names: list[str]) -> None:
    incomplete = int(np.isnan(values[:, 0]).sum())
    words = f"{counted(len(values) - incomplete, 'row')} placed."
    if incomplete:
        words += f" Left out for missing values: {incomplete:,}."
    st.caption(words)
    csv_button("Their scores (CSV)", lambda: tables.by_row(new, values, names), "new_scores")
