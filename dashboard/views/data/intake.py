"""Take in a file or pasted text."""

import streamlit as st

from dashboard.compute import loading
from dashboard.views import uploads
from dashboard.views.data import keeping, reading
from dashboard.views.text import literal
from dashboard.visitor import state
from dashboard.visitor.source import Files, Source

FORMATS = (
    "CSV or other text, Excel, SPSS, Stata, SAS, R, JSON, Parquet, NumPy, MATLAB, HDF5 or pictures, zipped "
    "or not; or a saved analysis."
)


def _take(contents: list[tuple[str, bytes]]) -> None:
    with st.spinner("Reading…"):
        loading.bring(Files(contents))
    st.rerun()


def draw() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        files = uploads.take("Your file", "upload", multiple=True, label_visibility="collapsed")
        with st.popover("Paste instead", icon=":material/content_paste:"), st.form("paste", border=False):
            pasted = st.text_area("Cells from a spreadsheet, or a matrix from NumPy or MATLAB", height=180)
            submitted = st.form_submit_button("Read it")
        keeping.buttons()
    st.caption(FORMATS)
    if files:
        _take(files)
    if submitted:
        _take([("pasted.txt", pasted.encode("utf-8", "replace"))])
    with st.container():
        if draft := state.desk().draft:
            _mend(*draft)


def _mend(source: Source, error: str) -> None:
    st.error(f"{literal(error)} Your data is as it was.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        changed = (
            reading.text_options(source, None, f"draft_{source.key}")
            if isinstance(source.origin, Files) and source.origin.contents
            else None
        )
        st.button("Dismiss", on_click=setattr, args=(state.desk(), "draft", None))
    if changed:
        loading.adopt(changed)
        st.rerun()


def ask_for_data() -> None:
    st.subheader("Bring your own data")
    if state.session.get("awaited"):
        st.info(
            "This link shows someone's own data, which a link cannot carry. Upload that file, and the "
            "link's settings apply."
        )
    draw()
