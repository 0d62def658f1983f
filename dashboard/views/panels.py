"""Adapters to psvd/plot/panels.py, for the pages that still pass a Solution."""

import numpy as np

from dashboard.compute.study import Solution
from psvd.checks import Array
from psvd.plot import panels
from psvd.plot.figures.style import Figure
from psvd.plot.panels import (  # noqa: F401
    HEAT_COLUMNS,
    HEAT_ROWS,
    PREVIEW_SIDE,
    dense_rows,
    grey_range,
    row_names,
)


def scatter(solution: Solution, most: int | None = None) -> Figure:
    return panels.scatter(solution.pca.with_data(solution.study.data), most=most, names=False)


def singular_values(solution: Solution) -> Figure:
    return panels.singular_values(solution.pca, solution.study.reference)


def reconstruction(solution: Solution) -> Figure:
    return panels.reconstruction(solution.pca.with_data(solution.study.data))


def as_photo(solution: Solution, values: Array) -> np.ndarray:
    return panels.as_photo(solution.study.data, values)
