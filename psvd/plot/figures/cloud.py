"""The rows as markers: their colours, shapes and names, and the legend that explains them."""

from typing import Any

import numpy as np

from psvd.checks import Array
from psvd.data.dataset import Dataset
from psvd.plot.figures.groups import Colouring, count_left_out, groups, sample
from psvd.plot.figures.style import (
    BLUE,
    CLEAR,
    INK,
    LEGEND_ON_TOP,
    MUTED,
    PALETTE,
    SYMBOLS,
    Trace,
    dots,
    names_beside,
    text,
)

SVG_POINTS = 1500  # above this, WebGL is faster
CROWD = 10_000  # above this many points, the group that is drawn last would hide the others
LAYER_ENDS = (15, 19, 20)  # of every 20 points of a crowd, 15 go at the bottom, 4 above them and 1 on top
MARKER_SIZES = ((30, 11), (SVG_POINTS, 7), (20_000, 4), (np.inf, 2.5))  # up to so many points, so many pixels
PANEL_MARKER = 5  # pixels at most, in a grid
SYMBOLS_IN_3D = ("circle", "square", "diamond", "cross", "x")
BELOW_THE_BUTTONS = {"y": 0.5, "yanchor": "middle"}  # Plotly's own are in the top right corner
ONE_GROUP = "all rows"


def markers(
    points: Array, name: str, colour: Any, size: float, symbol: Any = "circle", *, webgl: bool = False
) -> Trace:
    """Draw points that have two or three coordinates."""
    trace = dots(points[:, 0], points[:, 1], name, colour, size=size, symbol=symbol)
    if points.shape[1] == 3:
        trace["marker"]["size"] = size / 2  # Plotly draws them twice as large in a scene
        return trace | {"type": "scatter3d", "z": points[:, 2]}
    if webgl or len(points) > SVG_POINTS:
        trace["type"] = "scattergl"
    return trace


def row_names(data: Dataset, rows: np.ndarray) -> list[str]:
    """Name rows by their positions. Positions beyond the fitted rows stand for those left out."""
    m = data.X.shape[0]

    def name(part: Dataset | None, i: int) -> str:
        return part.row_names[i] if part and part.row_names else str(i + 1)

    return [name(data, i) if i < m else name(data.left_out, i - m) for i in rows]


def identity(data: Dataset, rows: np.ndarray) -> Trace:
    """Give a trace what hovering tells, and what a lasso reports: the row's position from 1."""
    if data.row_names is None:
        return {"customdata": rows + 1, "hovertemplate": "row %{customdata}"}
    names = [text(name, 60) for name in row_names(data, rows)]
    return {"customdata": rows + 1, "text": names, "hovertemplate": "%{text}"}


class Cloud:
    """The look of every row, which can then be drawn on any axes.

    Rows that were left out of the fit follow the fitted ones, and are drawn hollow.
    """

    def __init__(
        self,
        data: Dataset,
        colour: Colouring | None,
        shape: Colouring | None,
        most: int | None,
        *,
        in_3d: bool = False,
        panels: int = 1,
    ) -> None:
        self.data = data
        self.colour = colour
        self.shape = shape
        self.in_3d = in_3d
        self.fitted = data.X.shape[0]
        self.rows = np.append(sample(self.fitted, most), self.fitted + np.arange(count_left_out(data)))
        self.webgl = len(self.rows) * panels > SVG_POINTS * min(panels, 2)
        self.size = next(size for count, size in MARKER_SIZES if len(self.rows) * panels <= count)
        if panels > 1:
            self.size = min(self.size, PANEL_MARKER)
        self.symbols = SYMBOLS_IN_3D if in_3d else SYMBOLS
        self.is_grouped = colour is not None and not colour.is_numeric
        self.groups = self._split(colour, len(PALETTE)) if self.is_grouped else {ONE_GROUP: self.rows}
        self.shapes = self._split(shape, len(self.symbols))

    def _split(self, label: Colouring | None, most: int) -> dict[str, np.ndarray]:
        if label is None:
            return {}
        return {level: self.rows[part] for level, part in groups(label.values[self.rows], most).items()}

    def traces(self, points: Array) -> list[Trace]:
        """Draw each group. A crowd goes in ever thinner layers, so that on top all groups show through."""
        ends = LAYER_ENDS if self.is_grouped and len(self.rows) > CROWD else LAYER_ENDS[-1:]
        drawn = []
        for layer in range(len(ends)):
            for k, (level, members) in enumerate(self.groups.items()):
                fitted = members[members < self.fitted]
                part = fitted[np.digitize(np.arange(len(fitted)) % ends[-1], ends) == layer]
                if len(part):
                    listed = self.is_grouped and self.shape is None and layer == 0
                    trace = self._group(points, k, level, part)
                    drawn.append(trace | {"uid": f"cloud{k}-{layer}", "showlegend": listed})
        return drawn + self._hollow(points)

    def _group(self, points: Array, k: int, level: str, rows: np.ndarray) -> Trace:
        name = text(level, 30) if self.is_grouped else ""
        trace = markers(points[rows], name, PALETTE[k], self.size, self._symbol(k, rows), webgl=self.webgl)
        trace["marker"]["opacity"] = 0.65 if self.webgl else 0.85
        if self.colour is not None and self.colour.is_numeric:
            trace["marker"] |= {"color": self.colour.values[rows].astype(float), "coloraxis": "coloraxis"}
        else:
            trace["meta"] = {"group": level}
        return trace | identity(self.data, rows) | {"legendgroup": f"cloud{k}"}

    def _symbol(self, k: int, rows: np.ndarray) -> Any:
        """With no label of its own, the shape repeats the colour, for readers who are colour-blind."""
        if self.shape is None:
            return "circle" if self.webgl or self.in_3d else self.symbols[k]
        chosen = np.empty(len(rows), dtype=object)
        for symbol, members in zip(self.symbols, self.shapes.values(), strict=False):
            chosen[np.isin(rows, members)] = symbol
        return chosen.tolist()

    def _hollow(self, points: Array) -> list[Trace]:
        drawn = []
        for k, (level, members) in enumerate(self.groups.items()):
            rows = members[members >= self.fitted]
            if len(rows):
                filled = np.broadcast_to(self._symbol(k, rows), len(rows))
                symbols = "circle-open" if self.in_3d else [f"{symbol}-open" for symbol in filled]
                colour = MUTED if self.colour is not None and self.colour.is_numeric else PALETTE[k]
                trace = markers(points[rows], "left out", colour, max(self.size, 7) + 1, symbols)
                trace["marker"]["line"] = {"width": 1.5}
                belongs = {"legendgroup": f"cloud{k}", "showlegend": False}
                if colour != MUTED:
                    trace["meta"] = {"group": level}
                drawn.append(trace | identity(self.data, rows) | belongs)
        return drawn

    def names(self, points: Array, wanted: np.ndarray) -> list[Trace]:
        """Write the names of the wanted rows. Hiding a group in the legend hides its names too."""
        drawn = []
        for k, members in enumerate(self.groups.values()):
            rows = members[np.isin(members, wanted)]
            for part, ink in ((rows[rows < self.fitted], INK), (rows[rows >= self.fitted], MUTED)):
                if len(part):
                    drawn.append(
                        names_beside(points[part], row_names(self.data, part), ink, legendgroup=f"cloud{k}")
                    )
        return drawn

    def key(self) -> list[Trace]:
        """Return the legend's entries that no trace of points can stand for."""
        entries = []
        if self.shape is not None:
            if self.colour is not None and self.is_grouped:  # a legend has one title, and this needs two
                entries.append(self._heading(self.colour))
                for k, level in enumerate(self.groups):
                    belongs = {"legendgroup": f"cloud{k}", "meta": {"group": level}}
                    entries.append(self._entry(text(level, 30), PALETTE[k], "circle") | belongs)
                entries.append(self._heading(self.shape))
            ink = MUTED if self.colour else BLUE
            for level, symbol in zip(self.shapes, self.symbols, strict=False):
                entries.append(self._entry(text(level, 30), ink, symbol))
        if count_left_out(self.data):
            entries.append(self._entry("left out of the fit", MUTED, "circle-open"))
        return entries

    def _heading(self, label: Colouring) -> Trace:
        return self._entry(f"<b>{text(label.name, 24)}</b>", CLEAR, "circle")

    def _entry(self, name: str, colour: str, symbol: str) -> Trace:
        nowhere = np.full((1, 3 if self.in_3d else 2), np.nan)
        return markers(nowhere, name, colour, self.size, symbol) | {"showlegend": True, "hoverinfo": "skip"}

    def layout(self) -> dict[str, Any]:
        """Return the legend, and the colour bar if the colours are a variable's."""
        labels = [label for label in (self.colour, self.shape) if label and not label.is_numeric]
        title = {
            "text": text(labels[0].name, 24) if len(labels) == 1 else "",
            "font": {"size": 13, "weight": 700},
        }
        layout: dict[str, Any] = {
            "legend": {"itemsizing": "constant", "tracegroupgap": 0, "title": title, **BELOW_THE_BUTTONS},
            "phone": {"legend": LEGEND_ON_TOP | {"title": {"text": ""}}, "margin": {"l": 0}},
        }
        if self.colour is not None and self.colour.is_numeric:
            bar = {"title": {"text": text(self.colour.name, 40), "side": "right"}, "thickness": 12}
            layout["coloraxis"] = {"colorscale": "Viridis", "colorbar": bar | {"outlinewidth": 0}}
        if not self.is_grouped:  # the bar has the right-hand side, or the legend is too short to be given it
            layout["legend"] |= LEGEND_ON_TOP
        return layout
