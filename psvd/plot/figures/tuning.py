"""Why a run is fast or slow: the gain curve, the η × q map, and the race."""

import numpy as np

from psvd.checks import EPS, Array
from psvd.plot.figures.style import (
    AMBER,
    BARE_MARGIN,
    BLUE,
    GRID,
    INK,
    MUTED,
    RED,
    Figure,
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

LN10 = np.log(10)


def _decades(title: str, low: float, high: float) -> dict[str, object]:
    """An axis of logarithms that reads as a log axis, since the gains themselves can overflow."""
    step = max(1, int(np.ceil((high - low) / 6)))
    ticks = np.arange(np.floor(low / step) * step, high + step, step)
    return axis(
        title,
        tickvals=ticks,
        ticktext=[f"10<sup>{tick:.0f}</sup>" if tick else "1" for tick in ticks],
        zeroline=False,
    )


def gain_curve(spectrum: Array, settings: Settings, prediction: Prediction) -> Figure:
    title, eta, q, r = "Gain γ = 1 + η·λ^q", settings.eta, settings.q, settings.r
    s = spectrum[spectrum > 0][: max(2 * r, r + 30)]
    if not len(s):
        return message(title, "Every singular value is zero, so G = I.")
    x, y = 2 * np.log10(s), rates.log_gains(s, eta, q) / LN10
    along = np.linspace(x[-1] - 1, x[0] + 0.5, 100)
    gains = rates.log_gains(10 ** (along / 2), eta, q) / LN10
    names = [f"component {j + 1}: d = {value:.5g}" for j, value in enumerate(s)]
    pair = slice(prediction.pair - 1, prediction.pair + 1)
    traces = [
        line(along, gains, "γ", MUTED, width=1.5, hoverinfo="skip", showlegend=False),
        dots(x[r:], y[r:], "left out", MUTED, size=7, text=names[r:], hoverinfo="text"),
        dots(x[:r], y[:r], "the r wanted", BLUE, size=9, text=names[:r], hoverinfo="text"),
    ]
    if prediction.ratio:
        name = (
            f"tightest: γ<sub>{prediction.pair + 1}</sub>/γ<sub>{prediction.pair}</sub> = "
            f"{prediction.ratio:.3g}"
        )
        traces.append(dots(x[pair], y[pair], name, RED, size=17, symbol="circle-open", hoverinfo="skip"))
    if (noise := y[0] + np.log10(EPS)) > gains[0] - 1:
        traces.append(line(along[[0, -1]], [noise, noise], "rounding in G", AMBER, width=2, dash="dash"))
    note = "Each step multiplies a direction by its gain. Neighbours part at the pace of their ratio."
    y_axis = _decades("γ", gains[0], max(gains[-1], 1)) | {
        "range": [gains[0] - 0.05 * np.ptp(gains) - 0.1, max(gains[-1], 1)]
    }
    return figure(title, traces, _decades("eigenvalue λ = d²", along[0], along[-1]), y_axis, note)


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
            "text": hover,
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
        [np.log10(settings.eta)],
        [settings.q],
        "the sliders",
        RED,
        size=22,
        symbol="circle-open",
        hoverinfo="skip",
    )
    here["marker"]["line"] = {"width": 3}
    half = (x[1] - x[0]) / 2
    return figure(
        "Steps to converge, for each η and q",
        [*traces, here],
        _decades("η", -4, 4) | {"showgrid": False, "fixedrange": True, "range": [x[0] - half, x[-1] + half]},
        axis("q", dtick=1, showgrid=False, fixedrange=True, range=[y[0] - 0.5, y[-1] + 0.5]),
        f"Each cell is a real run with r = {settings.r} and itmax = {settings.itmax}. Click one to set the "
        "sliders.",
    )


def race(names: list[str], finishes: dict[str, Finish]) -> Figure:
    seconds = [finishes[name].seconds if name in finishes else None for name in names]
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": names,
        "x": [time or 0 for time in seconds],
        "text": [
            f"{1000 * time:,.3g} ms" if time and time < 1 else f"{time:.2f} s" if time else ""
            for time in seconds
        ],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
        "marker": {"color": [BLUE if name.startswith("psvd") else MUTED for name in names]},
    }
    note = "Shorter is faster; the table says which answers are right."
    margin = BARE_MARGIN | {"r": 70}
    return figure(
        "The race",
        [bars],
        axis("seconds", rangemode="tozero"),
        axis(autorange="reversed"),
        note,
        margin=margin,
    )
