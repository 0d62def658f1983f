"""Rows that are picked in a chart: list them, leave them out of the fit, or put them back.

A row is known by its position in the data. Positions beyond the fitted rows stand for those left out.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.components.charts import FULL, chart, selectable_chart
from dashboard.compute import loading
from dashboard.compute.study import Solution
from dashboard.views.download_buttons import csv_button
from dashboard.views.text import literal
from dashboard.visitor import state
from dashboard.visitor.source import Loaded, Source
from psvd import PCAResult
from psvd.analysis import approximation, interpret, tables
from psvd.plot import arguments, panels
from psvd.plot.figures import pictures
from psvd.plot.figures.groups import count_left_out
from psvd.plot.figures.style import Figure
from psvd.wording import counted, listing

MOST_IMAGES = 16
MOST_LISTED = 2000


def pick_from(name: str, figure: Figure, solution: Solution, height: str = FULL) -> np.ndarray:
    """Draw a scatter of rows, and return those that a lasso or a click has picked."""
    data = solution.study.data
    scope = f"{solution.study.loaded.source.key} {state.session.get('picks_dropped', 0)}"
    figure["layout"]["selectionrevision"] = scope
    if "scene" not in figure["layout"]:
        figure["layout"]["dragmode"] = "lasso"
    rows = np.array(selectable_chart(name, figure, scope, height), dtype=int)
    return rows[(rows >= 0) & (rows < data.X.shape[0] + count_left_out(data))]


def _let_go() -> None:
    state.session["picks_dropped"] = state.session.get("picks_dropped", 0) + 1


def refit(source: Source, loaded: Loaded) -> None:
    """Apply a changed source from the next run on. If it is refused, say why and keep the present one."""
    if not loading.adopt(source, loaded):
        desk = state.desk()
        if desk.draft:
            state.notify(desk.draft[1])
        desk.draft = None
    _let_go()


def _undo() -> None:
    loading.undo()
    _let_go()


def offer_leaving_out(solution: Solution, rows: np.ndarray, *, picked: bool) -> None:
    """Offer to leave these rows out, or to put back those of them that are out."""
    loaded, m = solution.study.loaded, solution.study.data.X.shape[0]
    inside, outside = rows[rows < m], rows[rows >= m] - m
    with st.container(horizontal=True, gap="xsmall"):
        if len(inside):
            st.button(
                f"Leave out {counted(len(inside), 'row')}",
                type="primary" if picked else "secondary",
                help="The PCA is fitted again without them, and they stay as hollow points.",
                on_click=lambda: refit(loaded.leaving_out(inside), loaded),
            )
        if len(outside):
            label = f"Put back {counted(len(outside), 'row')}"
            st.button(label, on_click=lambda: refit(loaded.putting_back(outside), loaded))
        if picked:
            st.button("Let go", type="tertiary", on_click=_let_go)


def tell_of_left_out(solution: Solution) -> None:
    """Name the rows that are out of the fit, and offer the ways back."""
    loaded, left_out = solution.study.loaded, solution.study.data.left_out
    can_undo = _last_change_was_to_left_out(loaded)
    if left_out is None and not can_undo:
        return
    with st.container(key="left_out", border=True, gap="xsmall"):
        names = (left_out and left_out.row_names) or []
        is_numbered = all(map(str.isdecimal, names))
        st.markdown(f"Left out: {counted(len(names), 'row') if is_numbered else literal(listing(names))}.")
        with st.container(horizontal=True, gap="xsmall"):
            if can_undo:
                st.button("Undo", icon=":material/undo:", on_click=_undo)
            if left_out is not None:
                all_in = loaded.source.with_cleaning(leave_out=None)
                st.button("Put all back", type="tertiary", on_click=refit, args=(all_in, loaded))


def _last_change_was_to_left_out(loaded: Loaded) -> bool:
    if not loading.can_undo():
        return False
    before = state.desk().history[-1]
    return before.cleaning.get("leave_out") != loaded.source.cleaning.get("leave_out")


def list_rows(
    pca: PCAResult, rows: np.ndarray, numbers: tuple[int, ...], first: Mapping[str, Any] | None = None
) -> None:
    """List the rows with their scores on the components with these numbers. `first` has more columns."""
    data = arguments.data_of(pca)
    fitted = rows[rows < data.X.shape[0]]
    if data.image_shape and len(fitted):
        _show_images(getattr(pca, "unrotated", pca), fitted, data.image_shape)
    table = _table(pca, rows, [number - 1 for number in dict.fromkeys(numbers)])
    for position, (name, values) in enumerate((first or {}).items()):
        table.insert(position, f"{name} (psvd)" if name in table else name, values)
    numeric = {name: st.column_config.NumberColumn(format="%.4g") for name in table.select_dtypes(float)}
    st.dataframe(table.head(MOST_LISTED), column_config=numeric)
    more = f" (all {len(rows):,}; the table shows {MOST_LISTED:,})" if len(rows) > MOST_LISTED else ""
    csv_button(f"These rows as CSV{more}", lambda: table, "rows")


def _table(pca: PCAResult, rows: np.ndarray, index: list[int]) -> pd.DataFrame:
    """Fitted rows must come before left-out ones. A row that had no part in the fit contributes nothing."""
    data = arguments.data_of(pca)
    m = data.X.shape[0]
    names = [pca.component_names[j] for j in index]
    inside, outside = rows[rows < m], rows[rows >= m] - m
    parts = []
    if len(inside):
        parts.append((data, inside, pca.scores[inside], pca.row_contributions[inside]))
    if data.left_out is not None and len(outside):
        scores = pca.left_out_scores()[outside]
        parts.append((data.left_out, outside, scores, np.zeros_like(scores)))
    listed = []
    for part, members, scores, contributions in parts:
        measures = {"{}": scores, "contribution to {} (%)": contributions}
        if not pca.is_rotated:  # cos² needs axes at right angles
            measures["cos² on {}"] = interpret.row_cos2(part.X[members], replace(pca, scores=scores))
        columns = [heading.format(name) for heading in measures for name in names]
        values = np.hstack([measure[:, index] for measure in measures.values()])
        listed.append(tables.by_row(part, values, columns, members))
    return pd.concat(listed)


def _show_images(pca: PCAResult, rows: np.ndarray, shape: tuple[int, int]) -> None:
    data, r = arguments.data_of(pca), len(pca.components)
    shown = rows[:MOST_IMAGES]
    originals = panels.dense_rows(data, shown)
    limits = panels.grey_range(data, originals)
    tiles = [
        ("original", pictures.grey(originals, shape, *limits)),
        (f"r = {r}", pictures.grey(approximation.rebuild(pca, r, shown), shape, *limits)),
    ]
    note = f"The first {len(shown)} of {len(rows):,}." if len(shown) < len(rows) else ""
    figure = pictures.grid("Those images", tiles, note, panels.row_names(data, shown))
    figure["layout"]["meta"]["finding"] = f"{counted(len(shown), 'image')}, each above its copy of rank {r}."
    chart("picked-images", figure, "14rem")
