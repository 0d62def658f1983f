"""δ, step by step."""

import math
from dataclasses import dataclass, replace

import numpy as np

from psvd.checks import Array
from psvd.plot.figures.sketches import Sketch, sketch, thinned
from psvd.plot.figures.style import (
    AMBER,
    BARE_MARGIN,
    BLUE,
    INK,
    MARGIN,
    MUTED,
    PALETTE,
    Figure,
    Trace,
    count_axis,
    curve,
    figure,
    line,
    log_axis,
    rule,
    text,
)
from psvd.settings import Settings
from psvd.solvers import rates
from psvd.solvers.power import stop_rule_met
from psvd.tuning.draft import Draft
from psvd.wording import counted

FLOOR = 1e-33  # an exact zero has no place on a log axis, so it is drawn here
SHOWN_COMPONENTS = 12
BELOW_TOL = 1e4  # how far the δ axis goes on below tol
STEP_RUNGS = (200, 500, 1000, 2000)  # the lengths that a steady step axis grows through
MOST_MARKED_STEPS = 60


def _steps(values: Array) -> np.ndarray:
    return np.arange(1, len(values) + 1)


@dataclass(frozen=True, eq=False)
class Backdrop:
    """What stays still behind δ while a run is tuned: the axes, and the run from before."""

    steps: int
    lowest: float
    highest: float
    ghost: Array | None = None

    @property
    def ranges(self) -> dict[str, list[float]]:
        return {
            "xaxis": [0, 1.02 * self.steps],
            "yaxis": [math.log10(self.lowest), math.log10(self.highest)],
        }

    def holding(self, total: Array, tol: float) -> "Backdrop":
        """Grow the axes, by leaps, only as far as this run needs."""
        steps = len(total)
        if steps > self.steps:
            steps = next((rung for rung in STEP_RUNGS if rung >= steps), steps)
        lowest = max(min(self.lowest, tol / BELOW_TOL, total.max() / 100), FLOOR)
        highest = self.highest if total.max() <= self.highest else 10 * total.max()
        return replace(self, steps=max(self.steps, steps), lowest=lowest, highest=highest)

    def traces(self) -> list[Trace]:
        if self.ghost is None:
            return []
        ghost = np.maximum(self.ghost, FLOOR)
        hover = "the run before, step %{x}: %{y:.2e}<extra></extra>"
        look: Trace = {"opacity": 0.5, "width": 2, "showlegend": False, "hovertemplate": hover}
        # Without a uid of its own, Plotly would give it that of the curve which was first before.
        return [line(_steps(ghost), ghost, "the run before", MUTED, uid="ghost", **look)]


def _name(settings: Settings) -> str:
    return "δ" if settings.method == "power" else "largest residual"


def _total_trace(total: Array, settings: Settings, colour: str, backdrop: Backdrop | None) -> Trace:
    hover = "step %{x}: %{y:.2e}<extra></extra>"
    trace = curve(_steps(total), np.maximum(total, FLOOR), _name(settings), colour, hovertemplate=hover)
    if backdrop and backdrop.steps > MOST_MARKED_STEPS and len(total) > 1:
        trace["mode"] = "lines"  # on so long an axis, the markers would run together
    return trace | {"uid": "total"}


def _ending(total: Array, settings: Settings, running: bool) -> str:
    steps = counted(len(total), "step")
    if running:
        return f"Still running after {steps}."
    return (
        f"Reaches tol in {steps}." if stop_rule_met(total[-1], settings.tol) else f"Above tol after {steps}."
    )


def _note(total: Array, settings: Settings, running: bool, backdrop: Backdrop | None) -> str:
    if backdrop and backdrop.ghost is not None:
        return f"{_ending(total, settings, running)} The run before (grey) took {len(backdrop.ghost)}."
    if settings.method == "power":
        return "How far W moved. The run stops at the tol line."
    return "The run stops when every residual is below tol."


def delta(
    total: Array,
    settings: Settings,
    *,
    running: bool,
    behind: list[Trace] | None = None,
    backdrop: Backdrop | None = None,
) -> Figure:
    """Without a backdrop the axes fit the run. While it goes on they reach to itmax, so that it grows."""
    is_power = settings.method == "power"
    last = settings.itmax if running and is_power else max(len(total), 2)
    # With no uirevision, these ranges replace the last figure's. The card itself keeps a user's zoom.
    x = count_axis("step", last, range=[0.8, 1.02 * last + 0.2], uirevision=False)
    shown = np.append(np.maximum(total, FLOOR), max(settings.tol, FLOOR))
    headroom = settings.tol * (shown.max() / shown.min()) ** 0.2  # for the label above the tol line
    y = log_axis(
        _name(settings),
        shown,
        range=np.log10([shown.min() / 3, max(shown.max() * 3, headroom)]).tolist(),
        uirevision=False,
    )
    if backdrop:
        last = backdrop.steps
        x = count_axis("step", last, range=backdrop.ranges["xaxis"], uirevision=False)
        y = log_axis(
            _name(settings),
            backdrop.lowest,
            backdrop.highest,
            range=backdrop.ranges["yaxis"],
            uirevision=False,
        )
    # The label goes where the curve is not: a fitted curve ends at the right, and on a long axis at the left.
    label = {
        "text": f"tol = {settings.tol:g}",
        "textposition": "end" if backdrop else "start",
        "font": {"color": MUTED},
    }
    traces = [
        *(backdrop.traces() if backdrop else []),
        *(behind or []),
        _total_trace(total, settings, INK if behind else BLUE, backdrop),
    ]
    course = (
        f"The {'change δ' if is_power else 'largest residual'} goes from {total[0]:.1e} to {total[-1]:.1e}."
    )
    return figure(
        "δ at each step" if is_power else "Residual at each step",
        traces,
        x,
        y,
        _note(total, settings, running, backdrop),
        finding=f"{course} {_ending(total, settings, running)}",
        shapes=[rule(y=settings.tol) | {"label": label}],
        showlegend=bool(behind),
        margin=MARGIN if behind else BARE_MARGIN,
    )


def _column_traces(deltas: Array) -> list[Trace]:
    slowest = np.sort(np.argsort(deltas[-1])[-SHOWN_COMPONENTS:])
    return [
        line(
            _steps(deltas),
            np.maximum(deltas[:, j], FLOOR),
            "columns",
            BLUE,
            width=1.2,
            opacity=0.7,
            uid=f"column-{k}",
            legendgroup="columns",
            showlegend=k == 0,
            hovertemplate=f"column {j + 1}: %{{y:.2e}}<extra></extra>",
        )
        for k, j in enumerate(slowest)
    ]


def _predicted_trace(total: Array, tol: float, ratio: float | None) -> Trace:
    """Lay the slope that theory predicts through the run, two thirds of the way along."""
    ends, heights = np.empty(0), np.empty(0)
    if ratio:
        # A run that rounding keeps from ending is compared where it should still have been falling.
        falling_steps = min(len(total), float(rates.expected_steps(ratio, tol)))
        anchor = int(2 * falling_steps // 3)
        ends = np.array([1, max(len(total), 2)])
        decades = np.log10(max(total[anchor], FLOOR)) + 2 * np.log10(ratio) * (ends - anchor - 1)
        heights = 10 ** np.clip(decades, -300, 300)
    return line(ends, heights, "predicted", AMBER, width=3, dash="dot", uid="predicted")


def delta_in_detail(
    total: Array,
    deltas: Array,
    settings: Settings,
    ratio: float | None,
    *,
    running: bool,
    backdrop: Backdrop | None = None,
) -> Figure:
    """Add the slowest columns, and the slope that theory predicts from the slowest ratio of gains."""
    drawn = delta(total, settings, running=running, behind=_column_traces(deltas), backdrop=backdrop)
    drawn["data"].append(_predicted_trace(total, settings.tol, ratio))
    if backdrop is None:  # the quickest columns fall far below the rest, and must not stretch the axis
        lowest = max(min(total.min(), settings.tol) / BELOW_TOL, FLOOR)
        highest = 10 * max(total.max(), settings.tol)
        drawn["layout"]["yaxis"] = log_axis(
            _name(settings), lowest, highest, range=np.log10([lowest, highest]).tolist(), uirevision=False
        )
    if settings.method == "power" and (backdrop is None or backdrop.ghost is None):
        many = deltas.shape[1] > SHOWN_COMPONENTS
        which = f"the {SHOWN_COMPONENTS} slowest columns" if many else "each column"
        slowest = deltas[-1].argmax() + 1
        drawn["layout"]["meta"]["note"] = f"In total, and for {which} of W. Column {slowest} is the slowest."
    return drawn


def to_sketch_on(backdrop: Backdrop, settings: Settings, *, detail: bool = False) -> Figure:
    """Return the δ chart for the length of a drag. Sketches hide its curves, so it has those of any run."""
    total = np.ones(2)
    if not detail:
        return delta(total, settings, running=False, backdrop=backdrop)
    ratio = 1.0 if settings.method == "power" else None
    return delta_in_detail(total, total[:, None], settings, ratio, running=False, backdrop=backdrop)


def delta_sketch(
    draft: Draft, backdrop: Backdrop, *, detail: bool = False, ratio: float | None = None
) -> Sketch:
    """Sketch a draft over `delta`, or with `detail` over `delta_in_detail`."""
    total, settings = draft.delta, draft.settings
    backdrop = backdrop.holding(total, settings.tol)
    traces = [_total_trace(total, settings, INK if detail else BLUE, backdrop)]
    if detail:
        traces = [*_column_traces(draft.deltas), *traces, _predicted_trace(total, settings.tol, ratio)]
    note = _note(total, settings, draft.running, backdrop)
    return sketch(list(map(thinned, traces)), note, reach=backdrop.ranges)


def comparison(runs: dict[str, Array]) -> Figure:
    totals = [np.maximum(total, FLOOR) for total in runs.values()]
    dashes = ("solid", "dash", "dot")
    traces = [
        curve(_steps(total), total, text(name), PALETTE[k], dash=dashes[k % 3])
        for k, (name, total) in enumerate(zip(runs, totals, strict=True))
    ]
    x, y = count_axis("step", max(map(len, totals))), log_axis("δ", *totals)
    note = "For a Krylov run, the line is its largest residual."
    lengths = ", ".join(str(len(total)) for total in totals)
    finding = f"The numbers of steps in the pinned runs are {lengths}."
    return figure("Pinned runs", traces, x, y, note, finding=finding, showlegend=True)
