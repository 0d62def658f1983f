"""Outliers, how labels go with the components, and rows that the fit has not seen."""

import numpy as np
import streamlit as st

from dashboard.components.charts import chart
from dashboard.compute.study import Solution
from dashboard.views import downloads, panels
from dashboard.views.pca import axes, scatter
from dashboard.views.text import literal
from dashboard.visitor.source import read_alike
from psvd import Dataset, Model
from psvd.analysis import statistics, tables
from psvd.checks import Array
from psvd.plot.figures import heatmaps, scores
from psvd.wording import counted

LABEL_COMPONENTS, MOST_LABELS = 12, 20


def outliers(solution: Solution) -> None:
    study = solution.study
    found = solution.once("outliers", lambda: statistics.outliers(study.matrix, solution.pca))
    if scatter.pick_from("outliers", scores.outliers(study.data, found), solution):
        return
    excess = found.excess
    flagged = np.argsort(-excess)[: np.count_nonzero(excess > 1)]
    whole = "" if found.q.any() else " The components hold the whole of every row, so Q is zero."
    st.markdown(
        f"**{counted(len(flagged), 'row')} beyond a "
        f"limit**{', the furthest first' if len(flagged) > 1 else ''}.{whole}"
    )
    if len(flagged):
        scatter.list_rows(solution, flagged, {"T²": found.t2[flagged], "Q": found.q[flagged]})


def labels(solution: Solution) -> None:
    known = list(solution.study.data.labels.items())[:MOST_LABELS]
    if not known:
        st.info("This data has no labels. On the Data page, any column of a file can be made one.")
        return
    leading = solution.pca.scores[:, :LABEL_COMPONENTS]
    strength = {
        f"{name} ({len(set(label) - {''})} levels)": statistics.label_strength(leading, label)
        for name, label in known
    }
    figure = heatmaps.label_strength(strength, axes.names(solution)[:LABEL_COMPONENTS])
    chart("labels", figure, f"{8 + 3 * len(known)}rem")


def new_rows(solution: Solution) -> None:
    data = solution.study.data
    picture, controls = st.columns([2.8, 1])
    with controls:
        hint = "Its columns are matched by name, and prepared with the fit's own means and scales."
        file = st.file_uploader("A second file, to place on these axes", key="new_rows", help=hint)
        chosen, placed = axes.choose(solution), None
        try:
            placed = file and _place(solution, file.name, file.getvalue())
        except ValueError as error:
            st.error(literal(error))
        if placed:
            new, values = placed
            incomplete = int(np.isnan(values[:, 0]).sum())
            st.caption(
                f"{counted(len(values) - incomplete, 'row')} placed."
                + (f" Left out for missing values: {incomplete:,}." if incomplete else "")
            )
            downloads.csv_button(
                "Their scores (CSV)", lambda: tables.by_row(new, values, axes.names(solution)), "new_scores"
            )
    with picture:
        shown = (placed[1], panels.row_names(placed[0], np.arange(len(placed[1])))) if placed else None
        options = scores.Options(chosen, scores.first_label(data), most=scatter.MOST_POINTS, new_rows=shown)
        chart("new-rows", scores.scatter(data, solution.pca, options))


def _place(solution: Solution, name: str, content: bytes) -> tuple[Dataset, Array]:
    source, data = solution.study.loaded.source, solution.study.data
    new = read_alike(name, content, source, data.columns)
    return new, Model.of(solution.pca, data, log1p=bool(source.cleaning.get("log1p"))).transform(new)
