"""JSON and JSON Lines: a list of records, or any of the layouts that pandas writes, at any depth."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import pyarrow as pa

from psvd.io import limits
from psvd.io.contents import Contents
from psvd.io.errors import ReadError
from psvd.io.formats import biom
from psvd.io.options import Options
from psvd.io.reading import Reading
from psvd.io.table.columns import from_columns
from psvd.io.text.encoding import to_utf8
from psvd.wording import choice_notes, listing

BETWEEN = re.compile(r"(?:[\s,\x1e]|//.*|#.*)*+")  # the values of JSON Lines: blanks, or comments
DEEPEST = 6  # objects around a table
WHOLE = "the whole file"  # the name of a table that is not within anything

Columns = dict[str, list[Any]]


class Found(NamedTuple):
    columns: Columns
    row_names: list[Any] | None = None

    @property
    def numbers(self) -> tuple[int, int]:
        """Rank a table by its numbers, and else by its cells."""
        cells = [cell for column in self.columns.values() for cell in column]
        return sum(map(_is_number, cells)), len(cells)


def read(data: bytes, options: Options) -> Contents:
    """Read the table with the most numbers, or the one that `sheet` names."""
    text, encoding, notes = to_utf8(data, options.encoding)
    limits.check_count(len(text), limits.affordable(limits.JSON_BYTES, limits.OBJECT_BYTES), "bytes of JSON")
    document = _parse(text.decode())
    if biom.is_biom(document):
        return biom.from_json(document)
    tables = dict(_search(document, "", DEEPEST))
    if not tables:
        raise ReadError("The JSON holds no table; save it as a list of records, one for each row.")
    fullest = max(tables, key=lambda name: tables[name].numbers) if len(tables) > 1 else next(iter(tables))
    name = options.choose_sheet(list(tables), fullest)
    columns, row_names = tables[name]
    notes += choice_notes("table", name, list(tables))
    if nested := [key for key, cells in columns.items() if any(isinstance(cell, list) for cell in cells)]:
        notes.append(f"Left out {listing(nested)} (lists of unequal length).")
    named = [(key, _as_arrow(cells)) for key, cells in columns.items() if key not in nested]
    if row_names is not None:
        named.insert(0, ("index", pa.array([_text(cell) for cell in row_names], pa.large_string())))
    reading = Reading("json", encoding, sheet=name, sheets=tuple(tables))
    stored = from_columns(named, reading, options)
    return replace(stored, roles={} if row_names is None else {0: "name"}, notes=notes + stored.notes)


def _parse(text: str) -> Any:
    """Return the one value of a JSON file, or the list of the values of JSON Lines."""
    decoder = json.JSONDecoder(strict=False)
    values = []
    position = 0
    try:
        while (position := BETWEEN.match(text, position).end()) < len(text):  # type: ignore[union-attr]
            value, position = decoder.raw_decode(text, position)
            values.append(value)
    except json.JSONDecodeError as error:
        raise ReadError(
            f"The JSON is not valid at line {error.lineno:,}, column {error.colno:,} ({error.msg}); "
            "mend it there, or download the file again."
        ) from error
    return values[0] if len(values) == 1 else values


def _search(value: Any, path: str, depth: int) -> Iterator[tuple[str, Found]]:
    """Yield the tables in a value, under names such as "results.samples"."""
    if (table := _table(value)) is not None:
        yield path or WHOLE, table
    elif depth and isinstance(value, dict | list):
        members = value.items() if isinstance(value, dict) else enumerate(value, start=1)
        for key, member in members:
            yield from _search(member, f"{path}.{key}" if path else str(key), depth - 1)
        if not path and isinstance(value, dict) and all(map(_is_plain, value.values())):
            yield WHOLE, Found(_from_records([value]))  # JSON Lines with one line


def _table(value: Any) -> Found | None:
    if not value or not isinstance(value, dict | list):
        return None
    if isinstance(value, list):
        if all(isinstance(item, dict) for item in value):
            is_wrapper = len(value) == 1 and not all(map(_is_plain, value[0].values()))
            return None if is_wrapper else Found(_from_records(value))
        return Found(_from_rows(value)) if _is_matrix(value) else None
    if _is_matrix(rows := value.get("data", [])):  # pandas' "split", and the answers of many servers
        names = next((value[key] for key in ("columns", "fields", "column_names") if key in value), None)
        index = value.get("index")
        return Found(_from_rows(rows, names), _unless_counting(index) if _fits(index, rows) else None)
    members = list(value.values())
    if _is_matrix(members) and len(members) > 1:
        return Found(dict(value))
    if len(members) > 1 and all(isinstance(member, dict) and _is_record(member) for member in members):
        return _from_mappings(value)
    return None


def _from_records(records: list[dict[str, Any]]) -> Columns:
    """Give each field a column. The fields of a nested record get names such as "size.width"."""
    keys = dict.fromkeys(key for record in records for key in record)
    limits.check_table(len(records), len(keys))
    columns: Columns = {}
    for key in keys:
        cells = [record.get(key) for record in records]
        known = [cell for cell in cells if cell is not None]
        if known and all(isinstance(cell, dict) for cell in known):
            inner = _from_records([cell or {} for cell in cells])
            columns |= {f"{key}.{name}": column for name, column in inner.items()}
        elif _is_matrix(known):  # such as an embedding
            inner = _from_rows([cell or [None] * len(known[0]) for cell in cells], names=[])
            columns |= {f"{key} {k + 1}": column for k, column in enumerate(inner.values())}
        else:
            columns[key] = cells
        limits.check_table(len(records), len(columns))
    return columns


def _from_rows(rows: list[list[Any]], names: Any = None) -> Columns:
    limits.check_table(len(rows), len(rows[0]))
    if names is None and len(rows) > 1 and all(isinstance(cell, str) for cell in rows[0]):
        names, *rows = rows
    if not _fits(names, rows[0]) or len(set(map(_text, names))) < len(names):
        names = [f"column {j + 1}" for j in range(len(rows[0]))]
    return {_text(name): list(cells) for name, cells in zip(names, zip(*rows, strict=True), strict=True)}


def _from_mappings(outer: dict[str, dict[str, Any]]) -> Found | None:
    """An object of objects may be either way round. A column holds one type, and is the longer side."""
    inner_keys = list(dict.fromkeys(key for inner in outer.values() for key in inner))
    if 2 * sum(map(len, outer.values())) <= len(outer) * len(inner_keys):
        return None  # unrelated objects, with few keys in common
    types = [{_is_number(cell) for cell in inner.values() if cell is not None} for inner in outer.values()]
    has_mixed_members = any(len(kinds) > 1 for kinds in types)
    are_members_alike = len(set().union(*types)) == 1
    is_longer = len(outer) > len(inner_keys) and _unless_counting(inner_keys) is not None
    if has_mixed_members or _unless_counting(list(outer)) is None or (are_members_alike and is_longer):
        return Found(_from_records(list(outer.values())), _unless_counting(list(outer)))
    records = [{name: inner.get(key) for name, inner in outer.items()} for key in inner_keys]
    return Found(_from_records(records), _unless_counting(inner_keys))


def _unless_counting(index: Any) -> list[Any] | None:
    return None if [str(key) for key in index] == [str(k) for k in range(len(index))] else index


def _fits(names: Any, items: list[Any]) -> bool:
    return isinstance(names, list) and len(names) == len(items)


def _is_matrix(rows: Any) -> bool:
    if not isinstance(rows, list) or not all(isinstance(row, list) and row for row in rows):
        return False
    return len({len(row) for row in rows}) == 1 and all(_is_plain(cell) for row in rows for cell in row)


def _is_record(fields: dict[str, Any]) -> bool:
    return any(map(_is_plain, fields.values())) and not any(_table(field) for field in fields.values())


def _is_plain(value: Any) -> bool:
    return not isinstance(value, dict | list)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _as_arrow(cells: list[Any]) -> pa.Array:
    if all(cell is None or _is_number(cell) for cell in cells):
        try:
            return pa.array(cells)
        except (pa.ArrowInvalid, OverflowError):  # a whole number with more digits than a float holds
            pass
    return pa.array([_text(cell) for cell in cells], pa.large_string())


def _text(cell: Any) -> str:
    if cell is None:
        return ""
    # JSON can spell half of a surrogate pair, which is no character.
    return cell.encode(errors="replace").decode() if isinstance(cell, str) else json.dumps(cell)
