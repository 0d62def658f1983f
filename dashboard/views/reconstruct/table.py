"""A table, its approximation and the residual: as heat maps, or one row at a time as curves."""

import html
from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from dashboard.components.charts import LESSON, chart
from dashboard.compute.study import Solution
from dashboard.views import verdict
from dashboard.views.reconstruct import rank
from dashboard.visitor.declared import Choice, Number
from psvd import Dataset
from psvd.analysis import abscissa
from psvd.plot import panels
from psvd.plot.figures import curves
from psvd.plot.figures.sketches import PANEL_TITLES, Sketch, sketch
from psvd.plot.figures.style import Figure

MOST_NAMED_ROWS = 2000  # more than this are chosen by number
AHEAD_NUMBERS = 100_000  # a chart follows the finger if all its ranks together take no more than this


def views(data: Dataset) -> dict[str, tuple[str, Callable[[Solution], None]]]:
    return {"curves": ("Curves", one_row)} | VIEWS if abscissa.lie_along_an_axis(data) else VIEWS


def heat_maps(solution: Solution) -> None:
    pca = solution.pca
    shown = rank.choose(solution)
    verdict.about_copy(shown)
    figure = panels.table(pca, shown)

    def frame(k: int) -> Sketch:
        other = panels.table(pca, k)
        titles = [title["text"] for title in other["layout"]["annotations"]]
        return sketch(other["data"], _note(other), labels={PANEL_TITLES: titles})

    has_numbers_written = "text" in figure["data"][0]  # a sketch would cover them
    size = sum(trace["z"].size for trace in figure["data"])
    chart("heat-maps", figure, LESSON, ahead={} if has_numbers_written else _ahead(solution, size, frame))


def one_row(solution: Solution) -> None:
    data = solution.study.data
    pca = solution.pca
    slider, chooser = st.columns([3, 1])
    with slider:
        shown = rank.choose(solution)
    with chooser:
        _row_option(data).draw()
    row = chosen_row(data) - 1
    verdict.about_copy(shown)
    figure = curves.overlay(data, pca, row, shown)

    def frame(k: int) -> Sketch:
        other = curves.overlay(data, pca, row, k)
        residual = other["data"][-1]["y"]
        legend = [html.unescape(trace["name"]) for trace in other["data"]]
        reach = {"yaxis2": [np.nanmin(residual), np.nanmax(residual)]}
        return sketch(other["data"][1:], _note(other), labels={".legendtext": legend}, reach=reach)

    chart("row", figure, LESSON, ahead=_ahead(solution, 4 * len(data.columns), frame))


def _note(figure: Figure) -> str:
    return figure["layout"]["meta"]["note"]


def _ahead(solution: Solution, size: int, frame: Callable[[int], Sketch]) -> dict[str, Any]:
    r = solution.settings.r
    return {rank.SLIDER: {k: frame(k) for k in range(1, r + 1)}} if size * r <= AHEAD_NUMBERS else {}


def _row_option(data: Dataset) -> Choice | Number:
    names = data.row_names or []
    if 0 < len(set(names)) == len(names) <= MOST_NAMED_ROWS:
        return Choice("row_name", "Row", names)
    return Number("row", "Row", 1, 1, data.X.shape[0])


def chosen_row(data: Dataset) -> int:
    """Return the number, from 1, of the row that is drawn as a curve."""
    option = _row_option(data)
    return list(option.among).index(option.value) + 1 if isinstance(option, Choice) else option.value


VIEWS: dict[str, tuple[str, Callable[[Solution], None]]] = {"table": ("Heat maps", heat_maps)}
