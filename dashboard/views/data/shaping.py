"""Choose the rows and columns of the file, pivot it, or stack files. Doubts do most of this in one click."""

from typing import Any

import streamlit as st

from dashboard.views.data.reading import WIDTH, changed
from dashboard.visitor.source import Source
from psvd import Dataset
from psvd.io.reading import Reading

LISTED = 300  # names in a menu; any other can be typed
PATTERNS = "Pick names, or type one with * for any text, such as LFQ intensity *."
LIMIT_SHARES = {0.5: "half the limit", 0.0: "zero", 0.7071: "the limit / √2", 1.0: "the limit"}


def draw(source: Source, data: Dataset, key: str) -> Source | None:
    """Return the changed source, or None if nothing changed."""
    assert data.reading
    reading = data.reading
    options = {
        name: value for name, value in vars(reading).items() if value is not None and value is not False
    }
    columns = list(reading.file_roles or reading.roles)
    if reading.transpose and not reading.file_roles:  # an array, whose columns are now the rows
        columns = data.row_names or []
    with st.expander("Shape the table"):
        choosing, layout, pivoting, values = st.tabs(["Choose", "Layout", "Pivot", "Values"])
        with choosing:
            chosen = _rows_and_columns(options, data, columns, key) | _condition(options, columns, key)
        with layout:
            chosen |= _layout(options, reading, key)
        with pivoting:
            chosen |= _pivot(options, columns, key)
        with values:
            chosen |= _values(options, key)
    differing = {name: value for name, value in chosen.items() if value != options.get(name)}
    return changed(source, **differing)


def _names(label: str, chosen: list[str] | None, names: list[str], key: str) -> list[str] | None:
    offered = list(dict.fromkeys([*(chosen or []), *names[:LISTED]]))
    return st.multiselect(label, offered, chosen, key=key, accept_new_options=True, help=PATTERNS) or None


def _rows_and_columns(options: dict[str, Any], data: Dataset, columns: list[str], key: str) -> dict[str, Any]:
    is_turned = bool(options.get("transpose")) != bool(options.get("stack"))
    rows = [] if options.get("pivot") else (data.columns if is_turned else data.row_names) or []
    ends = [*rows[: LISTED // 2], *rows[-LISTED // 2 :]]  # where summaries stand
    return {
        "keep_columns": _names(
            "Keep only the file's columns", options.get("keep_columns"), columns, f"keep_{key}"
        ),
        "drop_rows": _names("Leave out the file's rows", options.get("drop_rows"), ends, f"drop_{key}"),
    }


def _condition(options: dict[str, Any], columns: list[str], key: str) -> dict[str, Any]:
    pairs = [(column, value) for column, values in options.get("drop_where", {}).items() for value in values]
    if pairs:
        pairs = st.multiselect("Left out", pairs, pairs, format_func=" = ".join, key=f"conditions_{key}")
    with (
        st.form(f"condition_{key}", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        column = st.selectbox(
            "Leave out rows where", columns[:LISTED], None, placeholder="column", width=WIDTH
        )
        value = st.text_input("has the value", width=WIDTH)
        if st.form_submit_button("Leave out") and column:
            pairs = [*pairs, (column, value.strip())]
    conditions: dict[str, list[str]] = {}
    for column, value in pairs:
        conditions.setdefault(column, []).append(value)
    return {"drop_where": conditions or None}


def _layout(options: dict[str, Any], reading: Reading, key: str) -> dict[str, Any]:
    chosen: dict[str, Any] = {}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name, label, least, hint in (
            ("header_rows", "Header rows", 1, "So many rows are joined into the column names."),
            ("label_rows", "Annotation rows", 0, "Rows below the header that describe the columns."),
            ("table", "Table number", 1, "For a file with several tables, one below the other."),
        ):
            chosen[name] = st.number_input(
                label,
                least,
                None,
                options.get(name),
                placeholder="auto",
                help=hint,
                key=f"{name}_{key}",
                width=WIDTH,
            )
    stack = options.get("stack")
    if stack or len(reading.sheets) > 1:
        is_stacked = st.toggle("Make a row of each file", bool(stack), key=f"stack_{key}")
        column = stack if isinstance(stack, str) else ""
        if stack:
            column = st.text_input(
                "Its column of values", column, placeholder="the first", key=f"stacked_{key}"
            )
        chosen["stack"] = (column or True) if is_stacked else None
    return chosen


def _pivot(options: dict[str, Any], columns: list[str], key: str) -> dict[str, Any]:
    pivot, columns = options.get("pivot") or {}, columns[:LISTED]

    def place(part: str) -> int | None:
        return columns.index(pivot[part]) if pivot.get(part) in columns else None

    st.caption("For a long table, which has one line for each value.")
    with st.form(f"pivot_{key}", border=False):
        chosen: dict[str, Any] = {
            "rows": st.multiselect(
                "A row for each", columns, [n for n in pivot.get("rows", []) if n in columns]
            ),
            "columns": st.selectbox("A column for each", columns, place("columns")),
            "values": st.selectbox("The values are in", columns, place("values")),
        }
        are_zeros = st.checkbox("Absent pairs are zeros", pivot.get("absent") == "zero")
        if st.form_submit_button("Pivot"):
            if all(chosen.values()):
                return {"pivot": chosen | {"absent": "zero" if are_zeros else "missing"}}
            st.warning("Choose the rows, the columns and the values first.")
    return {"pivot": None} if pivot and st.button("Do not pivot", key=f"unpivot_{key}") else {}


def _values(options: dict[str, Any], key: str) -> dict[str, Any]:
    share = options.get("below_limit", 0.5)
    shares = {share: f"{share:g} times the limit"} | LIMIT_SHARES
    share = st.selectbox(
        "Below a detection limit, use",
        sorted(shares),
        sorted(shares).index(share),
        format_func=shares.__getitem__,
        key=f"limit_{key}",
    )
    present = " ".join(f"{value:.15g}" for value in options.get("missing_values", []))
    typed = st.text_input(
        "Numbers that mean missing", present, placeholder="such as -999", key=f"holes_{key}"
    )
    chosen = {"below_limit": None if share == 0.5 else share}
    try:
        return chosen | {"missing_values": [float(word.strip(",;")) for word in typed.split()] or None}
    except ValueError:
        st.warning("Type numbers with spaces between them, such as -999 -99.9.")
        return chosen
