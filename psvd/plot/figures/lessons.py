"""The loss J along a run, and the colours of the pictures that the browser draws for the lessons."""

import numpy as np

from psvd.checks import EPS, Array
from psvd.plot.figures import style
from psvd.plot.figures.style import BARE_MARGIN, BLUE, MUTED, Figure, axis, count_axis, curve, figure, line

_LIGHT = {
    "ink": style.INK,
    "muted": style.MUTED,
    "grid": style.GRID,
    "paper": style.PAPER,
    "blue": style.BLUE,
    "blueText": style.BLUE_TEXT,
    "amber": style.AMBER,
    "amberText": style.AMBER_TEXT,
    "red": style.RED,
    "purple": style.PURPLE,
    "negative": str(style.DIVERGING[0][1]),
    "positive": str(style.DIVERGING[-1][1]),
}
COLOURS = {"light": _LIGHT, "dark": {name: style.DARK.get(colour, colour) for name, colour in _LIGHT.items()}}

ROUNDING = 10 * EPS  # J is a difference from ½‖X‖², so a smaller share of that is rounding error


def loss_curve(steps: list[int], shares: Array, floor: float | None, half_total: float) -> Figure:
    """Draw J at each step, falling to its Eckart–Young floor.

    Parameters
    ----------
    steps : list of int
        The steps at which J is known. Step 0 is the random start.
    shares : ndarray
        J at those steps, as a share of ½‖X‖².
    floor : float or None
        The least share that any W can reach, if the reference spectrum is known.
    half_total : float
        ½‖X‖², which is J with no component kept.

    Examples
    --------
    >>> loss_curve([0, 1], np.array([0.5, 0.2]), 0.1, 10.0)["layout"]["meta"]["finding"]
    'J goes from 5 to 2 by step 1. No W can have less than 1.'
    """
    losses = half_total * np.where(shares > ROUNDING, shares, 0)
    traces = [curve(steps, losses, "J", BLUE, hovertemplate="step %{x}: %{y:.6g}<extra></extra>")]
    finding = f"J goes from {losses[0]:.4g} to {losses[-1]:.4g} by step {steps[-1]}."
    if floor is not None:
        least, name = floor * half_total, "Eckart–Young floor (LAPACK)"
        traces.append(line([0, steps[-1]], [least, least], name, MUTED, width=1.5, dash="dash"))
        finding += f" No W can have less than {least:.4g}."
    return figure(
        "The loss J at each step",
        traces,
        count_axis("step", steps[-1]),
        axis("J", rangemode="tozero"),
        finding,
        finding=finding,
        showlegend=True,
    )


def loss_above_floor(steps: list[int], shares: Array, floor: float) -> Figure:
    """Draw what is left between J and its floor, on a log axis.

    Parameters
    ----------
    steps : list of int
        The steps at which J is known.
    shares : ndarray
        J at those steps, as a share of ½‖X‖².
    floor : float
        The least share that any W can reach.

    Examples
    --------
    >>> loss_above_floor([0, 1], np.array([0.5, 0.2]), 0.1)["layout"]["meta"]["finding"]
    'At step 1, J is above its floor by 0.1 of ½‖X‖².'
    """
    excess = np.maximum(shares - floor, ROUNDING)
    finding = f"At step {steps[-1]}, J is above its floor by {excess[-1]:.2g} of ½‖X‖²."
    if excess[-1] == ROUNDING:
        finding = f"At step {steps[-1]}, J is on its floor, to within rounding."
    return figure(
        "How far J is above its floor",
        [curve(steps, excess, "J − floor", BLUE, hovertemplate="step %{x}: %{y:.2e}<extra></extra>")],
        count_axis("step", steps[-1]),
        style.log_axis("J − floor, as a share of ½‖X‖²", excess),
        finding,
        finding=finding,
        showlegend=False,
        margin=BARE_MARGIN,
    )
