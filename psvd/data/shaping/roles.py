"""Settle the role of each column from the guesses and the overrides, and say what came of it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from psvd.data.shaping.patterns import matches_of
from psvd.io.errors import ReadError
from psvd.io.reading import Role
from psvd.io.table.cells import label_array, tidy
from psvd.io.table.roles import STATED, Guess
from psvd.wording import listing

OUTCOMES = {
    "variable": "Kept {} among the variables",
    "label": "Used {} for labels",
    "name": "Used {} for the row names",
    "ignore": "Left out {}",
}


def settle_roles(
    guessed: Mapping[str, Role], chosen: Mapping[str, Role], override: str = "roles"
) -> dict[str, Role]:
    """Apply the chosen roles. A name outranks a pattern, and a longer pattern a shorter one."""
    if not chosen:
        return dict(guessed)
    names = list(guessed)
    matches = matches_of(chosen, names)
    if unknown := [pattern for pattern, places in matches.items() if not places]:
        raise ReadError(f"There is no column {listing(unknown)}; set {override} for any of {listing(names)}.")
    weakest_first = sorted(chosen, key=lambda pattern: (pattern in guessed, len(pattern), pattern))
    by_name = {names[j]: chosen[pattern] for pattern in weakest_first for j in matches[pattern]}
    for_names = [name for name, role in by_name.items() if role == "name"]
    if len(for_names) > 1:
        raise ReadError(
            f'Only one column can name the rows; give one of {listing(for_names)} the role "name".'
        )
    roles: dict[str, Role] = {
        name: "label" if for_names and role == "name" else role for name, role in guessed.items()
    }
    roles.update(by_name)
    if "variable" not in roles.values():
        raise ReadError('No column is a variable; give at least one column of numbers the role "variable".')
    return roles


def guessed_roles(names: Sequence[str], guesses: Sequence[Guess]) -> dict[str, Role]:
    return {name: guess.role for name, guess in zip(names, guesses, strict=True)}


def only_in_file(chosen: Mapping[str, Role], after: Sequence[str], before: Sequence[str]) -> dict[str, Role]:
    """Return the roles that fit no column after transposing or pivoting, but fit one of the file."""
    unknown = (
        [pattern for pattern, places in matches_of(chosen, after).items() if not places] if chosen else []
    )
    if not unknown:
        return {}
    return {pattern: chosen[pattern] for pattern, places in matches_of(unknown, before).items() if places}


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
        certain = reason in ("as set", "text", "empty", STATED) or "; set" in reason
        remedy = "" if certain else "; set roles to change"
        notes.append(f"{OUTCOMES[role].format(listing(names))} ({reason}){remedy}.")
    return notes


def renaming_notes(names: Sequence[str]) -> list[str]:
    repeated = [name for name, count in Counter(map(tidy, names)).items() if name and count > 1]
    return [f"Numbered the columns that share a name: {listing(repeated)}."] if repeated else []
