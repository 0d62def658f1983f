"""Tables as colour."""

from collections.abc import Sequence

import numpy as np

from psvd.checks import Array
from psvd.plot.figures.style import DIVERGING, INK, Figure, Trace, axis, figure, panel_title, text


def categories(names: Sequence[str], most: int = 22) -> list[str]:
    """Plotly merges equal names on an axis, so repeats get a count."""
    seen: dict[str, int] = {}
    labels = []
    for name in (text(name, most) for name in names):
        seen[name] = seen.get(name, 0) + 1
        labels.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return labels


def side_by_side(
    title: str,
    panels: dict[str, Array],
    rows: Sequence[str],
    columns: Sequence[str],
    note: str,
    *,
    named: bool = True,
) -> Figure:
    """Matrices of one shape on one colour scale, with the numbers written in if there is room."""
    limit = max(float(np.abs(values).max()) for values in panels.values()) or 1.0
    width, x, y = 1 / len(panels), categories(columns, 18), categories(rows)
    traces: list[Trace] = []
    layout, titles = {}, []
    for k, (name, values) in enumerate(panels.items()):
        suffix, domain = str(k + 1) if k else "", [k * width + 0.01, (k + 1) * width - 0.01]
        trace: Trace = {
            "type": "heatmap",
            "z": values,
            "x": x,
            "y": y,
            "xaxis": f"x{suffix}",
            "coloraxis": "coloraxis",
        }
        trace["hovertemplate"] = "%{y}, %{x}: %{z:.5g}<extra></extra>"
        if len(rows) <= 12 and len(columns) <= 6:
            cleaned = np.where(np.abs(values) < 1e-4 * limit, 0, values)
            trace |= {
                "z": values,
                "text": [[f"{value:.{3 if named else 2}g}" for value in row] for row in cleaned],
                "texttemplate": "%{text}",
                "xgap": 1,
                "ygap": 1,
            }
            trace["textfont"] = {"color": INK, "size": 13 if named else 10}
        traces.append(trace)
        label = "" if named or k != len(panels) // 2 else "variable"
        layout[f"xaxis{suffix}"] = axis(
            label, domain=domain, type="category", showticklabels=named, showgrid=False, linecolor=None
        )
        titles.append(panel_title(name, domain))
    colours = {
        "colorscale": DIVERGING,
        "cmin": -limit,
        "cmax": limit,
        "colorbar": {"thickness": 10, "outlinewidth": 0, "exponentformat": "power"},
    }
    y_axis = axis(
        "row",
        type="category",
        autorange="reversed",
        showgrid=False,
        linecolor=None,
        nticks=30 if named else 9,
    )
    return figure(
        title,
        traces,
        layout.pop("xaxis"),
        y_axis,
        note,
        phone={"yaxis": {"nticks": 12}},
        coloraxis=colours,
        annotations=titles,
        **layout,
    )


def label_strength(strength: dict[str, Array], components: list[str]) -> Figure:
    trace = {
        "type": "heatmap",
        "z": 100 * np.array(list(strength.values())),
        "x": components,
        "y": categories(list(strength), 36),
        "zmin": 0,
        "zmax": 100,
        "colorscale": "Viridis",
        "texttemplate": "%{z:.0f}%",
        "xgap": 3,
        "ygap": 3,
        "colorbar": {"thickness": 10, "outlinewidth": 0, "ticksuffix": "%"},
        "hovertemplate": "%{y}, %{x}: %{z:.1f}%<extra></extra>",
    }
    note = (
        "The share of each component's variance that lies between the label's groups. Many small groups "
        "inflate it."
    )
    y = axis("label", type="category", autorange="reversed", showgrid=False)
    return figure(
        "How strongly each label goes with each component",
        [trace],
        axis("component", showgrid=False),
        y,
        note,
    )
