"""Build a Dataset from a table and the roles of its columns, noting every decision."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from psvd.data.dataset import Dataset
from psvd.data.shaping.overrides import Shaping
from psvd.data.shaping.transposing import transposed
from psvd.io.contents import StoredTable
from psvd.io.errors import ReadError
from psvd.io.reading import Reading, Role
from psvd.io.table.cells import Table, label_array, tidy, unique_names
from psvd.io.table.roles import Guess, guess_roles
from psvd.io.table.rows import keep_data
from psvd.wording import counted, listing, quoted

OUTCOMES = {
    "variable": "Kept {} among the variables",
    "label": "Used {} for labels",
    "name": "Used {} for the row names",
    "ignore": "Left out {}",
}
PLACEHOLDER_ROWS = 20_000
PLACEHOLDERS = (-999, -9999, -99999, -999.9, -99.99)


def from_stored_table(stored: StoredTable, shaping: Shaping) -> Dataset:
    table, annotations, dropped = keep_data(stored.table) if stored.free_form else (stored.table, [], [])
    notes = stored.notes + dropped
    if annotations and not shaping.transpose:
        rows = listing([" ".join(row[:20]) for row in annotations])
        notes.append(
            f"Left out {counted(len(annotations), 'row')} of words above the numbers, {rows}; "
            "set transpose to use them as labels."
        )
    data = from_table(table, stored.reading, shaping, notes, stored.above + annotations)
    if stored.may_be_prose and len(data.X) < 4 and np.count_nonzero(~np.isnan(data.X)) < len(data.labels):
        raise ReadError("This reads as prose, not as a table of numbers; check the file, or set skip.")
    return replace(data, X=_single_if_exact(data.X)) if stored.single_precision else data


def _single_if_exact(X: np.ndarray) -> np.ndarray:
    with np.errstate(over="ignore"):
        single = X.astype(np.float32)
    return single if np.array_equal(single, X, equal_nan=True) else X


def from_table(
    table: Table, reading: Reading, shaping: Shaping, notes: list[str], annotations: Sequence[list[str]] = ()
) -> Dataset:
    if not table.values.size:
        raise ReadError("The table has no rows below its header; check the file, or set header or skip.")
    if shaping.transpose:
        table, guesses, more = transposed(table, annotations, reading.decimal or ".")
        notes = notes + more
    else:
        guesses = guess_roles(table)
    names = unique_names(table.names)
    roles = settle_roles(names, guesses, shaping.roles)
    variables = [j for j, name in enumerate(names) if roles[name] == "variable"]
    _require_numbers(table, names, variables, guesses, reading.decimal)
    # Adjacent columns need no copy.
    adjacent = variables[-1] - variables[0] < len(variables)
    X = table.values[:, variables[0] : variables[-1] + 1] if adjacent else table.values[:, variables]
    X, infinite = (X, []) if table.complete[variables].all() else without_infinities(X)
    columns = [names[j] for j in variables]
    notes = notes + renaming_notes(table.names) + role_notes(roles, guesses)
    notes += _stray_notes(table, names, variables) + infinite + _placeholder_notes(X, columns)
    row_names, labels = text_columns(roles, table.column)
    reading = replace(reading, transpose=shaping.transpose, roles=roles)
    return Dataset(X, columns, row_names, labels, notes, reading=reading)


def settle_roles(names: list[str], guesses: list[Guess], chosen: Mapping[str, Role]) -> dict[str, Role]:
    roles = {name: guess.role for name, guess in zip(names, guesses, strict=True)}
    if unknown := [name for name in chosen if name not in roles]:
        raise ReadError(f"There is no column {listing(unknown)}; set roles for any of {listing(names)}.")
    for_names = [name for name, role in chosen.items() if role == "name"]
    if len(for_names) > 1:
        raise ReadError(
            f'Only one column can name the rows; give one of {listing(for_names)} the role "name".'
        )
    if for_names:
        roles = {name: "label" if role == "name" else role for name, role in roles.items()}
    roles.update(chosen)
    if chosen and "variable" not in roles.values():
        raise ReadError('No column is a variable; give at least one column of numbers the role "variable".')
    return roles


def text_columns(
    roles: dict[str, Role], column: Callable[[int], list[str]]
) -> tuple[list[str] | None, dict[str, np.ndarray]]:
    """Return the row names and the labels."""
    row_names, labels = None, {}
    for j, (name, role) in enumerate(roles.items()):
        if role == "name":
            row_names = [tidy(cell) for cell in column(j)]
        elif role == "label":
            labels[name] = label_array(column(j))
    return row_names, labels


def role_notes(roles: dict[str, Role], guesses: list[Guess]) -> list[str]:
    """Write one note for all the columns that share a role and a reason."""
    groups = defaultdict(list)
    for (name, role), guess in zip(roles.items(), guesses, strict=True):
        if reason := guess.reason if role == guess.role else "as set":
            groups[role, reason].append(name)
    notes = []
    for (role, reason), names in groups.items():
        certain = reason in ("as set", "text", "empty") or "; set" in reason
        remedy = "" if certain else "; set roles to change"
        notes.append(f"{OUTCOMES[role].format(listing(names))} ({reason}){remedy}.")
    return notes


def renaming_notes(names: Sequence[str]) -> list[str]:
    repeated = [name for name, count in Counter(map(tidy, names)).items() if name and count > 1]
    return [f"Numbered the columns that share a name: {listing(repeated)}."] if repeated else []


def without_infinities(X: np.ndarray) -> tuple[np.ndarray, list[str]]:
    if X.dtype.kind != "f" or not (infinite := np.isinf(X)).any():
        return X, []
    note = f"Treated {counted(int(infinite.sum()), 'infinite value')} as missing."
    return np.where(infinite, np.nan, X), [note]


def _require_numbers(
    table: Table, names: list[str], variables: list[int], guesses: list[Guess], decimal: str | None
) -> None:
    if not variables:
        if any("decimal" in guess.reason for guess in guesses):
            other = "." if decimal == "," else ","
            raise ReadError(
                f'The numbers do not have "{decimal}" as their decimal mark; set decimal to "{other}".'
            )
        raise ReadError(f"Found no column of numbers among {listing(names)}; set separator, skip or roles.")
    for j in variables:
        if guesses[j].role != "variable" and np.isnan(table.values[:, j]).all():
            raise ReadError(f'{quoted(names[j])} holds no numbers; give it the role "label" or "ignore".')


def _stray_notes(table: Table, names: list[str], variables: list[int]) -> list[str]:
    counts = table.counts[1]
    strays = [j for j in variables if counts[j]]
    if not strays:
        return []
    row, where = int(np.argmax(table.words[:, strays[0]])), listing([names[j] for j in strays])
    return [
        f"Treated {counted(int(counts[strays].sum()), 'cell')} of text in {where} "
        f"as missing, such as {quoted(table.cell(row, strays[0]))} in row {row + 1:,}."
    ]


def _placeholder_notes(X: np.ndarray, columns: list[str]) -> list[str]:
    lowest = np.fmin.reduce(X[:PLACEHOLDER_ROWS], axis=0)
    suspects = np.flatnonzero(np.isin(lowest, PLACEHOLDERS))
    if not suspects.size:
        return []
    where = listing([columns[j] for j in suspects])
    return [
        f"Kept {lowest[suspects[0]]:g} in {where} as a number; if it means missing, blank it in the file."
    ]
