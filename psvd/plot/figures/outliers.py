"""Each row's distance within the components against its distance from them."""

import numpy as np

from psvd.analysis.statistics import Outliers
from psvd.data.dataset import Dataset
from psvd.plot.figures.cloud import SVG_POINTS, identity, markers, row_names
from psvd.plot.figures.style import (
    BLUE,
    INK,
    LEGEND_ON_TOP,
    MUTED,
    RED,
    Figure,
    axis,
    figure,
    names_beside,
    rule,
)
from psvd.wording import counted

MOST_NAMED = 20
MOST_NAMED_HOLLOW = 8


def outliers(data: Dataset, found: Outliers, left_out: Outliers) -> Figure:
    """Draw T² against Q, and name the furthest rows. Rows that were left out of the fit are hollow."""
    points = np.column_stack([np.append(found.t2, left_out.t2), np.append(found.q, left_out.q)])
    flagged = found.flagged
    hollow = np.arange(len(found.t2), len(points))
    many = len(points) > SVG_POINTS
    kinds = (
        ("within both limits", np.flatnonzero(found.excess <= 1), BLUE, "circle"),
        ("beyond a limit", flagged, RED, "diamond"),
        ("left out of the fit", hollow, MUTED, "circle-open"),
    )
    traces = [
        markers(points[rows], name, colour, 3 if many else 7, symbol, webgl=many) | identity(data, rows)
        for name, rows, colour, symbol in kinds
        if len(rows)
    ]
    if not many:  # a row with Q = 0 lies on the axis
        traces = [trace | {"cliponaxis": False} for trace in traces]
    furthest = flagged[:MOST_NAMED]
    if len(furthest):
        traces.append(names_beside(points[furthest], row_names(data, furthest), INK, size=12))
    if 0 < len(hollow) <= MOST_NAMED_HOLLOW:
        traces.append(names_beside(points[hollow], row_names(data, hollow), MUTED, size=12))
    limits = []
    if np.isfinite(found.t2_limit):
        limits.append(rule(x=found.t2_limit))
    if np.isfinite(found.q_limit):
        limits.append(rule(y=found.q_limit))
    finding = f"{counted(len(flagged), 'row')} of {len(found.t2):,} beyond a limit"
    if len(flagged):
        finding += f"; the furthest is {row_names(data, flagged[:1])[0]}"
    return figure(
        "Outliers",
        traces,
        axis("Hotelling's T²", rangemode="tozero"),
        axis("residual Q", rangemode="tozero"),
        "Right: extreme within the components. Up: badly described by them. 2.5% of normal data passes "
        "each line.",
        finding=f"{finding}.",
        shapes=limits,
        showlegend=True,
        legend=LEGEND_ON_TOP | {"itemsizing": "constant"},
    )
