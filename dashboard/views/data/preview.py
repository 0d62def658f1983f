"""The table as it was understood. A small one can be edited in place."""

from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from dashboard.visitor.source import Loaded, Source
from psvd.analysis import tables
from psvd.plot import panels
from psvd.plot.figures import pictures

ROWS, COLUMNS = 200, 50
LONG_NAME = 30  # characters; a longer one would make its column fill the preview


def show(loaded: Loaded, key: str) -> Source | None:
    """Return the source with the cells that were edited, or None if none were."""
    data, (m, n) = loaded.labelled, loaded.labelled.X.shape
    if data.channels:
        st.image(pictures.shrunk(pictures.photo(data.X, data.channels), 800), output_format="PNG")
        return None
    rows = np.arange(min(m, ROWS))
    values = panels.dense_rows(replace(data, X=data.X[: len(rows), :COLUMNS]), rows)
    table = tables.by_row(data, values, data.columns[:COLUMNS], rows)
    height = min(500, 38 + 35 * len(rows))
    narrowed = {name: st.column_config.Column(width="medium") for name in table if len(name) > LONG_NAME}
    if values.shape != (m, n) or not isinstance(data.X, np.ndarray):
        st.dataframe(
            table, height=height, column_config=narrowed, placeholder="missing", key=f"preview_{key}"
        )
        st.caption(f"The first {len(rows)} rows and {values.shape[1]} variables, before cleaning.")
        return None
    fixed = ["_index", *table.columns[: len(data.labels)]]
    config: dict[str, Any] = {"_index": "row", **narrowed}
    table.index = table.index.rename(None)
    edited = st.data_editor(
        table, height=height, disabled=fixed, column_config=config, key=f"cells_{key}", placeholder="missing"
    )
    st.caption("Double-click a number to change it.")
    new = edited.iloc[:, len(data.labels) :].to_numpy(dtype=float, na_value=np.nan)
    changed = np.argwhere((new != values) & ~(np.isnan(new) & np.isnan(values)))
    edits = {(int(i), int(j)): float(new[i, j]) for i, j in changed}
    return replace(loaded.source, edits=loaded.source.edits | edits) if edits else None
