"""The entry script: navigation and the sidebar."""

import logging
import sys
from pathlib import Path

import streamlit as st

HERE = Path(__file__).resolve().parent
if str(HERE.parent) not in sys.path:  # Streamlit adds only this folder, and the package is the one above
    sys.path.insert(0, str(HERE.parent))

from dashboard.components import export, signals, wake
from dashboard.compute import loading, work
from dashboard.views import arrival, classroom, doubts, sidebar
from dashboard.views.data import intake, offer
from dashboard.views.styles import style_sheet
from dashboard.views.text import literal
from dashboard.visitor import link, options, state
from psvd.data.locations import ASSETS

PAGES = {
    "overview": ("views/overview.py", "Overview", "dashboard"),
    "tune": ("views/tune/page.py", "Tune", "tune"),
    "pca": ("views/pca/page.py", "PCA", "scatter_plot"),
    "reconstruct": ("views/reconstruct/page.py", "Reconstruct", "image"),
    "data": ("views/data/page.py", "Data", "table"),
    "learn": ("views/learn/page.py", "Learn", "school"),
    "paper": ("views/paper/page.py", "Paper", "article"),
}
SELF_CONTAINED = ("learn", "paper")


# A Material icon here would be fetched from an outside host.
st.set_page_config(page_title="psvd", page_icon=str(ASSETS / "icon.svg"), layout="wide")
st.logo(str(ASSETS / "logo.svg"), size="large")
pages = [
    st.Page(script, title=title, icon=f":material/{icon}:", url_path=name, default=name == "overview")
    for name, (script, title, icon) in PAGES.items()
]
page = st.navigation(pages, position="top")

if state.is_new():
    arrival.welcome()
if next_page := state.session.pop("next_page", None):
    st.switch_page(PAGES[next_page][0])
state.begin(page.url_path)
if page.url_path not in ("data", *SELF_CONTAINED):
    state.session["result_page"] = page.url_path or "overview"  # where a saved analysis opens
state.tab().drop_results = work.private_store().clear
work.CORES.note_visit(state.session["visitor"])
st.html(style_sheet(state.session["present"]))
work.make_room_for_progress()
if page.url_path in SELF_CONTAINED:  # these pages give the sidebar's room to the picture
    with st.container(key="room", horizontal=True, vertical_alignment="center", width="content"):
        st.toggle("Presentation mode", key="present", **state.KEPT)
        classroom.invitation_button()
else:
    with st.sidebar:
        sidebar.draw()
        classroom.invitation_button()
address_bar = signals.open_channel()
with st.container(key="notices"):
    for notice in state.session["notices"]:
        st.info(literal(notice), icon=":material/info:")

try:
    export.listen()
    if page.url_path not in SELF_CONTAINED:
        doubts.draw()
    if page.url_path in ("", "overview", "pca"):
        offer.beside_result()
    if page.url_path not in ("data", *SELF_CONTAINED) and loading.loaded() is None:
        intake.ask_for_data()
    else:
        page.run()
except ValueError as error:  # the library's refusals are written for people
    st.error(literal(error))
except MemoryError:
    st.error("There is not enough memory for this; lower r, or use smaller data.")
except Exception:
    logging.getLogger("psvd").exception("The page failed")
    st.error(
        "psvd could not draw this page with these settings. Your data is safe: change a setting, or try "
        "another page."
    )
state.session["notices"] = []
query = link.encode(state.view(), options.chosen())  # last, since the page's own options are part of it
if state.session["data"] in state.desk().own:
    state.desk().last_link = query
with address_bar:
    signals.show_link(query, page.url_path)
    wake.rerun_after_sleep()
signals.page_done()
