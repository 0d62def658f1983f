"""The figures as the visitor has set them up, for the report and the generated Python."""

import inspect
from dataclasses import replace
from typing import Any

from dashboard.components import export
from dashboard.compute.study import Solution
from dashboard.views.pca import scatter, variables
from dashboard.views.pca.axes import Components
from dashboard.views.reconstruct import table
from dashboard.visitor import state
from psvd import plot
from psvd.analysis import abscissa
from psvd.plot.drawing import Drawing


def as_set_up(solution: Solution) -> list[Drawing]:
    data = solution.study.data
    components = Components(solution)
    of_variables = variables.Setup(components)
    copy: dict[str, Any] = {}
    if (
        state.session.get("shown_rank_of") == solution.settings.r
    ):  # the Reconstruct page has been set for this r
        copy["rank"] = min(state.session["shown_rank"], solution.settings.r)  # a photo's may be higher
    if is_curve := abscissa.lie_along_an_axis(data):
        copy["row"] = table.chosen_row(data)
    drawings = [_drawing("scores", "rows", scatter.Setup(components).arguments())]
    if not data.channels:  # a photo's columns of pixels are not variables to interpret
        drawings.append(_drawing("variables", of_variables.chart, of_variables.arguments()))
    return [
        *(replace(drawing, varimax=components.rotated) for drawing in drawings),
        _drawing("spectrum", "spectrum", {}),
        _drawing("reconstruction", "row" if is_curve else "heat-maps", copy),
        _drawing("convergence", "delta", {}),
    ]


def _drawing(function: str, chart: str, arguments: dict[str, Any]) -> Drawing:
    """Leave out the arguments that are at their defaults, so that the code shows what was chosen."""
    parameters = inspect.signature(getattr(plot, function)).parameters
    chosen = {name: value for name, value in arguments.items() if value != parameters[name].default}
    return Drawing(function, chosen, export.look(chart))
