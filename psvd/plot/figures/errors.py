"""How wrong a run is: step by step against the reference, and component by component at its end."""

import numpy as np

from psvd.checks import Array
from psvd.plot.figures.style import (
    BARE_MARGIN,
    BLUE,
    MUTED,
    RED,
    Figure,
    Trace,
    count_axis,
    curve,
    dots,
    figure,
    line,
    log_axis,
)
from psvd.result import ACCURACY
from psvd.wording import counted


def _level(value: float, first: float, last: float, name: str) -> Trace:
    """A dashed line that carries its own name."""
    label: Trace = {
        "mode": "lines+text",
        "text": [name, ""],
        "textposition": "top right",
        "textfont": {"color": MUTED},
        "cliponaxis": False,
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
        finding=f"The worst value is off by {errors[-1]:.1e} of its size after {counted(steps[-1], 'step')}.",
        showlegend=False,
        margin=BARE_MARGIN,
    )


def each_value(residuals: Array, errors: Array | None, tol: float) -> Figure:
    """Show a finished run component by component. There are `errors` only if there is a reference."""
    shown = [("residual", residuals, BLUE, "circle")]
    shown += [] if errors is None else [("difference from LAPACK", errors, RED, "diamond-open")]
    r, hover = len(residuals), "component %{x}: %{y:.1e}<extra></extra>"
    traces = [
        dots(np.arange(1, r + 1), np.maximum(values, 1e-16), name, colour, symbol=symbol, hovertemplate=hover)
        for name, values, colour, symbol in shown
    ]
    highest = max(tol, *(trace["y"].max() for trace in traces))
    return figure(
        "How right each value is",
        [_level(tol, 0.7, r + 0.3, f"tol = {tol:g}"), *traces],
        count_axis("component j", r),
        log_axis("relative size", 1e-16, highest, range=[-16.7, np.log10(highest) + 1.3]),
        "The residual is ‖Xᵀu − s·v‖ / s. Anything under 1e-16 is drawn there.",
        finding=f"The largest residual is {residuals.max():.1e}, against a tolerance of {tol:g}.",
        showlegend=True,
    )
