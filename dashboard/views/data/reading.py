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


def _with(source: Source, **options: Any) -> Source | None:
    """Roles and edits refer to the table's layout, so any other change of reading clears them."""
    options = {name: value for name, value in options.items() if source.options.get(name) != value}
    if not options:
        return None
    kept = {
        name: value
        for name, value in (source.options | {"roles": None} | options).items()
        if value is not None
    }
    return replace(source, options=kept, edits={})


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
    return _with(source, **chosen)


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
    return _with(source, **chosen)


def roles(source: Source, reading: Reading, key: str) -> Source | None:
    table = pd.DataFrame({"column": list(reading.roles), "role": list(reading.roles.values())})
    config = {"role": st.column_config.SelectboxColumn(options=get_args(Role), required=True)}
    edited = st.data_editor(
        table, hide_index=True, disabled=["column"], column_config=config, key=f"roles_{key}"
    )
    changes = {
        name: role
        for name, role in zip(edited["column"], edited["role"], strict=True)
        if role != reading.roles[name]
    }
    if "name" in changes.values():  # there is one row name, so the former one becomes a label
        changes = {name: "label" for name, role in reading.roles.items() if role == "name"} | changes
    return _with(source, roles=source.options.get("roles", {}) | changes) if changes else None
