"""The paper's tables for X_a, X_b, X_c and iris."""

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.components.charts import chart
from dashboard.compute import work
from psvd.plot.figures import paper as figures
from psvd.teaching import paper


def values() -> None:
    rows = [
        (name.replace("X_", "matrix "), j + 1, printed, ours, abs(ours - printed))
        for name, column in paper.SINGULAR_VALUES.items()
        for j, (printed, ours) in enumerate(zip(column, paper.singular_values(name), strict=True))
    ]
    table = pd.DataFrame(rows, columns=["example", "j", "printed", "psvd, just now", "difference"])
    formats = {"printed": "%.8f", "psvd, just now": "%.8f", "difference": "%.0e"}
    left, right = st.columns([1.9, 1], gap="medium")
    config = {name: st.column_config.NumberColumn(format=f) for name, f in formats.items()}
    left.dataframe(table, hide_index=True, height="content", column_config=config)
    right.markdown(
        f"**The largest difference is {table['difference'].max():.0e}**, and the paper prints 8 "
        "decimals.\n\n"
        f"These are runs of Algorithm 1 at full r, with η = 1, q = 2 and tol = {paper.TOL:g}, on the raw "
        "matrices.\n\n"
        "The paper calls its matrices $X_a$, $X_b$ and $X_c$. The last two have zero singular values. There "
        "$U = XVD^{-1}$ would divide by zero, so psvd completes $U$ with vectors orthogonal to the others."
    )


def iterations() -> None:
    left, right = st.columns([1.9, 1], gap="medium")
    with right:
        q = st.segmented_control(
            "q",
            list(paper.ITERATIONS),
            default=2,
            required=True,
            format_func="q = {}".format,
            label_visibility="collapsed",
        )
        st.markdown(
            "**Why tol = 1e-16.** Algorithm 1 stops on the squared norm of the change in W, but the "
            "printed counts were made with the plain norm at 1e-8. That is δ ≤ 1e-16. At the default tol, "
            "runs are about half as long.\n\n"
            "**Why they still differ.** The paper's random start is not ours, so psvd shows the median and "
            "range of nine seeds. The close pair of $X_c$ makes its count depend strongly on the start, and "
            "at q = 4 rounding decides.\n\n"
            "**Which G.** psvd iterates $I + \\eta S^q$, as the paper does. Version 0.1-0 of the paper's R "
            "package iterates ${(I + \\eta S)^2}$ instead, which does not give these counts."
        )
    printed = paper.ITERATIONS[q]
    ours = work.once(
        work.PUBLIC.results,
        ("paper", q),
        lambda: np.array([paper.iterations(name, q) for name in printed]),
        heavy=False,
    )
    with left:
        chart("iterations", figures.iterations(printed, ours), "calc(100vh - 16rem)")
