"""Taking results away. Each file is made only when it is asked for."""

import io
from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from dashboard.compute.study import Solution
from dashboard.views.report import report
from dashboard.views.snippet import snippet
from psvd import Model
from psvd.analysis import tables


def button(label: str, make: Callable[[], bytes | str], name: str, mime: str) -> None:
    st.download_button(
        label, make, name, mime, on_click="ignore", icon=":material/download:", key=f"download_{name}"
    )


def csv_button(label: str, table: Callable[[], pd.DataFrame], name: str) -> None:
    button(label, lambda: tables.to_csv(table()), f"{name}.csv", "text/csv")


def model_bytes(solution: Solution) -> bytes:
    file, loaded = io.BytesIO(), solution.study.loaded
    Model.of(solution.pca, loaded.data, log1p=bool(loaded.source.cleaning.get("log1p"))).save(file)
    return file.getvalue()


def menu(solution: Solution) -> None:
    study = solution.study
    popover = st.popover("Download", icon=":material/download:", key="downloads", on_change="rerun")
    if not popover.open:
        return
    with popover:
        if not solution.pca.svd.converged:
            st.warning("This run did not converge, so these files hold estimates.")
        with st.container(horizontal=True):
            for name, table in tables.exports(study.data, solution.pca).items():
                csv_button(f"{name.replace('_', ' ').capitalize()} (CSV)", table, name)
            button(
                "Factors and model (npz)",
                partial(model_bytes, solution),
                "model.npz",
                "application/octet-stream",
            )
            button("Report (HTML)", partial(report, solution), "report.html", "text/html")
        st.caption("Each figure has SVG and PNG in its corner. This Python gives the same result:")
        st.code(snippet(study.loaded.source, study.preparation, solution.settings), wrap_lines=True)
