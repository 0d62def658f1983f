"""Correct the reader's guesses. Each function returns the changed source, or None if nothing changed."""

from dataclasses import replace
from typing import Any, get_args

import pandas as pd
import streamlit as st

from dashboard.visitor.source import Source
from psvd import Dataset
from psvd.data.dataset import Reading, Role

ENCODINGS = (
    "utf-8",
    "utf-16",
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "mac_roman",
    "cp850",
    "cp932",
    "gb18030",
    "cp949",
    "big5",
)
WIDTH = 148  # two fit side by side
CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "separator": ("Separator", {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", " ": "spaces"}),
    "decimal": ("Decimal mark", {".": "point", ",": "comma"}),
    "encoding": ("Encoding", {name: name for name in ENCODINGS}),
    "header": ("Header", {True: "yes", False: "no"}),
}
# These choices name rows and columns, so they fit only one layout of the file.
BY_NAME = ("roles", "file_roles", "keep_columns", "drop_rows", "drop_where", "pivot")
LAYOUT = {"separator", "encoding", "header", "skip", "sheet", "header_rows", "table", "stack"}


def reshaped(source: Source, overrides: dict[str, Any]) -> Source:
    """Set these overrides of `read`; None takes one out. Edited cells go by position, so they are dropped."""
    options = {name: value for name, value in (source.options | overrides).items() if value is not None}
    if options.get("transpose") is False:
        del options["transpose"]
    return replace(source, options=options, edits={})


def changed(source: Source, **chosen: Any) -> Source | None:
    """Apply what differs from the options in force, and clear the choices that then no longer fit."""
    options = source.options
    new = {name: value for name, value in chosen.items() if value != options.get(name)}
    if not new or reshaped(source, new).options == reshaped(source, {}).options:
        return None
    cleared: dict[str, Any] = dict.fromkeys(BY_NAME) if LAYOUT & new.keys() else {}
    is_reshaped = any(options.get(name) for name in ("transpose", "pivot", "stack"))
    if is_reshaped or new.keys() & {"transpose", "pivot"}:
        cleared["roles"] = None  # they name the columns after shaping
    if new.get("transpose") and not is_reshaped:
        cleared["file_roles"] = (options.get("file_roles") or {}) | (options.get("roles") or {}) or None
    return reshaped(source, cleared | new)


def _select(label: str, names: dict[Any, str], chosen: Any, guess: Any, key: str) -> Any:
    automatic = "auto" + ("" if guess is None or chosen is not None else f": {names.get(guess, guess)}")
    values, labels = [None, *names], [automatic, *names.values()]
    index = values.index(chosen) if chosen in values else 0
    return values[
        st.selectbox(label, range(len(values)), index, format_func=labels.__getitem__, key=key, width=WIDTH)
    ]


def text_options(source: Source, reading: Reading | None, key: str) -> Source | None:
    """With no `reading` the file could not be read, so every option is on offer."""
    chosen: dict[str, Any] = {}
    for name, (label, names) in CHOICES.items():
        guess = getattr(reading, name, None)
        if reading is None or guess is not None:
            chosen[name] = _select(label, names, source.options.get(name), guess, f"{name}_{key}")
    if reading is None or reading.skip is not None:
        automatic = "auto" + (f": {reading.skip}" if reading else "")
        chosen["skip"] = st.number_input(
            "Lines to skip",
            0,
            None,
            source.options.get("skip"),
            placeholder=automatic,
            key=f"skip_{key}",
            width=WIDTH,
        )
    if reading and len(reading.sheets) > 1:
        sheets = {sheet: sheet for sheet in reading.sheets}
        chosen["sheet"] = _select("Sheet", sheets, source.options.get("sheet"), reading.sheet, f"sheet_{key}")
    hint = "For tables with their samples in columns, as gene tables have."
    chosen["transpose"] = (
        st.toggle("Transpose", bool(source.options.get("transpose")), key=f"transpose_{key}", help=hint)
        or None
    )
    return changed(source, **chosen)


def picture_options(source: Source, data: Dataset, key: str) -> Source | None:
    chosen: dict[str, Any] = {}
    if data.channels:
        chosen["colour"] = (
            st.toggle("In colour", bool(source.options.get("colour")), key=f"colour_{key}") or None
        )
    chosen["max_side"] = st.number_input(
        "Longest side, in pixels",
        8,
        None,
        source.options.get("max_side"),
        128,
        placeholder="full size",
        key=f"side_{key}",
    )
    return changed(source, **chosen)


def roles(source: Source, reading: Reading, key: str) -> Source | None:
    """Once the table is transposed or pivoted, the file's own columns have roles too."""
    if not reading.file_roles:
        return _edit_roles(source, "roles", reading.roles, key)
    before, after = st.tabs(["In the file", "After shaping"])
    with before:
        in_file = _edit_roles(source, "file_roles", reading.file_roles, key)
    with after:
        return _edit_roles(source, "roles", reading.roles, key) or in_file


def _edit_roles(source: Source, override: str, now: dict[str, Role], key: str) -> Source | None:
    table = pd.DataFrame({"column": list(now), "role": list(now.values())})
    config = {"role": st.column_config.SelectboxColumn(options=get_args(Role), required=True)}
    edited = st.data_editor(
        table, hide_index=True, disabled=["column"], column_config=config, key=f"{override}_{key}"
    )
    pairs = zip(edited["column"], edited["role"], strict=True)
    changes = {name: role for name, role in pairs if role != now[name]}
    if "name" in changes.values():  # there is one row name, so the former one becomes a label
        changes = {name: "label" for name, role in now.items() if role == "name"} | changes
    return changed(source, **{override: (source.options.get(override) or {}) | changes}) if changes else None
