"""Missing values and transformations."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.visitor.source import Loaded, Source

MISSING = {
    "auto": "Drop rows, unless over half would go",
    "drop": "Drop those rows",
    "mean": "Fill by the column's mean",
    "pca": "Fill by iterated PCA",
}
DEFAULTS = {"missing": "auto", "rank": 2, "log1p": False, "drop_zero_rows": False, "image_shape": None}


def options(loaded: Loaded, key: str) -> Source | None:
    """Return the changed source, or None if nothing changed."""
    source, X = loaded.source, loaded.table.X
    was: dict[str, Any] = DEFAULTS | source.cleaning
    now = dict(was)
    if loaded.missing:
        label = f"Missing values: {loaded.missing:,}"
        now["missing"] = st.selectbox(
            label, MISSING, list(MISSING).index(was["missing"]), MISSING.__getitem__, key=f"missing_{key}"
        )
        most = max(min(X.shape) - 1, 1)
        if now["missing"] == "pca":
            now["rank"] = st.number_input(
                "Rank of that PCA", 1, most, min(was["rank"], most), key=f"rank_{key}"
            )
    now["log1p"] = st.checkbox(
        "Take log(1 + x)", was["log1p"], key=f"log1p_{key}", help="For counts, and other skewed data."
    )
    now["drop_zero_rows"] = st.checkbox("Drop all-zero rows", was["drop_zero_rows"], key=f"zeros_{key}")
    n = X.shape[1]
    shapes = [(height, n // height) for height in range(4, min(n // 4, 2000) + 1) if n % height == 0]
    if shapes and not (loaded.table.image_shape or loaded.table.channels):
        choices = [None, *sorted(shapes, key=lambda shape: abs(shape[0] - shape[1]))]
        now["image_shape"] = st.selectbox(
            "Rows are pictures",
            choices,
            choices.index(was["image_shape"]) if was["image_shape"] in choices else 0,
            lambda shape: f"{shape[0]} high × {shape[1]} wide" if shape else "No",
            key=f"shape_{key}",
            placeholder="No",
        )
    return (
        None
        if now == was
        else replace(source, cleaning={name: value for name, value in now.items() if value != DEFAULTS[name]})
    )
