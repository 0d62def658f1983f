"""The first page: one run, seen four ways."""

import streamlit as st

from dashboard import panels, state, study
from dashboard.components.charts import HALF, LiveChart, chart
from dashboard.figures import convergence
from dashboard.verdict import Verdict

SCATTER_ROWS = 6000  # more would only be a blot at this size; the PCA page draws them all

current, settings = study.current(), state.settings()
verdict = Verdict()
(top_left, top_right), (bottom_left, bottom_right) = st.columns(2), st.columns(2)
with top_left:
    live = LiveChart("delta", HALF)
solution = verdict.solve(
    current, lambda delta, _, running: live.show(convergence.delta(delta, settings, running=running))
)
with top_right:
    chart("spectrum", panels.singular_values(solution), HALF)
with bottom_left:
    chart("scatter", panels.scatter(solution, SCATTER_ROWS), HALF)
with bottom_right:
    chart("reconstruction", panels.reconstruction(solution), HALF)
