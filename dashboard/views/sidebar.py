"""The sidebar: the data, its preparation and the solver's settings."""

import numpy as np
import streamlit as st

import psvd
from dashboard.components.sliders import Slider, sliders
from dashboard.compute import loading
from dashboard.visitor import link, state
from dashboard.visitor.source import Loaded
from psvd.wording import counted

ETA_STOPS = [float(f"{eta:.3g}") for eta in psvd.tuning.ETAS]
ITMAX_STOPS = [
    *range(1, 20),
    *range(20, 50, 5),
    *range(50, 200, 10),
    *range(200, 1000, 50),
    *range(1000, 2001, 100),
]
RESULT_CELLS = 5e7  # U and V together; it holds r below the full rank only for very large data


def largest_r(shape: tuple[int, int]) -> int:
    return int(np.clip(RESULT_CELLS // sum(shape), min(3, *shape), min(shape)))


def draw(*, with_run: bool) -> None:
    """Pages with examples of their own leave out the run's controls, which keep their values."""
    if with_run:
        _data()
        _solver()
    else:
        st.caption("This page has examples of its own. Your data and settings are kept for the other pages.")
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
    names |= {slot: f"Yours: {loaded.data.name}" for slot, loaded in session["own"].items()}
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
        elif loaded := session["own"].get(session["data"]):
            _account_for(loaded)
    _switch("Preparation", {name: name.capitalize() for name in link.PREPARATIONS}, "prep")
    st.checkbox("Divide by the largest entry", key="max", **state.KEPT)


def _account_for(loaded: Loaded) -> None:
    """Say beside every result what has become of the visitor's file, so that no loss goes unseen."""
    (m, n), notes = loaded.data.X.shape, loaded.data.notes
    words = [f"{counted(m, 'row')} × {counted(n, 'variable')}"]
    if dropped := loaded.table.X.shape[0] - m:
        words.append(f":orange-badge[{counted(dropped, 'row')} dropped]")
    if loaded.missing:
        words.append(f":orange-badge[{counted(loaded.missing, 'value')} missing]")
    st.markdown(" ".join(words))
    if notes and state.session["page"] != "data":
        label = f"How it was read: {counted(len(notes), 'note')}"
        st.page_link("views/data/page.py", label=label, icon=":material/rule:")


def _solver() -> None:
    _switch("Method", {"power": "The paper's", "krylov": "Krylov (exact)"}, "method")
    loaded = loading.loaded()
    _solver_sliders(largest_r(loaded.data.X.shape) if loaded else max(state.session["r"], 2))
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


def _solver_sliders(most: int) -> None:
    linked = state.session.pop("linked_r", None)
    if linked and linked > most:
        state.notify(
            f"This link asks for r = {linked}, and the data allows {most}, so that stands in for it."
        )
    off = state.session["method"] != "power"
    sliders(
        "solver",
        Slider("r", "r", "components", 1, most, 2, "How many singular values to find."),
        Slider(
            "eta",
            "η",
            "step size",
            *link.ETA_RANGE,
            1.0,
            "The weight of the data in G = I + η·S^q.",
            stops=ETA_STOPS,
            disabled=off,
        ),
        Slider("q", "q", "power", 1, link.MAX_Q, 2, "Higher is faster, until rounding wins.", disabled=off),
        Slider(
            "itmax",
            "itmax",
            "step limit",
            1,
            link.MAX_ITMAX,
            200,
            "The run gives up after this many steps.",
            stops=ITMAX_STOPS,
            disabled=off,
        ),
    )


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
