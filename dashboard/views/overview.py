"""The first page: one run, seen four ways."""

from functools import partial

import streamlit as st

from dashboard.components import formula
from dashboard.components.charts import HALF, LiveChart, chart
from dashboard.compute import study
from dashboard.views import drag
from dashboard.views.verdict import Verdict
from dashboard.visitor import state
from psvd.checks import Array
from psvd.plot import copies, panels
from psvd.plot.figures import convergence
from psvd.plot.figures.spectrum import spectrum_sketch

SCATTER_ROWS = 6000  # more would only be a blot at this size; the PCA page draws them all
SKETCHED_CELLS = 1e7  # a table whose sampled rows hold more than this is redrawn only at rest


def draw() -> None:
    """Draw the page. A result in a global of this script would stay in memory until a full collection."""
    current, settings = study.current(), state.settings()
    verdict = Verdict(current)
    sketch_copy = current.matrix.shape[1] * panels.HEAT_ROWS <= SKETCHED_CELLS

    def show_delta(delta: Array, _: Array, running: bool) -> None:
        backdrop = verdict.trail.backdrop(settings, delta)
        live.show(convergence.delta(delta, settings, running=running, backdrop=backdrop))

    sketchers: dict[str, drag.Sketcher] = {}
    stills = {}
    if verdict.hand.dragged and (backdrop := verdict.trail.backdrop(settings)):
        stills["delta"] = convergence.to_sketch_on(backdrop, settings)
        sketchers["delta"] = partial(convergence.delta_sketch, backdrop=backdrop)
        sketchers["spectrum"] = lambda draft: spectrum_sketch(draft.s, current.reference)
        if sketch_copy:
            sketchers["reconstruction"] = copies.reconstruction(current.data, current.matrix)

    formula.draw()
    with st.container(key="quadrants"):
        live = LiveChart("delta", HALF, taped=drag.SLIDERS)
        pca = verdict.solve(watch=show_delta, sketchers=sketchers, stills=stills).pca
        chart("spectrum", panels.singular_values(pca, current.reference), HALF, taped=drag.SLIDERS)
        chart("scatter", panels.scatter(pca, most=SCATTER_ROWS, names=False), HALF)
        chart("reconstruction", panels.reconstruction(pca), HALF, taped=drag.SLIDERS if sketch_copy else ())


draw()
