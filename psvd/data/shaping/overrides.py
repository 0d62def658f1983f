"""The overrides of `read` that tell which of a file's numbers are the matrix, checked once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import isfinite
from numbers import Integral, Real
from typing import Any, get_args

from psvd.io.errors import ReadError
from psvd.io.reading import Role
from psvd.wording import listing

HALF_THE_LIMIT = 0.5
PIVOT_EXAMPLE = '{"rows": "site", "columns": "element", "values": "ppm"}'


@dataclass(frozen=True)
class Shaping:
    """`psvd.read` describes each field."""

    roles: dict[str, Role] = field(default_factory=dict)
    transpose: bool = False
    file_roles: dict[str, Role] = field(default_factory=dict)
    keep_columns: list[str] = field(default_factory=list)
    drop_rows: list[str] = field(default_factory=list)
    drop_where: dict[str, list[str]] = field(default_factory=dict)
    label_rows: int | None = None
    header_rows: int | None = None
    table: int | None = None
    pivot: dict[str, Any] | None = None
    stack: bool | str = False
    below_limit: float = HALF_THE_LIMIT
    missing_values: list[float] = field(default_factory=list)

    @property
    def turns(self) -> bool:
        """Whether the table's columns become rows. Stacked files begin as columns, so they turn unasked."""
        return self.transpose != bool(self.stack) and not self.pivot


def checked(**given: Any) -> Shaping:
    """Bring each override to its one plain form, or say what is wrong with it. None is the default."""
    plain = {}
    for name, value in given.items():
        if value is not None:
            convert, rule = RULES[name]
            plain[name] = convert(value)
            if plain[name] is None:
                raise ReadError(f"{name}={repr(value)[:80]} cannot be used; set {name} to {rule}.")
    return Shaping(**plain)


def _roles(value: Any) -> dict[str, Role] | None:
    if not isinstance(value, Mapping):
        return None
    for column, role in value.items():
        if role not in get_args(Role):
            raise ReadError(f'"{role}" is no role for "{column}"; choose from {listing(get_args(Role))}.')
    return {str(column): role for column, role in value.items()}


def _one_or_more(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _texts(value: Any) -> list[str] | None:
    items = _one_or_more(value)
    return [str(item) for item in items] if all(isinstance(item, str | Real) for item in items) else None


def _numbers(value: Any) -> list[float] | None:
    items = _one_or_more(value)
    valid = all(isinstance(item, Real) and isfinite(item) for item in items)
    return [float(item) for item in items] if valid else None


def _texts_by_column(value: Any) -> dict[str, Any] | None:
    if not isinstance(value, Mapping):
        return None
    texts = {str(column): _texts(cells) for column, cells in value.items()}
    return texts if all(texts.values()) else None


def _count(least: int) -> Callable[[Any], int | None]:
    return lambda value: int(value) if isinstance(value, Integral) and int(value) >= least else None


def _share(value: Any) -> float | None:
    return float(value) if isinstance(value, Real) and 0 <= float(value) <= 1 else None


def _pivot(value: Any) -> dict[str, Any] | None:
    if not isinstance(value, Mapping) or set(value) - {"absent"} != {"rows", "columns", "values"}:
        return None
    rows, absent = _texts(value["rows"]), value.get("absent", "missing")
    others = [value["columns"], value["values"]]
    if not rows or not all(isinstance(name, str) for name in others) or absent not in ("missing", "zero"):
        return None
    if len({*rows, *others}) < len(rows) + len(others):
        raise ReadError("pivot names a column twice; choose different columns for rows, columns and values.")
    return {"rows": rows, "columns": value["columns"], "values": value["values"], "absent": absent}


RULES: dict[str, tuple[Callable[[Any], Any], str]] = {
    "roles": (_roles, "a mapping from column names to roles"),
    "transpose": (bool, "true or false"),
    "file_roles": (_roles, "a mapping from column names to roles"),
    "keep_columns": (_texts, 'a list of names or patterns, such as ["LFQ intensity *"]'),
    "drop_rows": (_texts, 'a list of names or patterns, such as ["Total", "__*"]'),
    "drop_where": (_texts_by_column, 'a mapping from columns to values, such as {"Reverse": "+"}'),
    "label_rows": (_count(0), "0 or more rows"),
    "header_rows": (_count(1), "1 or more rows"),
    "table": (_count(1), "the number of a table, from 1"),
    "pivot": (_pivot, f'three columns, as in {PIVOT_EXAMPLE}; its "absent" may be "missing" or "zero"'),
    "stack": (lambda value: value if isinstance(value, bool | str) else None, "true, or a column's name"),
    "below_limit": (_share, "a share of the limit, from 0 to 1"),
    "missing_values": (_numbers, "a list of numbers, such as [-999]"),
}
