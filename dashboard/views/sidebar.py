"""The sidebar: the data, its preparation and the solver's settings."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace

import streamlit as st

import psvd
from dashboard.components.sliders import Slider, hand, log_stops, read, show, sliders
from dashboard.compute import first_look, loading, study
from dashboard.compute.study import Study
from dashboard.views import tracks
from dashboard.views.tracks import largest_r
from dashboard.visitor import link, state
from dashboard.visitor.source import Loaded
from psvd.settings import Settings
from psvd.wording import counted

ANY_ETA = (sys.float_info.min, sys.float_info.max)  # the track shows less, but any η can be typed


def draw() -> None:
    _data()
    _solver()
    st.toggle("Presentation mode", key="present", **state.KEPT)
    if not psvd.compiled:
        st.warning(
            "The core runs uncompiled, so small runs are slow. Install a C++ compiler, then psvd again."
        )


def _switch(label: str, names: dict[str, str], key: str) -> None:
    st.segmented_control(
        label, names, format_func=names.__getitem__, key=key, required=True, width="stretch", **state.KEPT
    )


def _data() -> None:
    session = state.session
    names = state.BUILT_IN | {link.UPLOAD: "Your own data…"}
    names |= {slot: f"Yours: {state.title_of(loaded)}" for slot, loaded in session["own"].items()}
    with st.container():
        st.selectbox(
            "Data",
            names,
            format_func=names.__getitem__,
            key="data",
            on_change=lambda: state.change(data=session["data"]),
            **state.KEPT,
        )
        if session["data"] == "synthetic":
            with st.popover("Design it", icon=":material/edit:", width="stretch"):
                _design()
        elif session["data"] == link.TYPED and session["page"] != "reconstruct":
            st.page_link("views/reconstruct/page.py", label="Edit the matrix", icon=":material/edit:")
        elif loaded := session["own"].get(session["data"]):
            _account_for(loaded)
    _switch("Preparation", {name: name.capitalize() for name in link.PREPARATIONS}, "prep")
    st.checkbox("Divide by the largest entry", key="max", **state.KEPT)


def _account_for(loaded: Loaded) -> None:
    """Say beside every result what has become of the visitor's file, so that no loss goes unseen."""
    (m, n), notes = loaded.data.X.shape, loaded.data.notes
    words = [f"{counted(m, 'row')} × {counted(n, 'variable')}"]
    left_out = loaded.data.left_out.X.shape[0] if loaded.data.left_out else 0
    if left_out:
        words.append(f":gray-badge[{counted(left_out, 'row')} left out]")
    if (dropped := loaded.table.X.shape[0] - m - left_out) > 0:
        words.append(f":orange-badge[{counted(dropped, 'row')} dropped]")
    if loaded.missing:
        words.append(f":orange-badge[{counted(loaded.missing, 'value')} missing]")
    st.markdown(" ".join(words))
    if notes and state.session["page"] != "data":
        label = f"How it was read: {counted(len(notes), 'note')}"
        st.page_link("views/data/page.py", label=label, icon=":material/rule:")


def _data_and_study() -> tuple[Loaded | None, Study | None]:
    """Either is None if there is no data yet, or if it is refused; the page says why.

    The Data page shows no run, so it does not wait for XᵀX of large data after each change.
    """
    loaded = None
    with suppress(ValueError, MemoryError):
        loaded = loading.loaded()
        if loaded and not (state.session["page"] == "data" and study.would_take_long(loaded)):
            return loaded, study.current()
    return loaded, None


def _is_first_look(current: Study) -> bool:
    """Reading or cleaning a file in another way is a first look too, until the visitor tunes the run."""
    session = state.session
    if session.get("opening") is not None:
        return session["opening"]
    source, settings = session.get("opened_on", (None, None))
    is_untouched = settings == replace(state.settings(), r=1)
    return is_untouched and session["data"] in session["own"] and source != current.loaded.source.key


def _open_on_what_converges(current: Study) -> None:
    """This sets widgets' values, so it comes before they are drawn."""
    session = state.session
    r = min(session["r"], largest_r(current.matrix.shape))
    chose_exact = session["method"] == "krylov" and not session.get("opened_exact")
    found = None if chose_exact else first_look.converging(current, r, session["seed"], link.MAX_ITMAX)
    settings = found or Settings(r, "krylov", seed=session["seed"])
    session.update(asdict(settings), opening=None, opened_exact=not (found or chose_exact))
    session["opened_on"] = current.loaded.source.key, replace(settings, r=1)
    if session["opened_exact"]:
        state.notify(
            "The paper's method is not expected to converge on this data in a few seconds, so it opens on "
            "the exact method. The sidebar can switch back."
        )


def _solver() -> None:
    session = state.session
    loaded, current = _data_and_study()
    if current and _is_first_look(current):
        _open_on_what_converges(current)
    _switch("Method", {"power": "The paper's", "krylov": "Krylov (exact)"}, "method")
    if session["method"] == "power":
        session["opened_exact"] = False
    _solver_sliders(loaded, current)
    with st.expander("Tolerance and seed"):
        st.selectbox(
            "tol",
            link.TOLERANCES,
            format_func="{:.0e}".format,
            key="tol",
            help="The run stops at δ ≤ tol.",
            **state.KEPT,
        )
        st.number_input("seed", 0, link.MAX_SEED, key="seed", help="Draws the random start.", **state.KEPT)


def _solver_sliders(loaded: Loaded | None, current: Study | None) -> None:
    session = state.session
    most = largest_r(loaded.data.X.shape) if loaded else max(session["r"], 2)
    linked = session.pop("linked_r", None)
    if linked and linked > most:
        state.notify(
            f"This link asks for r = {linked}, and the data allows {most}, so that stands in for it."
        )
    r_stops = log_stops(most)
    r = Slider("r", "r", "components", 1, most, 2, "How many singular values to find.")
    eta = Slider("eta", "η", "step size", *ANY_ETA, 1.0, "How far each step goes. Lesson 7 shows why.")
    q = Slider("q", "q", "power", 1, link.MAX_Q, 2, "Higher is faster, until rounding wins.")
    itmax = Slider(
        "itmax", "itmax", "step limit", 1, link.MAX_ITMAX, 200, "The run gives up after this many steps."
    )

    read("solver", r, eta, q, itmax)  # the tracks depend on the values that have just been reported
    if hand("solver").tape is not None:
        session["opening"] = False  # the visitor has taken over
    settings = replace(state.settings(), eta=session["eta"], q=session["q"])

    def tuned(slider: Slider, stops: Sequence[float] | None) -> Slider:
        outlook = tracks.outlook(current, settings, slider.name)
        return replace(slider, stops=stops, outlook=outlook, disabled=settings.method != "power")

    group = [
        replace(r, stops=r_stops if len(r_stops) < most else None),
        tuned(eta, tracks.eta_stops(current, settings)),
        tuned(q, None),
        tuned(itmax, tracks.ITMAX_STOPS),
    ]
    show("solver", *group, docked=session["page"] != "data")


def _design() -> None:
    def slider(name: str, label: str, high: float | None = None, step: float = 1, help: str = "") -> Slider:
        low, highest, default = link.DESIGN[name]
        return Slider(name, "", label, low, high or highest, default, help, step)

    size = min(sliders("design_size", slider("rows", "Rows"), slider("columns", "Columns")))
    sliders(
        "design_spectrum",
        slider("decay", "Decay", step=0.01, help="Each value over the one before."),
        slider("at", "Gap or tie after value", size - 1),
        slider("ratio", "Ratio there", step=0.01, help="Small for a gap, 1 for a tie."),
        slider("rank", "Rank", size),
        slider("noise", "Noise", step=0.005),
    )
