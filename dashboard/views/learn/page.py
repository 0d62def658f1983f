"""Short lessons: a picture to grab, a few sentences, a question, and a way into the main pages."""

import streamlit as st

from dashboard.components.lessons import clicker
from dashboard.views import widgets
from dashboard.views.learn import pictures, worked
from dashboard.views.learn.lessons import LESSONS
from dashboard.visitor import state
from psvd import datasets
from psvd.settings import Settings

ORDER = list(LESSONS)


def turn(by: int) -> None:
    place = ORDER.index(state.session["view_learn"]) + by
    state.apply(view=ORDER[min(max(place, 0), len(ORDER) - 1)])


with st.container(key="lesson_bar", horizontal=True, vertical_alignment="center"):
    name = widgets.choose_view(
        {name: f"{k} *{LESSONS[name].title}*" for k, name in enumerate(ORDER, start=1)}
    )
    st.space("stretch")
    st.button("Previous", key="lesson_previous", on_click=turn, args=[-1], disabled=name == ORDER[0])
    st.button("Next", key="lesson_next", on_click=turn, args=[1], disabled=name == ORDER[-1])
    clicker()

lesson = LESSONS[name]
picture, words = st.columns([2.05, 1], gap="medium")
with picture, st.container(key="stage"):
    pictures.DRAW[name]()
with words, st.container(key="lesson_words"):
    st.markdown(lesson.text)
    st.latex(lesson.formula)
    with st.container(border=True):
        st.markdown(f"**Predict, then try.** {lesson.question}")
        with st.expander("The answer", key=f"answer_{name}"):
            st.markdown(lesson.answer)
    if st.button(lesson.invitation, type="primary", icon=":material/arrow_forward:", icon_position="right"):
        state.go(lesson.page, **lesson.settings)
    if lesson.aside:
        st.caption(lesson.aside)
if name == "gram-schmidt":
    with st.expander("One step of Algorithm 1 on the paper's $X_a$, with all its numbers"):
        worked.step(datasets.load("X_a").X, Settings(r=3), 1)
