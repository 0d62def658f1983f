"""Give the rows groups: from a sample sheet, from a part of their names, or typed in."""

from typing import Any, Literal

import pandas as pd
import streamlit as st

from dashboard.views import uploads
from dashboard.views.text import literal
from dashboard.visitor import pairing
from dashboard.visitor.source import Loaded, Source
from psvd.data import groups
from psvd.data.sample_sheet import Match, match
from psvd.data.selecting import row_keys
from psvd.wording import counted, listing

MOST_TYPED = 500  # rows; for more, a sample sheet is the way
MOST_NAMES_SPLIT = 1000  # an even sample of the names shows what their parts are
ROWS_IN_VIEW = 8
TYPED = "group"


def draw(loaded: Loaded, key: str) -> Source | None:
    """Return the changed source, or None if nothing changed."""
    chosen, table = loaded.source.cleaning, loaded.table
    sheet = chosen.get("sample_sheet")
    found = match(row_keys(table), sheet, chosen.get("matches")) if sheet else None
    needs_a_look = bool(found and found.unmatched) or bool(chosen.keys() & {"groups", "name_parts"})
    could_use_groups = bool(table.row_names and not loaded.data.labels)
    with st.expander("Groups and sample sheet", expanded=needs_a_look or could_use_groups):
        changes = [
            _joined(loaded.source, found, key) if found else _ask_for_sheet(loaded),
            _from_names(loaded, key),
            _typed(loaded, key),
        ]
    return next(filter(None, changes), None)


def _ask_for_sheet(loaded: Loaded) -> Source | None:
    hint = "A table with a line for each sample, in any order. One of its columns holds the samples' names."
    for _, content in uploads.take(
        "Sample sheet", "sample_sheet", largest=pairing.LARGEST_SHEET_BYTES, help=hint
    ):
        try:
            return pairing.with_sheet(loaded.source, loaded.table, pairing.read_sheet(content))
        except ValueError as refusal:
            st.error(literal(refusal))
    return None


def _joined(source: Source, found: Match, key: str) -> Source | None:
    m = len(found.lines)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"The sheet names {m - len(found.unmatched):,} of {counted(m, 'row')}.")
        if st.button("Remove it", type="tertiary", key=f"remove_sheet_{key}"):
            return source.with_cleaning(sample_sheet=None, matches=None)
    if not found.unmatched:
        return None
    st.caption("These rows have no group yet. Check the names on the right, or double-click to choose one.")
    table = pd.DataFrame(
        {"row": found.unmatched, "name": [found.near_misses.get(row) for row in found.unmatched]}
    )
    config = {"name": st.column_config.SelectboxColumn("in the sheet", options=found.unused)}
    edited = st.data_editor(
        table.astype(object),
        height=_height(len(table)),
        hide_index=True,
        disabled=["row"] if found.unused else True,
        column_config=config,
        placeholder="none",
        key=f"near_misses_{key}",
    )
    pairs = {
        row: name for row, name in zip(edited["row"], edited["name"], strict=True) if name in found.unused
    }
    label = "Match this name" if len(pairs) == 1 else f"Match these {len(pairs):,} names"
    if pairs and st.button(label, key=f"match_{key}"):
        return source.with_cleaning(matches=source.cleaning.get("matches", {}) | pairs)
    strangers = [row for row in found.unmatched if row not in pairs]
    can_drop = strangers and len(strangers) < m and not isinstance(source.origin, str)
    if can_drop and st.button(f"Drop {counted(len(strangers), 'row')} with no match", key=f"strangers_{key}"):
        return pairing.without_rows(source, strangers)
    return None


def _from_names(loaded: Loaded, key: str) -> Source | None:
    names = loaded.table.row_names or []
    names = names[:: 1 + len(names) // MOST_NAMES_SPLIT]
    in_use: dict[str, Any] = loaded.source.cleaning.get("name_parts", {})
    parts = groups.useful_parts(names)
    parts |= {str(part): list(dict.fromkeys(groups.name_part(names, part))) for part in in_use.values()}
    if not parts:
        return None
    was = list(dict.fromkeys(map(str, in_use.values())))
    now = st.multiselect(
        "Groups from a part of the names",
        list(parts),
        was,
        lambda part: listing(parts[part]).replace('"', ""),
        placeholder="None",
        key=f"name_parts_{key}",
    )
    if now == was:
        return None
    labels = {str(part): label for label, part in in_use.items()}
    return loaded.source.with_cleaning(
        name_parts={labels.get(part, f"name part {part}"): part for part in now}
    )


def _typed(loaded: Loaded, key: str) -> Source | None:
    keys, source = row_keys(loaded.table), loaded.source
    if len(keys) > MOST_TYPED:
        return None
    typed = source.cleaning.get("groups", {})
    label = next(iter(typed), TYPED if TYPED not in loaded.data.labels else "typed group")
    was = groups.with_typed(loaded.table, label, typed.get(label, {})).labels[label].tolist()
    with (
        st.expander("Type the groups", expanded=bool(typed)),
        st.form(f"typing_{key}", border=False),
    ):
        edited = st.data_editor(
            pd.DataFrame({"row": keys, "group": was}),
            height=_height(len(keys)),
            hide_index=True,
            disabled=["row"],
            placeholder="",
            key=f"typed_{key}",
        )
        submitted = st.form_submit_button("Use these groups")
    now = [groups.as_text(group) for group in edited["group"]]
    if not submitted or now == was:
        return None
    # Names outlast a new reading, but cannot tell apart two rows that share one.
    by_name = {name: group for name, group in zip(keys, now, strict=True) if group}
    entry = {label: by_name if len(set(keys)) == len(keys) else now} if by_name else {}
    return source.with_cleaning(groups=entry | {name: kept for name, kept in typed.items() if name != label})


def _height(rows: int) -> int | Literal["content"]:
    return "content" if rows <= ROWS_IN_VIEW else 38 + 35 * ROWS_IN_VIEW  # pixels, of a header and of a row
