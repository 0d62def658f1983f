"""The rows: one large scatter, and whatever is picked in it."""

import numpy as np
import streamlit as st

from dashboard.components.charts import chart, selectable_chart
from dashboard.compute.study import Solution
from dashboard.views import downloads, panels, widgets
from dashboard.views.pca import axes
from dashboard.visitor import state
from psvd import Dataset
from psvd.analysis import approximation, tables
from psvd.matrix import to_dense
from psvd.plot.figures import pictures, scores
from psvd.plot.figures.style import Figure
from psvd.wording import counted

MOST_POINTS = 200_000
MOST_VARIABLES = 2000  # offered as colours
MOST_FOUND, MOST_IMAGES, MOST_LISTED = 500, 16, 2000
ELLIPSES = {"None": None, "Around the points": "points", "Around the means": "mean"}


def show(solution: Solution) -> None:
    data = solution.study.data
    picture, controls = st.columns([3.6, 1])
    with controls:
        axes.offer_centring(solution)
        solid = st.toggle(
            "3D", key="solid", disabled=solution.settings.r < 3, help="Needs r of 3 or more.", **state.KEPT
        )
        chosen = axes.choose(solution, 3 if solid else 2)
        flat = len(chosen.index) == 2
        colouring = _colouring(data)
        ellipses = ELLIPSES[
            st.selectbox("Ellipses", ELLIPSES, key="ellipses", disabled=not flat, **state.KEPT)
        ]
        arrows = 8 if st.toggle("Biplot arrows", key="arrows", disabled=not flat, **state.KEPT) else 0
        nameable = data.row_names is not None and len(data.row_names) <= scores.NAMED_POINTS
        names = nameable and st.toggle("Row names", key="names", **state.KEPT)
        options = scores.Options(chosen, colouring, ellipses, arrows, names, _search(data), MOST_POINTS)
    with picture:
        figure = scores.scatter(data, solution.pca, options)
        if not pick_from("rows", figure, solution) and len(options.found):
            list_rows(solution, options.found)


def pick_from(name: str, figure: Figure, solution: Solution) -> bool:
    """Draw a scatter of rows, and list those that a lasso or a click picks. Say whether there are any."""
    scope, m = solution.study.loaded.source.key, solution.study.matrix.shape[0]
    figure["layout"] |= {
        "selectionrevision": scope,
        **({} if "scene" in figure["layout"] else {"dragmode": "lasso"}),
    }
    picked = np.array([row for row in selectable_chart(name, figure, scope) if 0 <= row < m], dtype=int)
    if len(picked):
        st.markdown(f"**{counted(len(picked), 'row')} picked.** Double-click the plot to let go.")
        list_rows(solution, picked)
    return bool(len(picked))


def list_rows(solution: Solution, rows: np.ndarray, extra: dict[str, np.ndarray] | None = None) -> None:
    data, r = solution.study.data, solution.settings.r
    if data.image_shape:
        shown = rows[:MOST_IMAGES]
        originals, copies = panels.dense_rows(data, shown), approximation.rebuild(solution.pca, r, shown)
        limits = panels.grey_range(data, originals)
        tiles = [
            (label, pictures.grey(values, data.image_shape, *limits))
            for label, values in (("original", originals), (f"r = {r}", copies))
        ]
        note = f"The first {len(shown)} of {len(rows):,}." if len(shown) < len(rows) else ""
        chart(
            "picked-images",
            pictures.grid("Those images", tiles, note, panels.row_names(data, shown)),
            "14rem",
        )
    table = tables.by_row(data, solution.pca.scores[rows, :5], axes.names(solution)[:5], rows).assign(
        **extra or {}
    )
    st.dataframe(table.head(MOST_LISTED))
    more = f" (all {len(rows):,}; the table shows {MOST_LISTED:,})" if len(rows) > MOST_LISTED else ""
    downloads.csv_button(f"These rows as CSV{more}", lambda: table, "rows")


def _colouring(data: Dataset) -> scores.Colouring | None:
    labels = {f"{name} (label)": name for name in data.labels}
    variables = {name: j for j, name in enumerate(data.columns[:MOST_VARIABLES])}
    first = scores.first_label(data)
    options = list(dict.fromkeys(["Nothing", *labels, *variables]))
    choice = widgets.remembered_choice(
        "Colour by", options, f"colour_{data.name}", f"{first.name} (label)" if first else "Nothing"
    )
    if choice in labels:
        return scores.Colouring(labels[choice], data.labels[labels[choice]])
    if choice in variables:
        column = data.X[:, [variables[choice]]]
        return scores.Colouring(choice, np.ravel(to_dense(column)))
    return None


def _search(data: Dataset) -> np.ndarray:
    query = st.text_input(
        "Find a row", key="find", placeholder="its name" if data.row_names else "its number", **state.KEPT
    )
    if not (query := query.strip().casefold()):
        return np.empty(0, dtype=int)
    if data.row_names:
        found = [i for i, name in enumerate(data.row_names) if query in name.casefold()]
    else:
        found = [int(query) - 1] if query.isdecimal() and 1 <= int(query[:12]) <= data.X.shape[0] else []
    st.caption(
        f"{counted(len(found), 'row')} found"
        + (f"; the first {MOST_FOUND} are ringed." if len(found) > MOST_FOUND else ".")
    )
    return np.array(found[:MOST_FOUND], dtype=int)
