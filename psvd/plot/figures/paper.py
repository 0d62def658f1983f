"""The paper's iteration counts beside psvd's."""

import numpy as np

from psvd.checks import Array
from psvd.plot.figures.style import AMBER, BLUE, Figure, Trace, axis, dots, figure, panel_title
from psvd.teaching.paper import ETAS, NOT_CONVERGED


def iterations(printed: dict[str, list[int]], ours: Array) -> Figure:
    """`ours` is matrices × seeds × η."""
    traces, layout, titles, x = [], {}, [], [f"{eta:g}" for eta in ETAS]
    phone: dict[str, object] = {"legend": {"y": 1.04}}
    for k, ((name, counts), runs) in enumerate(zip(printed.items(), ours, strict=True)):
        suffix, across, up = (
            str(k + 1) if k else "",
            [[0, 0.45], [0.55, 1]][k % 2],
            [[0.58, 0.96], [0, 0.38]][k // 2],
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
            }
        )
        traces.append(dots(x, median, "psvd: median and range of 9 seeds", BLUE, error_y=spread, **where))
        layout[f"xaxis{suffix}"] = axis("η", domain=across, anchor=f"y{suffix}", type="category")
        layout[f"yaxis{suffix}"] = axis("steps", domain=up, anchor=f"x{suffix}", rangemode="tozero")
        phone[f"xaxis{suffix}"] = {"title": {"text": "η" if k >= 2 else ""}}
        phone[f"yaxis{suffix}"] = {"title": {"text": "" if k % 2 else "steps"}}
        titles.append(panel_title(f"<b>{name}</b>", across, up[1]))
    note = f"{NOT_CONVERGED} means not converged in 200 steps."
    return figure(
        "Steps to converge, at full r",
        traces,
        layout.pop("xaxis"),
        layout.pop("yaxis"),
        note,
        phone,
        annotations=titles,
        **layout,
    )
