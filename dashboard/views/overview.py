"""The first page: one run, seen four ways."""

import streamlit as st

from dashboard.components.charts import HALF, LiveChart, chart
from dashboard.compute import study
from dashboard.views import panels
from dashboard.views.verdict import Verdict
from dashboard.visitor import state
from psvd.plot.figures import convergence

SCATTER_ROWS = 6000  # more would only be a blot at this size; the PCA page draws them all

current, settings = study.current(), state.settings()
verdict = Verdict()
with st.container(key="quadrants"):
    live = LiveChart("delta", HALF)
    solution = verdict.solve(
        current, lambda delta, _, running: live.show(convergence.delta(delta, settings, running=running))
    )
    chart("spectrum", panels.singular_values(solution), HALF)
    chart("scatter", panels.scatter(solution, SCATTER_ROWS), HALF)
    chart("reconstruction", panels.reconstruction(solution), HALF)
