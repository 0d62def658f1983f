"""The singular values: computed against the reference, and as a scree plot."""

import numpy as np

from psvd.analysis.autoencoder import reconstruction_rate
from psvd.checks import Array
from psvd.plot.figures.sketches import Sketch, sketch
from psvd.plot.figures.style import (
    AMBER,
    BLUE,
    INK,
    MUTED,
    PURPLE,
    RED,
    Figure,
    Trace,
    axis,
    count_axis,
    curve,
    dots,
    figure,
    line,
    log_axis,
    rule,
)
from psvd.solvers.reference import Reference

REFERENCE = "LAPACK reference"
NO_REFERENCE = "The LAPACK reference is left out: the whole spectrum of this matrix would take too long."
HOVER = "d<sub>%{x}</sub> = %{y:.8g}"


def numbered(values: Array) -> tuple[np.ndarray, Array]:
    """Number the values from 1, without the zeros that a log axis cannot show."""
    index = np.flatnonzero(values > 0)
    return index + 1, values[index]


def reference_trace(s: Array) -> Trace:
    if len(s) > 40:
        return line(*numbered(s), REFERENCE, MUTED, width=2, hovertemplate=HOVER)
    return dots(
        *numbered(s),
        REFERENCE,
        MUTED,
        size=14 if len(s) <= 15 else 11,
        symbol="circle-open",
        hovertemplate=HOVER,
    )


def _percent_axis(title: str) -> dict[str, object]:
    return axis(
        title,
        overlaying="y",
        side="right",
        range=[0, 104],
        showgrid=False,
        zeroline=False,
        tickmode="linear",
        dtick=25,
    )


def _our_trace(s: Array) -> Trace:
    return dots(*numbered(s), "psvd", BLUE, size=8 if len(s) <= 40 else 6, hovertemplate=HOVER, uid="ours")


def _rate_note(r: int, reference: Reference, rate: float | None) -> str:
    zeros = np.count_nonzero(reference.s == 0)
    return f"Reconstruction rate {rate:.2f}% at r = {r}." + (
        f" Zero values, not drawn: {zeros}." if zeros else ""
    )


def spectrum_sketch(s: Array, reference: Reference | None) -> Sketch:
    if reference is None:
        return sketch([_our_trace(s)], reach={"xaxis": [1, len(s) + 0.5]})
    return sketch([_our_trace(s)], _rate_note(len(s), reference, reconstruction_rate(s, reference.s)))


def spectrum(s: Array, reference: Reference | None, rate: float | None) -> Figure:
    ours = _our_trace(s)
    finding = f"The largest singular value is {s[0]:.5g}" + (
        f", and number {len(s)} is {s[-1]:.5g}." if len(s) > 1 else "."
    )
    if reference is None:
        return figure(
            "Singular values",
            [ours],
            count_axis("component j", len(s)),
            log_axis("d<sub>j</sub>", s),
            NO_REFERENCE,
            finding=finding,
        )
    n = len(reference.s)
    rates = line(
        np.arange(1, n + 1),
        reference.rates,
        "cumulative rate",
        AMBER,
        width=2,
        yaxis="y2",
        showlegend=False,
        hovertemplate="%{y:.2f}% at r = %{x}",
    )
    note = _rate_note(len(s), reference, rate)
    return figure(
        "Singular values",
        [reference_trace(reference.s), ours, rates],
        count_axis("component j", n),
        log_axis("d<sub>j</sub>", reference.s, s),
        note,
        finding=f"{finding} {note}",
        yaxis2=_percent_axis(f'<span style="color:{AMBER}">━</span> rate (%)'),
    )


def scree(
    shares: Array, reference: Reference | None, chance: Array | None, threshold: float | None, quantity: str
) -> Figure:
    """Bars are psvd's shares in percent. `chance` and `threshold` are singular values."""
    r = len(shares)
    bars = {"type": "bar", "x": np.arange(1, r + 1), "y": shares, "name": "psvd", "marker": {"color": BLUE}}
    finding = f"Component 1 holds {shares[0]:.1f}% of the {quantity}"
    finding += f", and the first {r} together {shares.sum():.1f}%." if r > 1 else "."
    if reference is None or reference.s[0] == 0:
        return figure(
            "Scree plot",
            [bars],
            count_axis("component", r),
            axis(f"{quantity} (%)"),
            "" if reference else NO_REFERENCE,
            finding=finding,
        )
    index, n = np.arange(1, len(reference.s) + 1), len(reference.s)

    def share(values: Array | float) -> Array:
        return reference.explained[0] * np.square(values / reference.s[0])

    traces = [
        bars,
        curve(index, share(reference.s), REFERENCE, MUTED, width=1.5),
        line(index, reference.explained, f"cumulative {quantity}", INK, width=2, yaxis="y2"),
        line(index, reference.rates, "reconstruction rate", AMBER, width=2, yaxis="y2"),
    ]
    if chance is not None:
        traces.append(line(index, share(chance), "chance (Horn)", RED, width=2, dash="dot"))
    if threshold:
        traces.append(
            line([0.5, n + 0.5], [float(share(threshold))] * 2, "Gavish–Donoho", PURPLE, width=2, dash="dash")
        )
    shown = min(n, max(2 * r, 30))
    note = "The dashed upright is the present r." + (
        f" The first {shown} of {n} are in view; pan for the rest." if shown < n else ""
    )
    x = count_axis("component", shown, range=[0.4, shown + 0.6])
    y = axis(f"{quantity} (%)", rangemode="tozero")
    return figure(
        "Scree plot",
        traces,
        x,
        y,
        note,
        finding=finding,
        yaxis2=_percent_axis("cumulative (%)"),
        shapes=[rule(x=r + 0.5)],
    )
