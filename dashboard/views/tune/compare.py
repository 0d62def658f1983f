"""Pin runs, and see them together."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.components.charts import chart
from dashboard.compute.study import Solution, Study, solve
from dashboard.views import downloads
from dashboard.views.verdict import Verdict
from dashboard.visitor import state
from psvd.checks import Array
from psvd.plot.figures import convergence

MOST = 6


@dataclass(frozen=True, eq=False)
class Pin:
    identity: object
    row: dict[str, Any]
    delta: Array


def _pin(solution: Solution) -> Pin:
    study, settings, result = solution.study, solution.settings, solution.pca.svd
    is_power = settings.method == "power"
    row = {
        "data": state.title_of(study.loaded),
        "preparation": state.session["prep"] + (", ÷ largest" if state.session["max"] else ""),
        "method": settings.method,
        "r": settings.r,
        **{name: getattr(settings, name) if is_power else None for name in ("eta", "q", "itmax")},
        "tol": settings.tol,
        "seed": settings.seed,
        "steps": result.n_iter,
        "loop time (ms)": 1000 * solution.seconds,
        "true error": study.reference.errors(result.s).max() if study.reference else None,
        "converged": result.converged,
    }
    return Pin((study.key, settings), row, result.delta)


def pin_button(study: Study) -> None:
    pins, settings = state.session["pins"], state.settings()
    pinned = any(pin.identity == (study.key, settings) for pin in pins)
    hint = f"{MOST} runs are pinned; unpin one under Compare." if len(pins) == MOST else None
    label = f"Pinned ({len(pins)})" if pinned else "Pin this run"
    if st.button(label, key="pin", icon=":material/push_pin:", disabled=pinned or bool(hint), help=hint):
        state.session["pins"] = [*pins, _pin(solve(study, settings))]
        st.rerun()


def _legend(number: int, row: dict[str, Any]) -> str:
    how = f"η={row['eta']:g}, q={row['q']}" if row["method"] == "power" else "Krylov"
    return f"{number}: {row['data'][:16]}, r={row['r']}, {how}"


def show(study: Study, verdict: Verdict) -> None:
    verdict.solve()
    pins = state.session["pins"]
    if not pins:
        st.info(f"Press **Pin this run**, move a slider, and pin again. Up to {MOST} runs are overlaid here.")
        return
    runs = {_legend(k, pin.row): pin.delta for k, pin in enumerate(pins, start=1)}
    chart("pinned", convergence.comparison(runs), "calc(100vh - 36rem)")
    table = pd.DataFrame([pin.row for pin in pins], index=pd.RangeIndex(1, len(pins) + 1, name="run"))
    formats = {"tol": "%.0e", "true error": "%.1e", "loop time (ms)": "%.2f", "eta": "%g"}
    st.dataframe(
        table,
        row_height=30,
        column_config={name: st.column_config.NumberColumn(format=f) for name, f in formats.items()},
    )
    with st.container(horizontal=True):
        downloads.csv_button("Table (CSV)", lambda: table, "pinned_runs")
        for k, pin in enumerate(pins, start=1):
            others = [other for other in pins if other is not pin]
            st.button(f"Unpin {k}", type="tertiary", on_click=state.change, kwargs={"pins": others})
