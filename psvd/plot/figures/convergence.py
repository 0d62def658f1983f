"""δ and the true error, step by step."""

import numpy as np

from psvd.checks import Array
from psvd.plot.figures.style import (
    AMBER,
    BARE_MARGIN,
    BLUE,
    INK,
    MARGIN,
    MUTED,
    PALETTE,
    RED,
    Figure,
    Trace,
    count_axis,
    curve,
    dots,
    figure,
    line,
    log_axis,
    text,
)
from psvd.settings import Settings
from psvd.solvers import rates
from psvd.solvers.verify import ACCURACY

FLOOR = 1e-33  # an exact zero has no place on a log axis, so it is drawn here
SHOWN_COMPONENTS = 12


def _steps(values: Array) -> np.ndarray:
    return np.arange(1, len(values) + 1)


def _level(value: float, first: float, last: float, name: str) -> Trace:
    """A dashed line that carries its own name."""
    label: Trace = {
        "mode": "lines+text",
        "text": [name, ""],
        "textposition": "top right",
        "textfont": {"color": MUTED},
    }
    return line(
        [first, last],
        [value, value],
        name,
        MUTED,
        width=1.5,
        dash="dash",
        hoverinfo="skip",
        showlegend=False,
        **label,
    )


def delta(total: Array, settings: Settings, *, running: bool, behind: list[Trace] | None = None) -> Figure:
    """While a run goes on, the axis reaches to itmax, so that the line is seen to grow."""
    power = settings.method == "power"
    last = settings.itmax if running and power else max(len(total), 2)
    total, name = np.maximum(total, FLOOR), "δ" if power else "largest residual"
    traces = [
        *(behind or []),
        _level(settings.tol, 0.8, last + 0.2, f"tol = {settings.tol:g}"),
        curve(
            _steps(total),
            total,
            name,
            INK if behind else BLUE,
            hovertemplate="step %{x}: %{y:.2e}<extra></extra>",
        ),
    ]
    return figure(
        "δ at each step" if power else "Residual at each step",
        traces,
        count_axis("step", last),
        log_axis(name, total, settings.tol),
        "How far W moved. The run stops at the tol line."
        if power
        else "The run stops when every residual is below tol.",
        showlegend=bool(behind),
        margin=MARGIN if behind else BARE_MARGIN,
    )


def delta_in_detail(
    total: Array, deltas: Array, settings: Settings, ratio: float | None, *, running: bool
) -> Figure:
    """Add the slowest components, and the slope that theory predicts, laid through the middle of the run."""
    slowest = np.sort(np.argsort(deltas[-1])[-SHOWN_COMPONENTS:])
    steps, lowest = _steps(total), max(min(total.min(), settings.tol) / 1e4, FLOOR)
    behind = [
        line(
            steps,
            np.maximum(deltas[:, j], FLOOR),
            "columns",
            BLUE,
            width=1.2,
            opacity=0.7,
            legendgroup="columns",
            showlegend=k == 0,
            hovertemplate=f"column {j + 1}: %{{y:.2e}}<extra></extra>",
        )
        for k, j in enumerate(slowest)
    ]
    drawn = delta(total, settings, running=running, behind=behind)
    highest = np.log10(max(total.max(), settings.tol)) + 1
    drawn["layout"]["yaxis"] = log_axis(
        drawn["layout"]["yaxis"]["title"]["text"], lowest, 10**highest, range=[np.log10(lowest), highest]
    )
    if ratio:
        # A run that rounding keeps from ending is compared where it should still have been falling.
        anchor = int(2 * min(len(total), float(rates.expected_steps(ratio, settings.tol))) // 3)
        ends = np.array([1, max(len(total), 2)])
        heights = np.log10(max(total[anchor], FLOOR)) + 2 * np.log10(ratio) * (ends - anchor - 1)
        drawn["data"].append(
            line(ends, 10 ** np.clip(heights, -300, 300), "predicted", AMBER, width=3, dash="dot")
        )
    which = f"the {SHOWN_COMPONENTS} slowest columns" if deltas.shape[1] > SHOWN_COMPONENTS else "each column"
    if settings.method == "power":
        drawn["layout"]["meta"]["note"] = (
            f"In total, and for {which} of W. Column {deltas[-1].argmax() + 1} is the slowest."
        )
    return drawn


def true_error(steps: list[int], errors: Array) -> Figure:
    errors = np.maximum(errors, 1e-16)
    traces = [
        _level(ACCURACY, max(steps[-1], 1), 0, "0.1%") | {"textposition": "top left"},
        curve(steps, errors, "worst value", RED, hovertemplate="step %{x}: %{y:.2e}<extra></extra>"),
    ]
    note = "Against the LAPACK reference. If δ falls and this does not, the convergence is false."
    return figure(
        "True error",
        traces,
        count_axis("step", steps[-1]),
        log_axis("worst relative error", errors, ACCURACY),
        note,
        showlegend=False,
        margin=BARE_MARGIN,
    )


def each_value(residuals: Array, errors: Array | None, tol: float) -> Figure:
    """Show a finished run component by component. There are `errors` only if there is a reference."""
    shown = [("residual", residuals, BLUE, "circle")]
    shown += [] if errors is None else [("difference from LAPACK", errors, RED, "diamond-open")]
    r, hover = len(residuals), "component %{x}: %{y:.1e}<extra></extra>"
    traces = [
        dots(_steps(values), np.maximum(values, 1e-16), name, colour, symbol=symbol, hovertemplate=hover)
        for name, values, colour, symbol in shown
    ]
    highest = max(tol, *(trace["y"].max() for trace in traces))
    return figure(
        "How right each value is",
        [_level(tol, 0.7, r + 0.3, f"tol = {tol:g}"), *traces],
        count_axis("component j", r),
        log_axis("relative size", 1e-16, highest, range=[-16.7, np.log10(highest) + 1.3]),
        "The residual is ‖Xᵀu − s·v‖ / s. Anything under 1e-16 is drawn there.",
        showlegend=True,
    )


def comparison(runs: dict[str, Array]) -> Figure:
    totals = [np.maximum(total, FLOOR) for total in runs.values()]
    dashes = ("solid", "dash", "dot")
    traces = [
        curve(_steps(total), total, text(name), PALETTE[k], dash=dashes[k % 3])
        for k, (name, total) in enumerate(zip(runs, totals, strict=True))
    ]
    x, y = count_axis("step", max(map(len, totals))), log_axis("δ", *totals)
    return figure(
        "Pinned runs", traces, x, y, "For a Krylov run, the line is its largest residual.", showlegend=True
    )
