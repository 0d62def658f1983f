"""δ beside the true error, and the gain curve that explains both."""

from bisect import bisect_left
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from dashboard.components.charts import LiveChart, chart
from dashboard.compute.study import Solution, Study
from dashboard.views import drag
from dashboard.views.tune import krylov, playback
from dashboard.views.verdict import Verdict
from dashboard.visitor import link, state
from psvd.checks import Array
from psvd.plot.figures import convergence, tuning
from psvd.plot.figures.errors import true_error
from psvd.plot.figures.spectrum import NO_REFERENCE
from psvd.plot.figures.style import Figure, message
from psvd.settings import Settings
from psvd.tuning import Prediction, predict
from psvd.tuning.theory import eta_decades
from psvd.wording import counted

HEIGHT = "calc(50vh - 10.6rem)"
FEW_STEPS = 10  # a run this short needs no speeding up


def _predict(s: Array, settings: Settings, **changes: Any) -> Prediction:
    tried = replace(settings, **changes)
    return predict(s, tried.r, eta=tried.eta, q=tried.q, tol=tried.tol)


def show(study: Study, verdict: Verdict) -> None:
    settings = state.settings()
    is_power = settings.method == "power"
    spectrum = study.reference.s if study.reference and is_power else None

    def ratio(settings: Settings) -> float | None:
        return None if spectrum is None else _predict(spectrum, settings).ratio

    def watch(total: Array, deltas: Array, running: bool) -> None:
        backdrop = verdict.trail.backdrop(settings, total)
        live.show(
            convergence.delta_in_detail(
                total, deltas, settings, ratio(settings), running=running, backdrop=backdrop
            )
        )

    sketchers: dict[str, drag.Sketcher] = {}
    stills = {}
    if backdrop := verdict.trail.backdrop(settings):
        sketchers["delta-in-detail"] = lambda draft: convergence.delta_sketch(
            draft, backdrop, detail=True, ratio=ratio(draft.settings)
        )
        stills["delta-in-detail"] = convergence.to_sketch_on(backdrop, settings, detail=True)
    if spectrum is not None:
        sketchers["gain"] = lambda draft: tuning.gain_sketch(
            spectrum, draft.settings, _predict(spectrum, draft.settings)
        )

    with st.container(key="quadrants"):
        live = LiveChart("delta-in-detail", HEIGHT, taped=drag.SLIDERS)
        solution = verdict.solve(watch=watch, sketchers=sketchers, stills=stills)
        if not is_power:
            krylov.explain(solution, HEIGHT)
            return
        s = solution.pca.svd.s if spectrum is None else spectrum
        prediction = _predict(s, settings)
        chart("true-error", _true_error(solution), HEIGHT)
        gain = tuning.gain_curve(s, settings, prediction, steady=True)
        chart("gain", gain, HEIGHT, taped=drag.SLIDERS if "gain" in sketchers else ())
        with st.container(key="explanation", border=True, height="stretch"):
            _explain_pace(prediction)
            _explain_eta(s, settings, prediction)
            _explain_rounding(s, settings, prediction)
            if spectrum is None:
                st.caption("There is no reference for this matrix, so this rests on the run's own r values.")


def _true_error(solution: Solution) -> Figure:
    reference = solution.study.reference
    if reference is None:
        return message("True error", NO_REFERENCE.replace(": ", ":<br>"))
    shown = playback.playback_of(solution)
    return true_error(shown.steps, reference.errors(np.sort(shown.values)[:, ::-1]).max(axis=1))


def _offer(words: str, label: str, **changes: object) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(words, width="stretch")
        st.button(label, on_click=state.change, kwargs=changes, key=f"offer_{label}")


def _explain_pace(prediction: Prediction) -> None:
    pair = f"Components {prediction.pair} and {prediction.pair + 1}"
    if prediction.stalls:
        words = (
            f"{pair} have almost the same gain, so W hardly moves. δ is small, but not because W is right."
        )
    elif prediction.ratio:
        ratio = prediction.ratio
        pace = (
            f"{1 / ratio:,.{0 if ratio < 0.1 else 1}f} times" if ratio < 0.5 else f"{100 * (1 - ratio):.2g}%"
        )
        words = (
            f"{pair} are the slowest to separate. Each step shrinks their error by about {pace}, so expect "
            f"about {counted(round(prediction.steps), 'step')}."
        )
    else:
        words = "There are no unequal neighbours to separate, so any W is right."
    st.markdown(f"**Pace.** {words}")


def _explain_eta(s: Array, settings: Settings, prediction: Prediction) -> None:
    low, high = eta_decades(s, settings.r, settings.q)
    etas = [float(f"1e{decade}") for decade in range(low, high + 1)]
    # The more η, the less it matters, so the first at which it does not can be found by halving.
    first = bisect_left(etas, True, key=lambda eta: not _predict(s, settings, eta=eta).eta_matters)
    if prediction.eta_matters:
        words = (
            r"**η holds the run back.** Where $\eta\lambda^q$ is under 1, the 1 in γ flattens the curve and "
            "hides the gaps."
        )
        if first < len(etas):
            _offer(words, f"Raise η to {etas[first]:g}", eta=etas[first])
        else:
            _offer(f"{words} These numbers are too small for any η.", "Divide by the largest entry", max=True)
    elif first == 0:
        st.markdown("**η makes no difference here**, since there is no gap for it to hide.")
    else:
        words = (
            rf"**η is large enough.** $\eta\lambda^q$ dwarfs the 1 in γ, so more gains nothing. "
            f"The run slows down at about η = {etas[first - 1]:g}."
        )
        _offer(words, f"Try η = {etas[first - 1]:g}", eta=etas[first - 1])


def _explain_rounding(s: Array, settings: Settings, prediction: Prediction) -> None:
    q = settings.q
    if not prediction.drowned:
        could_be_faster = prediction.steps > FEW_STEPS and not prediction.eta_matters and q < link.MAX_Q
        if could_be_faster and not _predict(s, settings, q=q + 1).drowned:
            _offer(
                "**Rounding** is harmless here. A higher q would widen every gap.",
                f"Raise q to {q + 1}",
                q=q + 1,
            )
        else:
            st.markdown("**Rounding** is harmless here.")
        return
    last = "component" if prediction.drowned == 1 else f"{prediction.drowned} components"
    words = f"**Rounding may destroy the last {last}.** G holds 16 digits, and γ₁ uses up too many of them."
    safe_qs = [lower for lower in range(1, q) if not _predict(s, settings, q=lower).drowned]
    if safe_qs:
        _offer(words, f"Lower q to {safe_qs[-1]}", q=safe_qs[-1])
    else:
        safe_r = max(settings.r - prediction.drowned, 1)
        _offer(words, f"Lower r to {safe_r}", r=safe_r)
