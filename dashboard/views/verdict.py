"""Run the sidebar's settings under one line that says how it went, and offers what would help."""

import time
from collections.abc import Callable
from typing import Any

import streamlit as st

from dashboard.compute import work
from dashboard.compute.study import Solution, Study, solve
from dashboard.visitor import link, state
from psvd.checks import Array
from psvd.result import Diagnosis
from psvd.tuning.recording import Recording
from psvd.wording import counted

REDRAW_SECONDS, SHARED_REDRAW_SECONDS = 0.12, 0.6
SYMBOLS = {"eta": "η"}

Watch = Callable[[Array, Array, bool], object]  # δ, δ per column, and whether the run goes on


class Verdict:
    """Make it where the line belongs, lay out the page, and then call `solve`."""

    def __init__(self) -> None:
        self.bar = st.container(key="verdict", horizontal=True, vertical_alignment="center")

    def solve(self, study: Study, watch: Watch = lambda *_: None) -> Solution:
        settings, line, due = state.settings(), None, 0.0

        def show_progress(recording: Recording) -> None:
            nonlocal line, due
            running, delta = not recording.reaches(settings.itmax), recording.delta(settings.itmax)
            if len(delta) and (time.monotonic() >= due if running else study.heavy):
                line = line or self.bar.empty()
                words = (
                    f"Running: step {len(delta)}, at {delta[-1]:.1e}."
                    if running
                    else "Checking the result against X…"
                )
                line.info(words, icon=":material/hourglass_top:")
                watch(delta, recording.deltas(settings.itmax), running)
                due = time.monotonic() + (SHARED_REDRAW_SECONDS if work.CORES.shared else REDRAW_SECONDS)

        solution = solve(study, settings, show_progress)
        result = solution.pca.svd
        watch(result.delta, result.deltas, False)
        if result.diagnosis is None:
            (line or self.bar).success(success(solution), icon=":material/check_circle:")
            return solution
        advice, label, remedy = within_reach(study, result.diagnosis)
        (line or self.bar).warning(
            f"**Not converged.** {result.diagnosis.reason} {advice}", icon=":material/warning:"
        )
        if remedy:
            self.bar.button(label, key="remedy", on_click=state.change, kwargs=remedy)
        if settings.method == "power":
            exact = {"method": "krylov"}
            self.bar.button("Exact answer", key="exact", type="primary", on_click=state.change, kwargs=exact)
        return solution


def success(solution: Solution) -> str:
    result = solution.pca.svd
    steps = f"**Converged in {counted(result.n_iter, 'step')}.**"
    if not result.s.any():
        return f"{steps} The matrix is all zeros as prepared, so there is nothing to find."
    if result.path == "power":
        return f"{steps} The values pass the check against X."
    how = {
        "gram": "one eigensolve of XᵀX, as the Krylov space is the whole space",
        "gram-refined": "one eigensolve of XᵀX, refined from X",
    }.get(result.path, "the Krylov method")
    return f"{steps} By {how}; the largest residual is {result.residuals.max():.0e}."


def within_reach(study: Study, diagnosis: Diagnosis) -> tuple[str, str, dict[str, Any]]:
    """Return the advice, a button's label and its changes, for a remedy that the sidebar can express."""
    remedy = diagnosis.remedy
    if remedy.get("eta", 0) > link.ETA_RANGE[1]:
        if study.largest_entry() < 0.5:
            return (
                "The numbers are too small for any η here: divide by the largest entry.",
                "Divide by the largest",
                {"max": True},
            )
        if state.session["eta"] == link.ETA_RANGE[1]:
            return "η is at its highest: lower r, or take the exact answer.", "", {}
        return (
            "Raise η as far as it goes, or lower r.",
            f"Set η = {link.ETA_RANGE[1]:g}",
            {"eta": link.ETA_RANGE[1]},
        )
    if "itmax" in remedy and state.session["method"] != "power":
        return "Lower r, or raise tol.", "", {}
    if remedy.get("itmax", 0) > link.MAX_ITMAX:
        return (
            f"It would take about {remedy['itmax']:,} steps: try a higher q, or take the exact answer.",
            "",
            {},
        )
    if not remedy or "method" in remedy or remedy.get("tol", 1e-8) not in link.TOLERANCES:
        return diagnosis.advice, "", {}
    (name, value), *_ = remedy.items()
    return diagnosis.advice, f"Set {SYMBOLS.get(name, name)} = {value:g}", remedy
