"""What a visitor has chosen. It lives in Streamlit's session state, under the names of the link's fields."""

import time
import uuid
from dataclasses import asdict
from typing import Any

import streamlit as st

from dashboard.visitor import link, opening
from dashboard.visitor.hosting import HOSTING
from dashboard.visitor.shelf import Desk, Tab
from dashboard.visitor.source import Loaded
from psvd.settings import Settings

BUILT_IN = {
    "iris": "Iris",
    "mnist": "MNIST digits",
    "photo": "Photograph",
    "wine": "Wine",
    "breast_cancer": "Breast cancer",
    "X_a": "The paper's matrix a (3 × 3)",
    "X_b": "The paper's matrix b (5 × 4)",
    "X_c": "The paper's matrix c (8 × 5)",
    "synthetic": "Design a spectrum (synthetic)",
    link.TYPED: "Type a small matrix",
}
DEFAULTS = {
    "data": "iris",
    "max": False,
    "matrix": link.FIRST_TYPED,
    **asdict(Settings()),
    **{name: spec[2] for name, spec in link.DESIGN.items()},
}

SOLVER_FIELDS = {"method", "eta", "q", "itmax"}
KEPT: dict[str, Any] = {"persist_state": "session"}  # for a widget whose value must outlast its page

session = st.session_state


def is_new() -> bool:
    return "welcomed" not in session


def start() -> None:
    """Give a new visitor the defaults, and an empty desk."""
    session.update(DEFAULTS, present=False, visitor=uuid.uuid4().hex)
    session.update(notices=[], changes={}, defaults={}, pins=[], awaited={})
    # Without the cookie, which a plain `streamlit run` does not set, data lasts as long as the tab.
    cookie = st.context.cookies.get(HOSTING.cookie)
    sit_at(Desk(cookie if isinstance(cookie, str) and cookie else session["visitor"]))


def desk() -> Desk:
    return session["desk"]


def sit_at(new: Desk) -> None:
    if "desk" in session:
        desk().tabs.discard(tab())
    session.update(desk=new, own=new.own, remembered=new.remembered)


@st.cache_resource(scope="session", show_spinner=False)
def tab() -> Tab:
    """Streamlit lets go of this when the tab disconnects, and so the tab leaves its desk."""
    return Tab()


def begin(page: str) -> None:
    """Start a run of the script, by applying the changes that buttons asked for."""
    changes = dict(session["changes"])
    if "view" in changes:  # each page remembers its own
        changes[f"view_{page}"] = changes.pop("view")
    session.update(changes, page=page)
    session["changes"] = {}
    if session["data"] == link.EDITED and link.EDITED not in session["own"]:  # forgotten from another tab
        session["data"] = link.UPLOAD
    desk().tabs.add(tab())
    desk().last_used = time.time()


def view() -> dict[str, Any]:
    """Return what a link to this page holds."""
    return {name: session.get(name) for name in link.FIELDS} | {
        "view": session.get(f"view_{session['page']}"),
        "kept": desk().name if desk().own else None,
        "edited": session["data"] == link.EDITED or None,
    }


def apply(**changes: Any) -> None:
    """Ask for just these changes from the next run on. A widget's value cannot be set once it is drawn."""
    session["changes"] = session["changes"] | changes
    if changes.keys() & SOLVER_FIELDS and "opening" not in changes:
        session["changes"]["opening"] = False  # settings that were asked for are not tuned away


def change(**changes: Any) -> None:
    """Like `apply`, but new data brings the settings that suit it."""
    if "data" in changes:
        apply(**_suited_to(changes["data"]))
    apply(**changes)


def go(page: str, **changes: Any) -> None:
    """Open a page as a link would: on the default settings, but for those given."""
    apply(**DEFAULTS | link.omitted(changes["data"]) | changes)
    st.switch_page(f"views/{page}.py")


def title_of(loaded: Loaded) -> str:
    """A built-in set's own name is for programs, as "X_a" is."""
    origin = loaded.source.origin
    return BUILT_IN.get(origin, origin) if isinstance(origin, str) else loaded.data.name


def notify(words: str) -> None:
    session["notices"] = [*session["notices"], words]


def _suited_to(name: str) -> dict[str, Any]:
    if name in BUILT_IN:
        return opening.for_built_in(name)
    return opening.for_own(session["own"][name].data) if name in session["own"] else {"prep": "centred"}


def settings() -> Settings:
    """Settings that do not apply are put at their defaults, so that they cause no new run."""
    names = ("r", "method", "tol", "seed") + (("eta", "q", "itmax") if session["method"] == "power" else ())
    return Settings(**{name: session[name] for name in names})
