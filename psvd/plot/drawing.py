"""A figure as the call that draws it, so that the report and the generated Python cannot differ."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from psvd.analysis.pca import PCAResult
from psvd.plot import public
from psvd.plot.look import Look

if TYPE_CHECKING:
    import plotly.graph_objects as go


@dataclass(frozen=True)
class Drawing:
    function: str  # its name in psvd.plot
    arguments: dict[str, Any] = field(default_factory=dict)
    look: Look = field(default_factory=Look)
    varimax: int = 0  # how many components to rotate first

    def figure(self, pca: PCAResult) -> go.Figure:
        shown = pca.varimax(self.varimax) if self.varimax else pca
        return getattr(public, self.function)(shown, **self.arguments, look=self.look)


def as_python(drawings: Sequence[Drawing]) -> list[str]:
    """Return lines that draw the figures from a variable `pca`. repr keeps users' text in strings."""
    default = asdict(Look())
    lines = []
    former_look: dict[str, Any] = {}
    for drawing in drawings:
        look = {name: value for name, value in asdict(drawing.look).items() if value != default[name]}
        if look and look != former_look:
            lines.append(f"look = psvd.plot.Look({', '.join(_keywords(look))})")
            former_look = look
        parts = [
            f"pca.varimax({drawing.varimax})" if drawing.varimax else "pca",
            *_keywords(drawing.arguments),
        ]
        if look:
            parts.append("look=look")
        lines.append(f"psvd.plot.{drawing.function}({', '.join(parts)}).show()")
    return lines


def _keywords(arguments: dict[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in arguments.items()]
