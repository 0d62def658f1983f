"""The Tune page's view of the paper's idea: the run as a descent of the loss J."""

import numpy as np
import streamlit as st

from dashboard.components.charts import LESSON, chart
from dashboard.compute.study import Study
from dashboard.views.tune.paper_only import is_krylov
from dashboard.views.tune.playback import playback_of
from dashboard.views.verdict import Verdict
from psvd.plot.figures import lessons
from psvd.plot.figures.style import message
from psvd.teaching import descent


def show(study: Study, verdict: Verdict) -> None:
    solution = verdict.solve()
    if is_krylov("The loss J"):
        return
    run, r = playback_of(solution), solution.settings.r
    size = float(np.hypot.reduce(study.matrix.column_norms)) * study.matrix.unit  # ‖X‖
    if not size:
        st.info("The matrix is all zeros as prepared, so J is 0 for every W.")
        return
    # As shares of ½‖X‖², whose squares can neither overflow nor vanish.
    shares = 2 * descent.loss(1, run.values / size)
    floor = 2 * descent.least_loss(study.reference.s / size, r) if study.reference else None
    st.markdown(
        r"$J(W) = \tfrac12\|X - XWW^\top\|^2$ is what is lost when each row is stored as $r$ numbers. "
        "With $q = 1$, each step of the method is a gradient step of size η down $J$. "
        + ("Here $r$ is the full rank, so every $W$ loses nothing." if r == min(study.matrix.shape) else "")
    )
    left, right = st.columns(2)
    with left:
        chart("loss", lessons.loss_curve(run.steps, shares, floor, size * size / 2), LESSON)
    with right:
        unknown = message("How far J is above its floor", "This matrix is too large<br>for the reference.")
        chart(
            "excess", unknown if floor is None else lessons.loss_above_floor(run.steps, shares, floor), LESSON
        )
