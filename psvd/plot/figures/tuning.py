"""Why a run is fast or slow: the gain curve, the η × q map, and the race."""

import numpy as np

from psvd.checks import EPS, Array
from psvd.plot.figures.sketches import Sketch, sketch
from psvd.plot.figures.style import (
    AMBER,
    BARE_MARGIN,
    BLUE,
    CLEAR,
    GRID,
    INK,
    MUTED,
    RED,
    Figure,
    Trace,
    axis,
    dots,
    figure,
    line,
    message,
)
from psvd.settings import Settings
from psvd.solvers import rates
from psvd.tuning import Prediction
from psvd.tuning.grid import BREAKDOWN, CONVERGED, FALSE_CONVERGENCE, OUT_OF_STEPS, Sweep
from psvd.tuning.race import Finish
from psvd.tuning.theory import eta_decades
from psvd.wording import counted

LN10 = np.log(10)


def _decades(title: str, low: float, high: float, ticked_to: float | None = None) -> dict[str, object]:
    """An axis of logarithms that reads as a log axis, since the gains themselves can overflow."""
    step = max(1, int(np.ceil((high - low) / 6)))
    ticks = np.arange(np.floor(low / step) * step, (ticked_to or high) + step, step)
    return axis(
        title,
        tickvals=ticks,
        ticktext=[f"10<sup>{tick:.0f}</sup>" if tick else "1" for tick in ticks],
        zeroline=False,
    )


def _on_the_curve(spectrum: Array, r: int) -> tuple[Array, Array]:
    """Return the singular values that are marked on the gain curve, and log₁₀ λ along the curve itself."""
    s = spectrum[spectrum > 0][: max(2 * r, r + 30)]
    return s, np.linspace(2 * np.log10(s[-1]) - 1, 2 * np.log10(s[0]) + 0.5, 100)


def _gain_traces(spectrum: Array, settings: Settings, prediction: Prediction) -> list[Trace]:
    """Both coordinates are logarithms to base 10. The curve comes first."""
    eta, q, r = settings.eta, settings.q, settings.r
    s, along = _on_the_curve(spectrum, r)
    x, y = 2 * np.log10(s), rates.log_gains(s, eta, q) / LN10
    gains = rates.log_gains(10 ** (along / 2), eta, q) / LN10
    names = [f"component {j + 1}: d = {value:.5g}" for j, value in enumerate(s)]
    traces = [
        line(along, gains, "γ", MUTED, width=1.5, hoverinfo="skip", showlegend=False),
        dots(x[r:], y[r:], "left out", MUTED, size=7, text=names[r:], hoverinfo="text"),
        dots(x[:r], y[:r], "the r wanted", BLUE, size=9, text=names[:r], hoverinfo="text"),
    ]
    if prediction.ratio:
        pair = slice(prediction.pair - 1, prediction.pair + 1)
        traces.append(
            dots(x[pair], y[pair], "tightest pair", RED, size=17, symbol="circle-open", hoverinfo="skip")
        )
    if (noise := y[0] + np.log10(EPS)) > gains[0] - 1:
        traces.append(line(along[[0, -1]], [noise, noise], "rounding in G", AMBER, width=2, dash="dash"))
    return [trace | {"uid": f"gain-{k}"} for k, trace in enumerate(traces)]


def _gain_note(prediction: Prediction) -> str:
    note = "Each step multiplies a direction by its gain."
    if not prediction.ratio:
        return note
    return f"{note} The tightest ratio is {prediction.ratio:.3g}."


def _steady_range(spectrum: Array, settings: Settings) -> list[float]:
    """Return a range of log₁₀ γ that holds the curve at every position of the η slider."""
    log_eta = max(eta_decades(spectrum, settings.r, settings.q)[1], np.log10(settings.eta))
    top = max(float(log_eta + settings.q * (2 * np.log10(spectrum[0]) + 0.5)), 1)
    return [-0.05 * top, top]


def gain_curve(
    spectrum: Array, settings: Settings, prediction: Prediction, *, steady: bool = False
) -> Figure:
    """The vertical axis fits the curve, or with `steady` holds it wherever the η slider stands."""
    title = "The gain γ of each direction"
    if not spectrum.any():
        return message(title, "Every singular value is zero, so G = I.")
    traces = _gain_traces(spectrum, settings, prediction)
    along, gains = traces[0]["x"], traces[0]["y"]
    fitted = [gains[0] - 0.05 * np.ptp(gains) - 0.1, max(gains[-1], 1)]
    low, high = _steady_range(spectrum, settings) if steady else fitted
    # A drag of q can stretch the axis several times over.
    y = _decades("γ = 1 + η·λ<sup>q</sup>", low, high, ticked_to=high + 6 * (high - low)) | {
        "range": [low, high]
    }
    j = prediction.pair
    finding = (
        f"Components {j} and {j + 1} have the closest gains, at a ratio of {prediction.ratio:.3g}."
        if prediction.ratio
        else "No two components need separating."
    )
    x = _decades("eigenvalue λ = d²", along[0], along[-1])
    return figure(title, traces, x, y, _gain_note(prediction), finding=finding)


def gain_sketch(spectrum: Array, settings: Settings, prediction: Prediction) -> Sketch:
    """Sketch other settings over a steady `gain_curve`."""
    if not spectrum.any():
        return sketch([])
    reach = {"yaxis": _steady_range(spectrum, settings)}
    return sketch(_gain_traces(spectrum, settings, prediction), _gain_note(prediction), reach=reach)


def _quickest_cell(grid: Sweep) -> str:
    converged = grid.outcomes == CONVERGED
    if not converged.any():
        return f"None of the {np.count_nonzero(grid.steps)} runs so far has converged."
    row, column = np.unravel_index(np.where(converged, grid.steps, np.inf).argmin(), converged.shape)
    return (
        f"{converged.sum()} of {converged.size} runs converge. The quickest takes "
        f"{counted(grid.steps[row, column], 'step')}, at η = {grid.etas[column]:.3g} and q = {grid.qs[row]}."
    )


def sweep_map(grid: Sweep, settings: Settings) -> Figure:
    x, y = np.log10(grid.etas), np.array(grid.qs)
    converged = grid.outcomes == CONVERGED
    hover = [
        [
            f"η = {eta:.3g}, q = {q}<br>" + (f"{outcome} at step {steps}" if outcome else "not run yet")
            for eta, outcome, steps in zip(grid.etas, outcomes, counts, strict=True)
        ]
        for q, outcomes, counts in zip(grid.qs, grid.outcomes, grid.steps, strict=True)
    ]
    cells = {"type": "heatmap", "x": x, "y": y, "xgap": 2, "ygap": 2}
    ticks = np.array([1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000])
    traces = [
        cells
        | {
            "z": np.ones(converged.shape),
            "colorscale": [[0, GRID], [1, GRID]],
            "showscale": False,
            "hoverinfo": "skip",
        },
        cells
        | {
            "z": np.where(converged, np.log10(np.maximum(grid.steps, 1)), np.nan),
            "zmin": 0,
            "zmax": np.log10(max(settings.itmax, 2)),
            "colorscale": "Viridis",
            "reversescale": True,
            "colorbar": {
                "title": {"text": "steps"},
                "tickvals": np.log10(ticks),
                "ticktext": ticks.astype(str),
                "thickness": 12,
                "outlinewidth": 0,
            },
            "text": np.where(converged, grid.steps.astype(str), "").tolist(),
            "texttemplate": "%{text}",
            "textfont": {"size": 12},
            "hovertext": hover,
            "hoverinfo": "text",
        },
    ]
    failures = {
        OUT_OF_STEPS: (MUTED, "circle"),
        FALSE_CONVERGENCE: (RED, "x"),
        BREAKDOWN: (INK, "triangle-down"),
    }
    for outcome, (colour, symbol) in failures.items():
        rows, columns = np.nonzero(grid.outcomes == outcome)
        traces.append(dots(x[columns], y[rows], outcome, colour, size=10, symbol=symbol, hoverinfo="skip"))
    here = dots(
        [min(np.log10(settings.eta), x[-1])],  # every higher η gives the same run
        [settings.q],
        "the sliders",
        RED,
        size=30,
        symbol="square-open",
        hoverinfo="skip",
    )
    here["marker"]["line"] = {"width": 3}
    half = (x[1] - x[0]) / 2
    return figure(
        "Steps to converge, for each η and q",
        [*traces, here],
        _decades("η", x[0], x[-1])
        | {"showgrid": False, "fixedrange": True, "range": [x[0] - half, x[-1] + half]},
        axis("q", dtick=1, showgrid=False, fixedrange=True, range=[y[0] - 0.5, y[-1] + 0.5]),
        f"Each cell is a real run with r = {settings.r} and itmax = {settings.itmax}. Click one to set the "
        "sliders.",
        # A phone has no room for the counts. Of a trace's look, the layout can change only its template.
        phone={"template": {"data": {"heatmap": [{"textfont": {"color": CLEAR}}]}}},
        finding=_quickest_cell(grid),
    )


def _duration(seconds: float) -> str:
    return f"{1000 * seconds:,.3g} ms" if seconds < 1 else f"{seconds:.2f} s"


def race(names: list[str], finishes: dict[str, Finish]) -> Figure:
    seconds = [finishes[name].seconds if name in finishes else None for name in names]
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": names,
        "x": [time or 0 for time in seconds],
        "text": [_duration(time) if time else "" for time in seconds],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
        "marker": {"color": [BLUE if name.startswith("psvd") else MUTED for name in names]},
    }
    note = "Shorter is faster; the table says which answers are right."
    margin = BARE_MARGIN | {"r": 70}
    times = {name: time for name, time in zip(names, seconds, strict=True) if time}
    winner = min(times, key=times.__getitem__, default=None)
    return figure(
        "The race",
        [bars],
        axis("seconds", rangemode="tozero"),
        axis(autorange="reversed"),
        note,
        finding=f"The quickest is {winner}, in {_duration(times[winner])}."
        if winner
        else "No method has run yet.",
        margin=margin,
    )
