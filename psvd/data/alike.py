"""Read new rows as the fitted ones were read."""

from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from itertools import chain, combinations
from typing import Any

from psvd.data.dataset import Dataset

# Overrides that may be true of the fitted file alone: the rows it names, the columns, and how it was saved.
MAY_NOT_FIT = (
    ("drop_rows",),
    ("drop_where",),
    ("roles", "file_roles", "keep_columns"),
    ("encoding", "separator", "decimal", "skip", "header", "sheet", "table", "stack"),
)


def read_alike(
    source: Any, overrides: Mapping[str, Any], variables: Sequence[str], name: str | None = None
) -> Dataset:
    """Return the first reading that has all the variables, trying the closest to the fitted one first."""
    source = source.read() if hasattr(source, "read") else source  # since it may be read several times
    outcomes: list[Dataset | ValueError] = []
    for options in _closest_first(overrides):
        try:
            data = _with_variables(source, name, options, variables)
        except ValueError as error:
            outcomes.append(error)
            continue
        if set(variables) <= set(data.columns):
            return data
        outcomes.append(data)
    if readable := [outcome for outcome in outcomes if isinstance(outcome, Dataset)]:
        return max(readable, key=lambda data: len(set(variables).intersection(data.columns)))
    raise ValueError(str(outcomes[-1]))


def _closest_first(overrides: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Give up as few kinds of override as possible, and in the end all of them."""
    kinds = [kind for kind in MAY_NOT_FIT if any(option in overrides for option in kind)]
    for count in range(len(kinds) + 1):
        for given_up in combinations(kinds, count):
            options = {name: value for name, value in overrides.items() if name not in chain(*given_up)}
            yield options
    if options:
        yield {}


def _with_variables(
    source: Any, name: str | None, options: dict[str, Any], variables: Sequence[str]
) -> Dataset:
    """The fitted variables stay variables, whatever a few rows alone would suggest."""
    read = import_module("psvd.data.reader").read
    data = read(source, name=name, **options)
    roles = data.reading.roles if data.reading else {}
    mistaken = {column: "variable" for column in variables if roles.get(column, "variable") != "variable"}
    if not mistaken:
        return data
    return read(source, name=name, **options | {"roles": (options.get("roles") or {}) | mistaken})
