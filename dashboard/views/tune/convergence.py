"""δ beside the true error, and the gain curve that explains both."""

from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from dashboard.components.charts import LiveChart, chart
from dashboard.compute.study import Solution, Study
from dashboard.views.tune import krylov, playback
from dashboard.views.verdict import Verdict
from dashboard.visitor import link, state
from psvd.checks import Array
from psvd.plot.figures import convergence, spectrum, tuning
from psvd.plot.figures.style import Figure, message
from psvd.settings import Settings
from psvd.tuning import Prediction, predict

HEIGHT = "calc(50vh - 10.6rem)"


def _predict(s: Array, settings: Settings, **changes: Any) -> Prediction:
    tried = replace(settings, **changes)
    return predict(s, tried.r, eta=tried.eta, q=tried.q, tol=tried.tol)


def show(study: Study, verdict: Verdict) -> None:
    settings = state.settings()
    is_power = settings.method == "power"
    ratio = _predict(study.reference.s, settings).ratio if study.reference and is_power else None

    def watch(total: Array, deltas: Array, running: bool) -> None:
        live.show(convergence.delta_in_detail(total, deltas, settings, ratio, running=running))

    with st.container(key="quadrants"):
        live = LiveChart("delta-in-detail", HEIGHT)
        solution = verdict.solve(study, watch)
        if not is_power:
            krylov.explain(solution, HEIGHT)
            return
        s = study.reference.s if study.reference else solution.pca.svd.s
        prediction = _predict(s, settings)
        chart("true-error", _true_error(solution), HEIGHT)
        chart("gain", tuning.gain_curve(s, settings, prediction), HEIGHT)
        with st.container(border=True, height="stretch"):
            _explain(study, s, settings, prediction)
            if study.reference is None:
                st.caption("There is no reference for this matrix, so this rests on the run's own r values.")


def _true_error(solution: Solution) -> Figure:
    reference = solution.study.reference
    if reference is None:
        return message("True error", spectrum.NO_REFERENCE.replace(": ", ":<br>"))
    shown = playback.playback_of(solution)
    return convergence.true_error(shown.steps, reference.errors(np.sort(shown.values)[:, ::-1]).max(axis=1))


def _offer(words: str, label: str, **changes: object) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(words, width="stretch")
        if changes:
            st.button(label, on_click=state.change, kwargs=changes, key=f"offer_{label}")


def _explain(study: Study, s: Array, settings: Settings, prediction: Prediction) -> None:
    j, q = prediction.pair, settings.q
    if prediction.stalls:
        st.markdown(
            f"**Pace.** Components {j} and {j + 1} have almost the same gain, so W hardly moves. δ is "
            "small, but not because W is right."
        )
    elif prediction.ratio:
        st.markdown(
            f"**Pace.** Components {j} and {j + 1} are the tightest pair. Each step leaves "
            f"{prediction.ratio:.3g} of their mix and {prediction.ratio**2:.3g} of δ, so expect about "
            f"{prediction.steps:,.0f} steps."
        )
    else:
        st.markdown("**Pace.** There are no unequal neighbours to separate, so any W is right.")
    _explain_eta(study, s, settings, prediction)
    if not prediction.drowned:
        faster = (
            q < link.MAX_Q
            and prediction.steps > 10
            and not prediction.eta_matters
            and not _predict(s, settings, q=q + 1).drowned
        )
        _offer(
            "**Rounding** is harmless here." + (" A higher q would widen every gap." if faster else ""),
            f"Raise q to {q + 1}",
            **({"q": q + 1} if faster else {}),
        )
        return
    safe_r, last = (
        settings.r - prediction.drowned,
        "component" if prediction.drowned == 1 else f"{prediction.drowned} components",
    )
    words = f"**Rounding may destroy the last {last}.** G holds 16 digits, and γ₁ uses up too many of them."
    lower = next((k for k in range(q - 1, 0, -1) if not _predict(s, settings, q=k).drowned), None)
    if lower:
        _offer(words, f"Lower q to {lower}", q=lower)
    else:
        _offer(words, f"Lower r to {max(safe_r, 1)}", r=max(safe_r, 1))


def _explain_eta(study: Study, s: Array, settings: Settings, prediction: Prediction) -> None:
    def divided() -> Array:
        """Return the spectrum as it would be with the matrix divided by its largest entry."""
        return s / (study.largest_entry() or 1)

    def in_play(spectrum: Array, q: int) -> bool:
        return _predict(spectrum, settings, eta=link.ETA_RANGE[0], q=q).eta_matters

    if prediction.eta_matters:
        words = (
            "**η holds the run back.** Where η·λ^q is under 1, the 1 in γ flattens the curve and hides the "
            "gaps."
        )
        higher = [10.0**k for k in range(-3, 5) if 10.0**k > settings.eta]
        enough = next((eta for eta in higher if not _predict(s, settings, eta=eta).eta_matters), None)
        if enough is None and divided()[0] > 2 * s[0]:
            _offer(words, "Divide by the largest entry", max=True)
        elif higher:
            _offer(words, f"Raise η to {enough or higher[-1]:g}", eta=enough or higher[-1])
        else:
            st.markdown(f"{words} It is at its highest, so lower r or q.")
    elif in_play(s, settings.q):
        st.markdown(
            "**η is large enough.** More gains nothing. With much less, the small components would reach "
            "the flat part of the curve."
        )
    else:
        words = (
            "**η can have no effect here.** Over its whole range η·λ^q dwarfs the 1, so η cancels in every "
            "ratio."
        )
        if in_play(divided(), settings.q):
            _offer(words, "Divide by the largest entry", max=True)
        elif in_play(divided(), 1):
            _offer(words, "Divide by the largest, with q = 1", max=True, q=1)
        else:
            st.markdown(words)
