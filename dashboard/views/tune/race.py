"""psvd against its peers on the present data, by the paper's three measures."""

import threading
from contextlib import closing

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.components.charts import LiveChart
from dashboard.compute import work
from dashboard.compute.study import Study
from dashboard.views.verdict import Verdict
from dashboard.visitor import state
from psvd.plot.figures import spectrum, tuning
from psvd.tuning.race import METHODS, Finish, race

_TRACK = threading.Lock()  # one race at a time: two would spoil each other's times, and double the memory


def show(study: Study, verdict: Verdict) -> None:
    verdict.solve()
    key = (study.key, state.settings())
    kept_key, finishes = state.session.get("race", (None, {}))
    finishes = finishes if kept_key == key else {}
    with st.container(horizontal=True, vertical_alignment="center"):
        started = st.button("Start the race", type="primary", icon=":material/flag:")
        st.button("Stop")  # any click ends the script that is running, and the race with it
        st.caption("Each method gets this matrix and this r, and returns U, s and Vt.")
    live, sheet = LiveChart("race", "calc(100vh - 38rem)"), st.empty()
    if started and not _TRACK.acquire(blocking=False):
        st.warning("Another visitor's race is running; start yours in a moment.")
    elif started:
        try:
            finishes = {}
            state.session["race"] = (key, finishes)
            _run(study, finishes, live, sheet)
        finally:
            _TRACK.release()
    _draw(study, finishes, live, sheet)
    if study.reference is None:
        st.caption(f"{spectrum.NO_REFERENCE} So there is no rate and no error.")


def _run(study: Study, finishes: dict[str, Finish], live: LiveChart, sheet: DeltaGenerator) -> None:
    _draw(study, finishes, live, sheet)
    with (
        work.progress("Racing") as tell,
        closing(race(study.data.X, study.preparation, state.settings())) as events,
    ):
        for finish in events:
            tell(len(finishes) / len(METHODS))
            if finish:
                finishes[finish.method] = finish
                _draw(study, finishes, live, sheet)
    for name in METHODS.keys() - finishes.keys():
        finishes[name] = Finish(
            name, remark="did not run: the race's process ended, perhaps for lack of memory"
        )


def _draw(study: Study, finishes: dict[str, Finish], live: LiveChart, sheet: DeltaGenerator) -> None:
    def row(finish: Finish) -> tuple[float, float, float, str]:
        if finish.s is None or finish.seconds is None:
            return np.nan, np.nan, np.nan, finish.remark
        error = study.reference.mean_squared_error(np.array(finish.s)) if study.reference else np.nan
        return finish.seconds, study.rate(finish.s) or np.nan, error, finish.remark

    formats = {"time (s)": "%.3g", "reconstruction rate (%)": "%.2f", "mean squared error": "%.1e"}
    rows = [row(finishes.get(name, Finish(name))) for name in METHODS]
    table = pd.DataFrame(rows, index=pd.Index(METHODS, name="method"), columns=[*formats, "remark"])
    live.show(tuning.race(list(METHODS), finishes))
    config = {name: st.column_config.NumberColumn(format=f) for name, f in formats.items()}
    sheet.dataframe(table, row_height=30, column_config=config, placeholder="")
