"""Build a Dataset from a table and the roles of its columns, noting every decision."""

from dataclasses import replace

import numpy as np

from psvd.data.dataset import Dataset
from psvd.data.shaping.roles import renaming_notes, role_notes, text_columns
from psvd.io.contents import StoredTable
from psvd.io.errors import ReadError
from psvd.io.reading import Role
from psvd.io.table.cells import Table
from psvd.io.table.roles import Guess
from psvd.wording import counted, listing, quoted

PLACEHOLDER_ROWS = 20_000
PLACEHOLDERS = (-999, -9999, -99999, -999.9, -99.99)
PROSE_ROWS = 4  # in any text, some line with a number in it passes for a row of a table


def from_table(
    table: Table, guesses: list[Guess], roles: dict[str, Role], stored: StoredTable, notes: list[str]
) -> Dataset:
    names = list(roles)
    variables = [j for j, name in enumerate(names) if roles[name] == "variable"]
    _require_numbers(table, names, variables, guesses, stored.reading.decimal)
    are_adjacent = variables[-1] - variables[0] < len(variables)  # then they need no copy
    X = table.values[:, variables[0] : variables[-1] + 1] if are_adjacent else table.values[:, variables]
    X, infinite = (X, []) if table.complete[variables].all() else without_infinities(X)
    columns = [names[j] for j in variables]
    notes = notes + renaming_notes(table.names) + role_notes(roles, guesses)
    notes += _stray_notes(table, names, variables) + infinite + _placeholder_notes(X, columns)
    row_names, labels = text_columns(roles, table.column)
    if stored.may_be_prose and len(X) < PROSE_ROWS and np.count_nonzero(~np.isnan(X)) < len(labels):
        raise ReadError("This reads as prose, not as a table of numbers; check the file, or set skip.")
    if stored.single_precision:
        X = _single_if_exact(X)
    return Dataset(X, columns, row_names, labels, notes, reading=replace(stored.reading, roles=roles))


def _single_if_exact(X: np.ndarray) -> np.ndarray:
    with np.errstate(over="ignore"):
        single = X.astype(np.float32)
    return single if np.array_equal(single, X, equal_nan=True) else X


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
    return [f"Kept {lowest[suspects[0]]:g} in {where} as a number; if it means missing, set missing_values."]
