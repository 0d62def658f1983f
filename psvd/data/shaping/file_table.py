"""Choose the rows and columns of a table as the file has them, before it is transposed or pivoted."""

from dataclasses import dataclass, replace

import numpy as np

from psvd.data.shaping.grades import graded_columns
from psvd.data.shaping.headers import combine_headers
from psvd.data.shaping.overrides import Shaping
from psvd.data.shaping.parts import Part, choose_part, find_parts, title_of
from psvd.data.shaping.patterns import matches_of, picked, place_of
from psvd.data.shaping.roles import guessed_roles, settle_roles
from psvd.data.shaping.worded import with_worded_numbers
from psvd.io.contents import StoredTable
from psvd.io.errors import ReadError
from psvd.io.reading import Role
from psvd.io.table import numerals
from psvd.io.table.cells import Table, tidy, unique_names
from psvd.io.table.roles import CODES, STATED, VARIABLE, Guess, guess_roles
from psvd.io.table.rows import find_other_rows
from psvd.wording import counted, listing, quoted

NO_ROWS = "The table has no rows below its header; check the file, or set header or skip."


@dataclass(frozen=True)
class FileTable:
    """The rows of data, and what is known of each column."""

    table: Table
    names: list[str]  # made unique
    guesses: list[Guess]
    guessed: dict[str, Role]  # the roles before `roles` and `file_roles` are applied
    roles: dict[str, Role]
    annotations: list[list[str]]  # the rows below the header that describe the columns
    places: np.ndarray  # how many rows lay between the header and each row of data
    parts: list[Part]  # the tables that the file holds
    notes: list[str]

    def with_role(self, role: Role) -> list[int]:
        return [j for j, name in enumerate(self.names) if self.roles[name] == role]

    @property
    def naming(self) -> int | None:
        """The column that tells the rows apart: their names, or else the first label."""
        return next(iter(self.with_role("name") or self.with_role("label")), None)

    @property
    def changed_roles(self) -> dict[str, Role]:
        return {name: role for name, role in self.roles.items() if role != self.guessed[name]}

    def with_roles(self, chosen: dict[str, Role], override: str) -> "FileTable":
        return replace(self, roles=settle_roles(self.roles, chosen, override))


def file_table(stored: StoredTable, shaping: Shaping) -> FileTable:
    if not stored.table.values.size:
        raise ReadError(NO_ROWS)
    table, notes = with_worded_numbers(stored.table, stored.reading.decimal or ".", shaping.below_limit)
    table, parts, layout_notes = _one_table(table, stored, shaping)
    table, annotations, places, row_notes = _rows_of_data(table, stored, shaping)
    table, missing_notes = _without_placeholders(table, shaping.missing_values)
    notes = stored.notes + layout_notes + row_notes + notes + missing_notes
    file = _with_guesses(table, stored, shaping, annotations, places, parts, notes)
    if shaping.drop_rows or shaping.drop_where:
        dropped, drop_notes = _rows_to_drop(file, shaping)
        table, places = table.without_rows(dropped), places[~dropped]
        file = _with_guesses(table, stored, shaping, annotations, places, parts, notes + drop_notes)
    return file


def _one_table(table: Table, stored: StoredTable, shaping: Shaping) -> tuple[Table, list[Part], list[str]]:
    """Choose among stacked tables, and complete the header."""
    preamble, notes = stored.preamble, []
    title = title_of(preamble)
    parts = find_parts(table, title) if stored.free_form else [Part(-1, len(table.values), title)]
    if shaping.table:
        table, note = choose_part(table, parts, shaping.table)
        notes += [note] * (len(parts) > 1)
        preamble = preamble if shaping.table == 1 else []
    if shaping.header_rows or (stored.free_form and not stored.annotation_rows and not shaping.label_rows):
        table, header_notes = combine_headers(table, preamble, shaping.header_rows)
        notes += header_notes
    return table, parts, notes


def _rows_of_data(
    table: Table, stored: StoredTable, shaping: Shaping
) -> tuple[Table, list[list[str]], np.ndarray, list[str]]:
    """Return the rows of data, the rows that describe the columns, the places of the former, and notes."""
    count = stored.annotation_rows if shaping.label_rows is None else shaping.label_rows
    places = np.arange(len(table.values))
    notes: list[str] = []
    if count >= len(places):
        raise ReadError(f"The table has only {counted(len(places), 'row')}; set label_rows to fewer.")
    annotations = [row for row in map(table.row, range(count)) if any(row)]
    table, places = table.without_rows(places < count), places[count:]
    if stored.free_form:
        dropped, worded, notes = find_other_rows(table)
        table, places, annotations = table.without_rows(dropped), places[~dropped], annotations + worded
    if annotations and not shaping.turns:
        rows = listing([" ".join(row[:20]) for row in annotations])
        notes.append(f"Left out {counted(len(annotations), 'row')} describing the columns: {rows}.")
    return table, annotations, places, notes


def _without_placeholders(table: Table, placeholders: list[float]) -> tuple[Table, list[str]]:
    if not placeholders:
        return table, []
    found = np.isin(table.values, placeholders)
    which = " or ".join(f"{value:g}" for value in placeholders)
    note = f"Treated {counted(int(found.sum()), 'value')} of {which} as missing (as set)."
    return replace(table, values=np.where(found, np.nan, table.values)), [note]


def _with_guesses(
    table: Table,
    stored: StoredTable,
    shaping: Shaping,
    annotations: list[list[str]],
    places: np.ndarray,
    parts: list[Part],
    notes: list[str],
) -> FileTable:
    names, guesses = unique_names(table.names), _guesses(table, stored.roles, shaping.turns)
    guessed = guessed_roles(names, guesses)
    if shaping.keep_columns:
        kept = {
            j for j in picked(shaping.keep_columns, names, "column", "keep_columns") if table.counts[0][j]
        }
        if not kept:
            raise ReadError(f"{listing(shaping.keep_columns)} holds no numbers; set keep_columns to others.")
        guessed |= {name: "ignore" for name, role in guessed.items() if role == "variable"}
        guessed |= {names[j]: "variable" for j in kept}
    roles = settle_roles(guessed, shaping.file_roles, "file_roles")
    return FileTable(table, names, guesses, guessed, roles, annotations, places, parts, notes)


def _guesses(table: Table, stated: dict[int, Role], turns: bool) -> list[Guess]:
    """Guess the roles that the format does not state."""
    guesses = guess_roles(table) if len(stated) < len(table.names) else [VARIABLE] * len(table.names)
    if turns:  # a sample with a few small counts looks like class codes
        guesses = [VARIABLE if guess.reason == CODES else guess for guess in guesses]
    elif not any(table.counts[0][j] for j, guess in enumerate(guesses) if guess.role == "variable"):
        for j in graded_columns(table, list(range(len(guesses)))):  # there is nothing else to analyse
            guesses[j] = VARIABLE
    if "name" in stated.values():
        guesses = [guess._replace(role="label") if guess.role == "name" else guess for guess in guesses]
    for j, role in stated.items():
        if role != "variable":
            guesses[j] = Guess(role, STATED)
        else:
            guesses[j] = VARIABLE if table.counts[0][j] else Guess("ignore", "empty")
    return guesses


def _rows_to_drop(file: FileTable, shaping: Shaping) -> tuple[np.ndarray, list[str]]:
    table, notes = file.table, []
    dropped = np.zeros(len(table.values), bool)
    if shaping.drop_rows:
        names = [tidy(cell) for cell in table.column(file.naming or 0)]
        rows = picked(shaping.drop_rows, names, "row", "drop_rows")
        dropped[rows] = True
        notes.append(f"Left out {counted(len(rows), 'row')}, {listing([names[i] for i in rows])} (as set).")
    for column, values in shaping.drop_where.items():
        rows = _rows_with(table, place_of(column, file.names, "drop_where"), values).tolist()
        dropped[rows] = True
        which = " or ".join(map(quoted, values))
        notes.append(f"Left out {counted(len(rows), 'row')} where {quoted(column)} is {which} (as set).")
    if dropped.all():
        raise ReadError("No rows are left; set drop_rows or drop_where to leave out fewer.")
    return dropped, notes


def _rows_with(table: Table, j: int, values: list[str]) -> np.ndarray:
    """Find the values by their text, and numbers also by their value, so that 1 finds "1.0"."""
    found = np.zeros(len(table.values), bool)
    for value, rows in matches_of(values, [tidy(cell) for cell in table.column(j)]).items():
        found[rows] = True
        if numerals.PLAIN.match(value):
            found |= table.values[:, j] == float(value)
    return np.flatnonzero(found)
