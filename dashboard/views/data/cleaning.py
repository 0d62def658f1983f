"""Missing values and normalising. The rarer choices are folded away."""

from typing import Any

import streamlit as st

from dashboard.compute import loading
from dashboard.visitor import state
from dashboard.visitor.source import Loaded, Source

MISSING = {
    "auto": "Drop rows, unless over half would go",
    "drop": "Drop those rows",
    "mean": "Fill by the column's mean",
    "pca": "Fill by regularised PCA",
}
NORMALISE = {
    "": "No",
    "total": "By row total",
    "vst": "Counts: size factors, stabilised variance",
    "clr": "Compositions: centred log-ratio",
    "snv": "Spectra: standard normal variate",
}
TAKE_LOGARITHMS = ("vst", "clr")
NORMALISING = {"normalise", "log1p", "pareto", "most_variable"}
DEFAULTS = {
    "missing": "auto",
    "rank": 2,
    "normalise": "",
    "log1p": False,
    "most_variable": None,
    "pareto": False,
    "drop_zero_rows": False,
    "image_shape": None,
}
SHORTEST_SIDE, TALLEST = 4, 2000  # of the picture shapes on offer, in pixels


def options(loaded: Loaded, key: str) -> Source | None:
    """Return the changed source, or None if nothing changed."""
    was: dict[str, Any] = {
        name: loaded.source.cleaning.get(name) or usual for name, usual in DEFAULTS.items()
    }
    was["image_shape"] = was["image_shape"] and tuple(was["image_shape"])
    now = was | _missing(loaded, was, key) | _normalising(was, key) | _rarer(loaded, was, key)
    changes = {name: None if now[name] == usual else now[name] for name, usual in DEFAULTS.items()}
    return None if now == was else changed(loaded, **changes)


def changed(loaded: Loaded, **changes: Any) -> Source:
    """Standardising would undo a variance-stabilising transform or Pareto scaling, so it is turned off."""
    earlier = loaded.source.cleaning
    rescales = any(
        changes.get(name) and changes[name] != earlier.get(name) for name in ("normalise", "pareto")
    )
    source = loaded.source.with_cleaning(**changes)
    if rescales and state.session["prep"] == "standardised" and loading.adopt(source, loaded):
        state.apply(prep="centred")
        state.notify("The preparation is now Centred, since standardising would work against this step.")
        st.rerun()
    return source


def _missing(loaded: Loaded, was: dict[str, Any], key: str) -> dict[str, Any]:
    if not loaded.missing:
        return {}
    label, position = f"Missing values: {loaded.missing:,}", list(MISSING).index(was["missing"])
    how = st.selectbox(label, MISSING, position, MISSING.__getitem__, key=f"missing_{key}")
    if how != "pca":
        return {"missing": how}
    most = max(min(loaded.table.X.shape) - 1, 1)
    rank = st.number_input("Rank of that PCA", 1, most, min(was["rank"], most), key=f"rank_{key}")
    return {"missing": how, "rank": rank}


def _normalising(was: dict[str, Any], key: str) -> dict[str, Any]:
    position = list(NORMALISE).index(was["normalise"])
    how = st.selectbox(
        "Normalise the rows", NORMALISE, position, NORMALISE.__getitem__, key=f"normalise_{key}"
    )
    log1p = how not in TAKE_LOGARITHMS and st.checkbox(
        "Take log(1 + x)", was["log1p"], key=f"log1p_{key}", help="For counts, and other skewed data."
    )
    return {"normalise": how, "log1p": log1p}


def _rarer(loaded: Loaded, was: dict[str, Any], key: str) -> dict[str, Any]:
    now: dict[str, Any] = {}
    in_use = any(was[name] for name in ("most_variable", "pareto", "drop_zero_rows", "image_shape"))
    with st.expander("More", expanded=in_use):
        now["most_variable"] = st.number_input(
            "Keep only the most variable",
            1,
            None,
            was["most_variable"],
            100,
            placeholder=f"all {loaded.table.X.shape[1]:,}",
            key=f"most_variable_{key}",
        )
        hint = "Divide each variable by the square root of its standard deviation: halfway to standardising."
        now["pareto"] = st.checkbox("Pareto scaling", was["pareto"], key=f"pareto_{key}", help=hint)
        now["drop_zero_rows"] = st.checkbox("Drop all-zero rows", was["drop_zero_rows"], key=f"zeros_{key}")
        if shapes := _picture_shapes(loaded, was["image_shape"]):
            choices = [None, *shapes]
            now["image_shape"] = st.selectbox(
                "Rows are pictures",
                choices,
                choices.index(was["image_shape"]),
                lambda shape: f"{shape[0]} high × {shape[1]} wide" if shape else "No",
                key=f"shape_{key}",
                placeholder="No",
            )
    return now


def _picture_shapes(loaded: Loaded, chosen: tuple[int, int] | None) -> list[tuple[int, int]]:
    """Return the shapes that a row would fill, the squarest first."""
    if loaded.table.image_shape or loaded.table.channels:
        return []
    n = loaded.table.X.shape[1]
    heights = range(SHORTEST_SIDE, min(n // SHORTEST_SIDE, TALLEST) + 1)
    shapes = {(height, n // height) for height in heights if n % height == 0} | (
        {chosen} if chosen else set()
    )
    return sorted(shapes, key=lambda shape: (abs(shape[0] - shape[1]), shape))
