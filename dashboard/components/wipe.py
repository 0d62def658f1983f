"""Two pictures with a handle between them. The right one can follow a slider, as a sum of rank-one layers."""

import json
import zlib
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.components import declare
from psvd import PCAResult
from psvd.analysis import approximation

_HTML = """<div class="psvd-wipe">
  <img alt=""><canvas aria-hidden="true"></canvas><span></span>
  <input type="range" value="50" aria-label="Wipe between the two pictures">
</div>"""
_wipe = declare("wipe", _HTML, "wipe.js")

RESIDUAL_GAIN = 3
Mode = Literal["copy", "residual", "layer"]  # the sum of the first layers, what that loses, or one layer


def _message(header: dict[str, Any], body: bytes) -> bytes:
    return json.dumps(header).encode() + b"\n" + body


def wipe(
    left: tuple[str, bytes],
    right: tuple[str, bytes],
    aspect: float,
    *,
    sliders: Sequence[str] = (),
    taped: Sequence[str] = (),
    mode: Mode = "copy",
) -> DeltaGenerator:
    """Each picture is a label and an image file, and its own element, so an unchanged one is not resent.

    The right picture follows `sliders`, each of which gives a rank, once `send_layers` has been given the
    container that this returns. It follows the `taped` sliders by the frames that are sent for "wipe".
    """
    following = {"sliders": list(sliders), "taped": list(taped), "mode": mode, "gain": RESIDUAL_GAIN}
    with (place := st.container(key="wipe")):
        for upper, (label, file) in enumerate((left, right)):
            header = {"label": label, "aspect": aspect, "upper": bool(upper)} | (following if upper else {})
            _wipe(key=f"wipe_{upper}", data=_message(header, file))
    return place


def pack_layers(pca: PCAResult, black: float, white: float, labels: Sequence[str]) -> bytes:
    """Lay out the layers of a photo as layers.js reads them, with a label for each rank."""
    base, columns, rows = approximation.layers(pca)
    levels = 255 / ((white - black) or 1)
    numbers = np.concatenate([(base - black) * levels, (columns * levels).ravel(), rows.ravel()])
    header = {"count": len(rows), "height": columns.shape[1], "length": len(base), "labels": list(labels)}
    body = numbers.astype("<f4").tobytes()
    return _message(header | {"checksum": zlib.crc32(body)}, body)


def send_layers(place: DeltaGenerator, name: str, packed: bytes) -> None:
    """If several sets are sent, a rank is drawn from the first that reaches it."""
    with place:
        _wipe(key=f"layers_{name}", data=packed)
