"""The rows: one large scatter, and whatever is picked in it."""

from typing import Any

import numpy as np
import streamlit as st

from dashboard.components import export
from dashboard.compute.study import Solution
from dashboard.views.pca import axes, picking
from dashboard.views.pca.axes import Components
from dashboard.views.text import literal
from dashboard.visitor import options, state
from dashboard.visitor.declared import Choice, Number, Text, Toggle
from psvd import Dataset
from psvd.plot import panels
from psvd.plot.arguments import MOST_PAIRED
from psvd.plot.figures import groups, scores
from psvd.plot.look import recoloured
from psvd.plot.public import MOST_ROWS
from psvd.wording import counted

MOST_VARIABLES = 2000  # offered as colours
MOST_FOUND = 500
BIPLOT_ARROWS = 8
DEFAULT_PAIRED = 4
HEIGHT = "calc(100vh - 19rem)"  # with room below for the sentences
NOTHING = "Nothing"
AS_THE_COLOUR = "As the colour"
LAYOUTS = {"2D": 1, "3D": 3, "All pairs": 3}  # and how many components each needs
AROUND = {"None": None, "Around the points": "points", "Around the means": "mean"}

LAYOUT = Choice("layout", "Layout", LAYOUTS)
ELLIPSES = Choice("ellipses", "Ellipses", AROUND)
ARROWS = Toggle("arrows", "Biplot arrows")
EQUAL_SCALES = Toggle("equal_scales", "Same scale on the axes", True)
TABLE = Toggle("rows_table", "Table of all rows")
FIND = Text("find", "Find a row")


class Setup:
    """The scatter's options for this run. They can be read without being drawn."""

    def __init__(self, components: Components) -> None:
        self.components = components
        self.data = data = components.solution.study.data
        self.layout = LAYOUT.value if components.count >= LAYOUTS[LAYOUT.value] else "2D"
        self.is_plane = self.layout == "2D" and components.count > 1

        labels = {f"{name} (label)": name for name in data.labels}
        numbers = [
            *(data.supplementary.columns if data.supplementary else ()),
            *data.columns[:MOST_VARIABLES],
        ]
        self.colours: dict[str, Any] = (
            {NOTHING: False} | labels | {name: name for name in numbers if name != NOTHING}
        )
        best = groups.default_colour(data, components.pca.scores)
        self.colour = Choice("colour", "Colour by", self.colours, best and f"{best} (label)")

        self.shapes = {AS_THE_COLOUR: False} | {name: name for name in data.labels}
        coloured_by = self.colours[self.colour.value]
        self.shape = Choice("shape", "Shape by", self.shapes, groups.default_shape(data, coloured_by or None))

        self.names = Toggle("names", "Row names", scores.named_by_default(data))
        most = min(MOST_PAIRED, components.count)
        self.paired = Number("paired", "Components in the grid", min(DEFAULT_PAIRED, most), 2, most)

    @property
    def can_name(self) -> bool:
        return len(_everyone(self.data)) <= scores.MOST_NAMED

    def arguments(self) -> dict[str, Any]:
        """Return the arguments of psvd.plot.scores."""
        if self.layout == "All pairs":
            numbers = tuple(range(1, self.paired.value + 1))
            chosen = {"components": numbers, "mirror": self.components.mirrored(numbers), "pairs": True}
        else:
            chosen = self.components.on_axes(3 if self.layout == "3D" else 2)
        return chosen | {
            "colour": self.colours[self.colour.value],
            "shape": self.shapes[self.shape.value],
            "names": self.can_name and self.names.value,
            "ellipses": AROUND[ELLIPSES.value] if self.is_plane or self.layout == "All pairs" else None,
            "arrows": BIPLOT_ARROWS if self.is_plane and ARROWS.value else 0,
            "equal_scales": EQUAL_SCALES.value,
        }

    def draw(self) -> None:
        self._draw_layout()
        if self.layout != "All pairs":
            self.components.draw_axes(3 if self.layout == "3D" else 2)
        self.colour.draw()
        shape_matters = len(self.data.labels) > 1
        if shape_matters:
            self.shape.draw()
        with st.expander("More options"):
            if self.layout == "All pairs":
                self.paired.draw()
            if self.is_plane or self.layout == "All pairs":
                ELLIPSES.draw()
            if self.data.labels and not shape_matters:
                self.shape.draw()
            if self.is_plane:
                ARROWS.draw()
            if self.can_name and self.layout != "All pairs":
                self.names.draw()
            EQUAL_SCALES.draw(help="On the same scale, distances between rows can be compared by eye.")
            self.components.draw_rotation()
            TABLE.draw(help="Under the chart: each row's scores, its contributions and its cos².")

    def _draw_layout(self) -> None:
        if self.components.largest_r < LAYOUTS["3D"]:
            return

        def reach() -> None:
            wanted = {"3D": LAYOUTS["3D"], "All pairs": DEFAULT_PAIRED}
            self.components.need(wanted.get(state.session[options.key(LAYOUT.name)], 1))

        options.value(LAYOUT.name, "2D", lambda now: now == self.layout)  # r may have been lowered since
        LAYOUT.draw(widget=st.segmented_control, required=True, label_visibility="collapsed", on_change=reach)


def show(solution: Solution) -> None:
    components = Components(solution)
    setup = Setup(components)
    picture, controls = st.columns([3.6, 1])
    with controls:
        actions = st.container(key="row_actions")  # on top, where a small window still shows them
        axes.offer_centring(solution)
        setup.draw()
        found = _search(setup.data)
        st.caption("Click or lasso rows to list them, or to leave them out.")
    with picture:
        chosen = setup.arguments()
        components.judge(chosen["components"])
        figure = panels.scatter(components.pca, **chosen, most=MOST_ROWS, found=found)
        picked = picking.pick_from("rows", recoloured(figure, export.colours()), solution, HEIGHT)
        explain(components, chosen["components"])
        listed = picked if len(picked) else found
        if len(listed):
            picking.list_rows(components.pca, listed, chosen["components"])
        elif TABLE.value:
            picking.list_rows(components.pca, _everyone(setup.data), chosen["components"])
    with actions:
        if len(listed):
            with st.container(border=True, gap="xsmall"):
                how = "picked" if len(picked) else "found"
                st.markdown(f"**{counted(len(listed), 'row')} {how}**, and listed under the chart.")
                picking.offer_leaving_out(solution, listed, picked=bool(len(picked)))
        picking.tell_of_left_out(solution)


def explain(components: Components, numbers: tuple[int, ...]) -> None:
    """Pixels have no names worth a sentence."""
    data = components.solution.study.data
    if not (data.image_shape or data.channels):
        with st.container(key="drivers"):
            st.markdown("  \n".join(map(literal, components.sentences(numbers))))


def _everyone(data: Dataset) -> np.ndarray:
    return np.arange(data.X.shape[0] + groups.count_left_out(data))


def _search(data: Dataset) -> np.ndarray:
    is_named = not all(map(str.isdecimal, data.row_names or ()))
    query = FIND.draw(placeholder="its name" if is_named else "its number").strip().casefold()
    if not query:
        return np.empty(0, dtype=int)
    names = [name.casefold() for name in panels.row_names(data, _everyone(data))]
    if is_named:
        found = [i for i, name in enumerate(names) if query in name]
    else:  # whoever looks for row 7 does not want 17 and 70
        found = [i for i, name in enumerate(names) if query.lstrip("0") == name.lstrip("0")]
    if not found:
        st.caption("No row is called that.")
    if len(found) > MOST_FOUND:
        st.caption(f"{counted(len(found), 'row')} match; the first {MOST_FOUND} are taken.")
    return np.array(found[:MOST_FOUND], dtype=int)
