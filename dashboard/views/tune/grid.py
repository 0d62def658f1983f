"""The η × q map."""

import time
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from dashboard.components.charts import FULL, LiveChart
from dashboard.compute import work
from dashboard.compute.study import Study
from dashboard.views import tracks
from dashboard.views.tune.paper_only import is_krylov
from dashboard.views.verdict import Verdict
from dashboard.visitor import state
from psvd.plot.figures import tuning
from psvd.settings import Settings
from psvd.tuning import QS
from psvd.tuning.grid import Sweep

COLUMNS, HEAVY_COLUMNS = 25, 9


def _decades(study: Study, settings: Settings) -> tuple[int, int]:
    """Return the η slider's range. That depends on q, but a click on the map does not shift the map."""
    clicked, decades = state.session.get("map_click", (None, None))
    is_unchanged = clicked == (study.key, settings.r, settings.eta, settings.q)
    return decades if is_unchanged else tracks.eta_decades(study, settings)


def _set_sliders(study_key: str, decades: tuple[int, int], log_eta: float, q: float) -> None:
    eta = float(f"{10.0 ** np.clip(log_eta, *decades):.3g}")
    state.session["map_click"] = (study_key, state.session["r"], eta, round(q)), decades
    state.change(eta=eta, q=round(q))


def show(study: Study, verdict: Verdict) -> None:
    verdict.solve()
    if is_krylov("The map"):
        return
    settings = state.settings()
    fixed = replace(settings, eta=1.0, q=1)  # the map does not depend on where the sliders stand in it
    decades = _decades(study, settings)
    key = (study.key, "sweep", fixed, decades)
    etas = [float(f"{eta:.3g}") for eta in np.logspace(*decades, HEAVY_COLUMNS if study.heavy else COLUMNS)]
    grid = work.once(
        study.store.runs, key, lambda: Sweep(study.matrix, fixed, etas, QS, study.reference), heavy=False
    )
    going = not study.heavy or _start_or_stop(key, grid)
    height = "calc(100vh - 20.5rem)" if study.heavy else FULL
    live = LiveChart("map", height, partial(_set_sliders, study.key, decades))
    due = 0.0
    if study.heavy:
        verdict.show_now()
    with work.progress("Running every cell of the map") as tell:
        while going and grid.progress < 1:
            with work.turn(key, study.heavy):
                deadline = time.monotonic() + work.SLICE_SECONDS
                while grid.advance() and time.monotonic() < deadline:
                    pass
            if grid.progress < 1 and time.monotonic() >= due:
                tell(grid.progress)
                live.show(tuning.sweep_map(grid, settings))
                due = time.monotonic() + 0.3
    live.show(tuning.sweep_map(grid, settings))


def _start_or_stop(key: object, grid: Sweep) -> bool:
    """On large data the map takes a while, so it waits to be asked."""
    going = state.session.get("sweeping") == key
    with st.container(horizontal=True, vertical_alignment="center"):
        label = "Stop" if going else "Fill the map"
        st.button(
            label,
            key="sweep",
            type="secondary" if going else "primary",
            disabled=grid.progress == 1,
            on_click=state.change,
            kwargs={"sweeping": None if going else key},
        )
        st.caption(f"{grid.steps.size} runs on large data. Stopping keeps the cells that are done.")
    return going
