"""X = U·D·Vᵀ in its true shapes."""

import numpy as np
import streamlit as st

from dashboard.components import lessons
from dashboard.components.sliders import Slider, log_stops, sliders
from dashboard.compute.study import Solution, Study, solve
from dashboard.views import verdict
from dashboard.views.reconstruct import facts, typing_in
from dashboard.visitor import state
from psvd.data import typed
from psvd.settings import Settings

COMPLETE_SIDE, COMPLETE_CELLS = 200, 10**6  # up to this size, all the components take under a second
MOST_DRAWN = 180  # rows or columns of a heat map; beyond that an even sample is drawn
SLIDER = "factors_rank"


def is_small(study: Study) -> bool:
    """Whether every entry can be shown as a number."""
    m, n = study.matrix.shape
    return m <= typed.MOST_ROWS and n <= typed.MOST_COLUMNS


def can_be_completed(study: Study) -> bool:
    m, n = study.matrix.shape
    return min(m, n) <= COMPLETE_SIDE and m * n <= COMPLETE_CELLS


def completed(study: Study) -> Solution:
    """Return all the components, by the exact method. Only then does U·D·Vᵀ equal X, to every digit."""
    return solve(study, Settings(min(study.matrix.shape), method="krylov"))


def show(solution: Solution) -> None:
    study, count = solution.study, solution.settings.r
    editor = typing_in.Editor(study)
    with st.container(key="stage"):
        with st.container(key="factors_controls", horizontal=True, vertical_alignment="bottom", gap="medium"):
            k = _choose_rank(count)
            editor.draw_controls()
        editor.draw_refusal()
        _draw(solution, editor)
    verdict.about_components(range(k))
    st.caption(_caption(solution, is_editable=editor.cells is not None))
    facts.show(solution, k, is_complete=can_be_completed(study))


def _choose_rank(count: int) -> int:
    """The slider follows the sidebar's r whenever that moves, and may then go beyond it."""
    session = state.session
    followed = (min(session["r"], count), count)
    if session.get("factors_rank_of") != followed:
        session.update({SLIDER: followed[0], "factors_rank_of": followed})
    rank = Slider(SLIDER, "k", "rank", 1, count, followed[0], stops=log_stops(count))
    return sliders("factors", rank, docked=True)[0]


def _evenly(count: int) -> np.ndarray:
    return np.linspace(0, count - 1, min(count, MOST_DRAWN)).round().astype(int)


def _draw(solution: Solution, editor: typing_in.Editor) -> None:
    study, (U, s, Vt) = solution.study, solution.pca.svd
    rows, columns = map(_evenly, study.matrix.shape)
    preparation = state.session["prep"] + (", divided by its largest entry" if state.session["max"] else "")
    lessons.factors(
        study.matrix.rows(rows)[:, columns] * study.matrix.unit,
        U[rows],
        Vt[:, columns],
        s=s.tolist(),
        shares=solution.pca.explained_variance_ratio.tolist(),
        shape=study.matrix.shape,
        complete=len(s) == min(study.matrix.shape),
        entries=editor.cells,
        slider=SLIDER,
        title="The factors of X" + ("" if preparation == "raw" else f" ({preparation})"),
    )


def _caption(solution: Solution, *, is_editable: bool) -> str:
    shape, count = solution.study.matrix.shape, solution.settings.r
    is_sampled = max(shape) > MOST_DRAWN
    sentences = [
        "Type or paste into the cells of X." if is_editable else "",
        "Point at a column of U, a value in D or a row of Vᵀ to see its layer.",
        "Orange is positive and blue is negative.",
        "All the components are computed, by psvd's exact method."
        if can_be_completed(solution.study)
        else f"These are the sidebar's r = {count} components.",
        f"The heat maps show an even sample of up to {MOST_DRAWN} rows and columns." if is_sampled else "",
    ]
    return " ".join(filter(None, sentences))
