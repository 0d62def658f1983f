"""One step of Algorithm 1, typeset with all its numbers. Lesson 4 and the Factors view both show it."""

import streamlit as st

from psvd.checks import Array
from psvd.settings import Settings
from psvd.teaching.notation import latex, latex_number
from psvd.teaching.steps import worked_step

MOST_TYPESET = 12  # rows or columns of a matrix that is written out on the page


def step(X: Array, settings: Settings, t: int) -> None:
    numbers = worked_step(X, settings, t)
    is_wide = X.shape[0] < X.shape[1]
    if is_wide:
        st.caption("X is wider than it is tall, so the method works on its transpose, and W estimates U.")
    gram = r"XX^\top" if is_wide else r"X^\top X"
    before, after = f"W_{{{t - 1}}}", f"W_{{{t}}}"
    lines = [
        *([f"X = {latex(X)}"] if max(X.shape) <= MOST_TYPESET else []),
        f"S = {gram} = {latex(numbers.S)}",
        rf"G = I + {latex_number(settings.eta)} \cdot S^{{{settings.q}}} = {latex(numbers.G)}",
        f"{before} = {latex(numbers.before)}",
        f"G{before} = {latex(numbers.product)}",
        rf"{after} = \operatorname{{GramSchmidt}}(G{before}) = {latex(numbers.after)}",
        rf"\delta = \|{after} - {before}\|^2 = {latex_number(numbers.delta)}",
    ]
    with st.container(key="worked_step", horizontal=True, vertical_alignment="center", gap="medium"):
        for line in lines:
            st.latex(line, width="content")
