"""The paper's iteration counts beside psvd's."""

import numpy as np

from psvd.checks import Array
from psvd.plot.figures.style import AMBER, BLUE, Figure, Trace, axis, dots, figure, panel_title
from psvd.teaching.paper import ETAS, NOT_CONVERGED

NEAR_SHARE, NEAR_STEPS = 0.25, 2  # a count this near the printed one is within what the random start changes


def _typeset(name: str) -> str:
    letter, _, subscript = name.partition("_")
    return f"{letter}<sub>{subscript}</sub>" if subscript else name


def iterations(printed: dict[str, list[int]], ours: Array) -> Figure:
    """Draw the printed counts as bars, and psvd's as dots with their range over the seeds.

    Parameters
    ----------
    printed : dict
        For each of the paper's four matrices, its count at each η.
    ours : ndarray
        psvd's counts: matrices × seeds × η.

    Examples
    --------
    >>> from psvd.teaching import paper
    >>> printed = paper.ITERATIONS[2]
    >>> drawn = iterations(printed, np.array([paper.iterations(name, 2) for name in printed]))
    >>> drawn["layout"]["meta"]["title"]
    'Steps to converge, at full r'
    """
    traces, layout, titles, x = [], {}, [], [f"{eta:g}" for eta in ETAS]
    for k, ((name, counts), runs) in enumerate(zip(printed.items(), ours, strict=True)):
        suffix, across, up = (
            str(k + 1) if k else "",
            [[0, 0.45], [0.55, 1]][k % 2],
            [[0.56, 0.93], [0, 0.37]][k // 2],
        )
        where: Trace = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "showlegend": k == 0}
        median = np.median(runs, axis=0)
        spread = {
            "array": runs.max(axis=0) - median,
            "arrayminus": median - runs.min(axis=0),
            "color": BLUE,
            "thickness": 1.5,
        }
        bars = {
            "type": "bar",
            "x": x,
            "y": counts,
            "name": "printed",
            "marker": {"color": AMBER},
            "opacity": 0.75,
        }
        traces.append(
            bars
            | where
            | {
                "text": [str(count) for count in counts],
                "textposition": "inside",
                "insidetextanchor": "start",
                "textangle": 0,
                "textfont": {"color": "black"},
            }
        )
        traces.append(dots(x, median, "psvd: median and range of 9 seeds", BLUE, error_y=spread, **where))
        layout[f"xaxis{suffix}"] = axis(
            "η" if k >= 2 else "", domain=across, anchor=f"y{suffix}", type="category"
        )
        layout[f"yaxis{suffix}"] = axis(
            "" if k % 2 else "steps", domain=up, anchor=f"x{suffix}", rangemode="tozero"
        )
        titles.append(panel_title(f"<b>{_typeset(name)}</b>", across, up[1]))
    note = f"{NOT_CONVERGED} means not converged in 200 steps."
    table = np.array(list(printed.values()))
    near = np.abs(np.median(ours, axis=1) - table) <= np.maximum(NEAR_SHARE * table, NEAR_STEPS)
    finding = (
        f"psvd's median is within {NEAR_SHARE:.0%} or {NEAR_STEPS} steps of {near.sum()} of the {near.size} "
        "printed counts."
    )
    return figure(
        "Steps to converge, at full r",
        traces,
        layout.pop("xaxis"),
        layout.pop("yaxis"),
        f"{finding} {note}",
        {"legend": {"y": 1.04}},
        finding=finding,
        annotations=titles,
        **layout,
    )
