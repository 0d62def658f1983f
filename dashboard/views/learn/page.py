"""Short lessons: a live picture, a few sentences, a question, and a way into the main pages."""

import streamlit as st

from dashboard.views import widgets
from dashboard.views.learn import pictures
from dashboard.views.learn.lessons import LESSONS
from dashboard.visitor import state

name = widgets.choose_view(
    {name: f"{k}. {lesson.title}" for k, (name, lesson) in enumerate(LESSONS.items(), start=1)}
)
lesson = LESSONS[name]
with st.container(key=f"lesson_{name}"):
    picture, words = st.columns([1.9, 1], gap="medium")
    with picture:
        pictures.DRAW[name]()
    with words:
        st.markdown(lesson.text)
        st.latex(lesson.formula)
        with st.container(border=True):
            st.markdown(f"**Predict, then try.** {lesson.question}")
            with st.expander("The answer"):
                st.markdown(lesson.answer)
        if st.button(
            lesson.invitation, type="primary", icon=":material/arrow_forward:", icon_position="right"
        ):
            state.go(lesson.page, **lesson.settings)
