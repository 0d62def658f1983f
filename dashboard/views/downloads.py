"""The Download menu: the tables, the model, the report and the Python that gives the same result."""

import io
from functools import partial

import streamlit as st

from dashboard.compute.study import Solution
from dashboard.views import drawings
from dashboard.views.data import keeping
from dashboard.views.download_buttons import button, csv_button
from dashboard.views.pca.axes import Components
from dashboard.views.snippet import snippet
from psvd import Model
from psvd.analysis import tables
from psvd.plot.drawing import as_python
from psvd.plot.report import report


def model_bytes(solution: Solution) -> bytes:
    file = io.BytesIO()
    Model.of(solution.pca).save(file)
    return file.getvalue()


def menu(solution: Solution) -> None:
    popover = st.popover("Download", icon=":material/download:", key="downloads", on_change="rerun")
    if not popover.open:
        return
    study, pca = solution.study, solution.pca
    figures = drawings.as_set_up(solution)
    code = snippet(study.loaded.source, study.preparation, solution.settings, as_python(figures))
    with popover:
        if not pca.svd.converged:
            st.warning("This run did not converge, so these files hold estimates.")
        with st.container(horizontal=True):
            button("Report (HTML)", partial(report, pca, code, figures), "report.html", "text/html")
            button(
                "Factors and model (npz)",
                partial(model_bytes, solution),
                "model.npz",
                "application/octet-stream",
            )
            keeping.save_button(study.loaded)
        st.caption("Tables, as CSV:")
        with st.container(horizontal=True):
            _tables(solution)
        st.caption("This Python gives the same result, and draws the figures as you have set them up:")
        st.code(code, wrap_lines=True)


def _tables(solution: Solution) -> None:
    pca, components = solution.pca, Components(solution)
    for name, table in tables.exports(solution.study.data, pca).items():
        csv_button(name.replace("_", " ").capitalize(), table, name)
    csv_button("Rows' cos²", partial(pca.rows_table, "cos2"), "row_cos2")
    csv_button("Rows' contributions", partial(pca.rows_table, "contributions"), "row_contributions")
    if components.rotated:
        csv_button("Rotated scores", components.pca.scores_table, "rotated_scores")
        csv_button("Rotated loadings", components.pca.loadings_table, "rotated_loadings")
