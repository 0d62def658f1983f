"""The pictures that the browser draws by itself: the lessons', and the Factors view.

Draw each inside `st.container(key="stage")`, together with its sliders. That container is what fills the
screen.
"""

import base64
from collections.abc import Sequence
from typing import Any

import numpy as np
import streamlit as st

from dashboard.components import declare, ignore
from dashboard.components.charts import FILL_BUTTON
from psvd.checks import Array
from psvd.plot.figures.lessons import COLOURS

_STAGE = f"""<section class="psvd-stage">
  <header><h2>&nbsp;</h2><span class="actions"></span>
    <button data-format="svg" aria-label="Save this picture as SVG">SVG</button>
    <button data-format="png" aria-label="Save this picture as PNG">PNG</button>{FILL_BUTTON}</header>
  <div class="board"><svg role="img"></svg></div>
  <footer><span class="strip"></span><p></p></footer>
</section>"""


def _matrix(name: str) -> str:
    caption = "<figcaption><b></b> <small></small></figcaption>"
    return f'<figure data-block="{name}">{caption}<div class="face"></div></figure>'


_FACTORS = f"""<section class="psvd-factors">
  <header><h2>&nbsp;</h2><label>Component <input class="chooser" type="range" min="1"></label>
    {FILL_BUTTON}</header>
  <div class="equation">
    {_matrix("X")}
    <div>
      <div><span class="equals"></span>{_matrix("U")}</div>
      <div><span>·</span>{_matrix("D")}</div>
      <div><span>·</span>{_matrix("Vt")}</div>
    </div>
  </div>
  <div class="parts">{_matrix("layer")}{_matrix("copy")}{_matrix("rest")}</div>
  <footer><p></p></footer>
</section>"""

_LESSONS = ("svd", "pca", "power", "gram-schmidt", "gain", "low-rank", "gradient", "solve")
_stages = {name: declare(f"lesson_{name}", _STAGE, f"lessons/{name}.js") for name in _LESSONS}
_factors = declare("factors", _FACTORS, "lessons/factors.js")
_clicker = declare("clicker", "<span></span>", "lessons/clicker.js")


def slider_name(lesson: str, name: str) -> str:
    """Return the name on the bus of what the lesson's script calls `name`."""
    return f"lesson_{lesson}_{name}"


def stage(lesson: str, title: str, sliders: Sequence[str], **data: Any) -> None:
    """Draw a lesson's picture, which follows the sliders of those names. `data` goes to its script."""
    card = {"name": lesson, "title": title, "sliders": list(sliders), "prefix": slider_name(lesson, "")}
    _stages[lesson](key=f"stage_{lesson}", data=card | {"colours": COLOURS} | data)


def packed(matrix: Array, kind: type = np.float64) -> dict[str, Any]:
    """Write a matrix in base 64, which is shorter than JSON's numbers."""
    stored = np.ascontiguousarray(matrix, dtype=np.dtype(kind).newbyteorder("<"))
    entries = base64.b64encode(stored.tobytes()).decode()
    return {"width": stored.shape[1], "bytes": stored.itemsize, "entries": entries}


def factors(X: Array, U: Array, Vt: Array, **data: Any) -> None:
    """Draw X = U·D·Vᵀ. factors.js says what `data` must hold."""
    matrices = {"X": packed(X), "U": packed(U), "Vt": packed(Vt)}
    shared = {"colours": COLOURS, "seen": st.session_state.get("factors_seen")}
    _factors(key="factors", data=matrices | shared | data, on_typed_change=ignore)


def newly_typed() -> str | None:
    """Return the matrix that was typed or pasted into the cells of X since the last run, if any."""
    report = (st.session_state.get("factors") or {}).get("typed")
    if not report or report["id"] == st.session_state.get("factors_seen"):
        return None
    st.session_state["factors_seen"] = report["id"]
    return str(report["text"])


def clicker() -> None:
    """Let a clicker's keys press the buttons whose keys are "lesson_previous" and "lesson_next"."""
    _clicker(key="clicker", data={})
