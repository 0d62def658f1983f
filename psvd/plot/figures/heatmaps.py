"""Tables as colour."""

from collections.abc import Sequence

import numpy as np

from psvd.checks import Array
from psvd.plot.figures.style import DIVERGING, INK, Figure, Trace, axis, figure, panel_title, text

WRITTEN_ROWS = 12  # a table up to this size has room for its numbers
WRITTEN_COLUMNS = 6
WRITTEN_AS_ZERO = 1e-4  # as a share of the largest entry
COLOUR_BAR = {"thickness": 10, "outlinewidth": 0}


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
    finding: str = "",
) -> Figure:
    """Draw matrices of one shape on one colour scale. Unless `named`, the columns' names are left off."""
    limit = max(float(np.abs(values).max()) for values in panels.values()) or 1.0
    width = 1 / len(panels)
    cells = {"x": categories(columns, 18), "y": categories(rows), "coloraxis": "coloraxis"}
    traces: list[Trace] = []
    layout, titles = {}, []
    for k, (name, values) in enumerate(panels.items()):
        suffix = str(k + 1) if k else ""
        domain = [k * width + 0.01, (k + 1) * width - 0.01]
        trace: Trace = {"type": "heatmap", "z": values, "xaxis": f"x{suffix}", **cells}
        trace["hovertemplate"] = "%{y}, %{x}: %{z:.5g}<extra></extra>"
        if len(rows) <= WRITTEN_ROWS and len(columns) <= WRITTEN_COLUMNS:
            trace |= _written(values, limit, small=not named)
        traces.append(trace)
        in_the_middle = k == len(panels) // 2
        label = "variable" if in_the_middle and not named else ""
        layout[f"xaxis{suffix}"] = axis(
            label, domain=domain, type="category", showticklabels=named, showgrid=False, linecolor=None
        )
        titles.append(panel_title(name, domain))
    bar = COLOUR_BAR | {"exponentformat": "power"}
    y = axis("row", type="category", autorange="reversed", showgrid=False, linecolor=None)
    return figure(
        title,
        traces,
        layout.pop("xaxis"),
        y if named else y | {"nticks": 9},
        note,
        phone={"yaxis": {"nticks": 12}},
        finding=finding,
        coloraxis={"colorscale": DIVERGING, "cmin": -limit, "cmax": limit, "colorbar": bar},
        annotations=titles,
        **layout,
    )


def _written(values: Array, limit: float, *, small: bool) -> Trace:
    digits, size = (2, 10) if small else (3, 13)
    cleaned = np.where(np.abs(values) < WRITTEN_AS_ZERO * limit, 0, values)
    return {
        "text": [[f"{value:.{digits}g}" for value in row] for row in cleaned],
        "texttemplate": "%{text}",
        "textfont": {"color": INK, "size": size},
        "xgap": 1,
        "ygap": 1,
    }


def label_strength(strength: dict[str, Array], components: list[str]) -> Figure:
    shares = np.array(list(strength.values()))
    trace = {
        "type": "heatmap",
        "z": 100 * shares,
        "x": components,
        "y": categories(list(strength), 36),
        "zmin": 0,
        "zmax": 100,
        "colorscale": "Viridis",
        "texttemplate": "%{z:.0f}%",
        "xgap": 3,
        "ygap": 3,
        "colorbar": COLOUR_BAR | {"ticksuffix": "%"},
        "hovertemplate": "%{y}, %{x}: %{z:.1f}%<extra></extra>",
    }
    note = (
        "The share of each component's variance that lies between the label's groups. Many small groups "
        "inflate it."
    )
    i, j = np.unravel_index(shares.argmax(), shares.shape)
    return figure(
        "How strongly each label goes with each component",
        [trace],
        axis("component", showgrid=False),
        axis("label", type="category", autorange="reversed", showgrid=False),
        note,
        finding=f"The strongest tie is {list(strength)[i]} with {components[j]}, at {shares[i, j]:.0%}.",
    )
