"""The outliers: who they are, which variables put them there, and the offer to leave them out."""

import numpy as np
import streamlit as st

from dashboard.compute.study import Solution
from dashboard.views.pca import picking
from dashboard.views.text import literal
from psvd.analysis import statistics
from psvd.plot import panels
from psvd.plot.figures.outliers import outliers
from psvd.wording import counted

MOST_EXPLAINED = 5  # beside the chart; the table has more
EXPLAINED_CELLS = 200_000  # the table gives reasons for as many rows as have this many values
LISTED_COMPONENTS = 2


def show(solution: Solution) -> None:
    study, data, pca = solution.study, solution.study.data, solution.pca
    found = solution.once("outliers", lambda: statistics.outliers(study.matrix, pca))
    unfitted_rows = data.X[:0] if data.left_out is None else data.left_out.X
    left_out = statistics.distances_of(pca, unfitted_rows, found)
    picture, side = st.columns([2.8, 1])
    with picture:
        picked = picking.pick_from("outliers", outliers(data, found, left_out), solution)
    rows = picked if len(picked) else found.flagged
    m, n = data.X.shape
    most = int(np.clip(EXPLAINED_CELLS // n, MOST_EXPLAINED, picking.MOST_LISTED))
    reasons = statistics.reasons(pca, data.X, data.columns, found, rows[rows < m][:most])
    with side:
        picking.tell_of_left_out(solution)
        st.markdown(f"**{counted(len(rows), 'row')} {'picked' if len(picked) else 'beyond a limit'}.**")
        if not found.q.any():
            st.caption("The components hold the whole of every row, so Q is zero.")
        with st.container(key="reasons"):
            for name, reason in zip(panels.row_names(data, rows[:MOST_EXPLAINED]), reasons, strict=False):
                st.markdown(
                    f"**{literal(f'row {name}' if name.isdecimal() else name)}**  \n{literal(reason)}"
                )
            if len(reasons) > MOST_EXPLAINED:
                st.caption(f"The table has {counted(len(rows) - MOST_EXPLAINED, 'more row')}.")
        if len(rows):
            picking.offer_leaving_out(solution, rows, picked=bool(len(picked)))
        if not len(picked):
            st.caption("Click or lasso rows to take only those.")
    if len(rows):
        first = {
            "T²": np.append(found.t2, left_out.t2)[rows],
            "Q": np.append(found.q, left_out.q)[rows],
            "because of": reasons + [""] * (len(rows) - len(reasons)),
        }
        numbers = tuple(range(1, min(LISTED_COMPONENTS, len(pca.components)) + 1))
        with picture:
            picking.list_rows(pca, rows, numbers, first)
