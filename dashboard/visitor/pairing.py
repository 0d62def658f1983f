"""Put a table and its sample sheet together, whether they arrive at once or one after the other."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from dashboard.visitor.source import Files, Source
from psvd import Dataset
from psvd.data.aside import label_as_numbers
from psvd.data.sample_sheet import Sheet, share_named, sheet_from

LARGEST_SHEET_BYTES = 20_000_000
NAMED = 0.5  # a sheet belongs to the rows, or the columns, if it names more than this share of them


def read_sheet(content: bytes) -> Sheet:
    if len(content) > LARGEST_SHEET_BYTES:
        raise ValueError(
            f"A sample sheet may have {LARGEST_SHEET_BYTES / 1e6:.0f} MB; keep only the columns you need."
        )
    return sheet_from(content)


def with_sheet(source: Source, table: Dataset, sheet: Sheet) -> Source:
    """A sheet that names the table's columns shows that those are the samples, so the table is turned."""
    source = source.with_cleaning(sample_sheet=sheet, matches=None)
    if isinstance(source.origin, str) or _share_of_rows(table, sheet) > NAMED:
        return source
    if share_named(table.columns, sheet) <= NAMED:
        return source
    options = {name: value for name, value in source.options.items() if name not in ("roles", "transpose")}
    turned = options if source.options.get("transpose") else options | {"transpose": True}
    # Rows and columns change places, so nothing that was chosen for either still holds.
    return replace(source, options=turned, edits={}, cleaning={"sample_sheet": sheet})


def source_of(files: Files) -> Source | None:
    """If these are two files, a table and its sample sheet, return the table with the sheet joined."""
    if len(files.contents) != 2:
        return None
    smaller, larger = sorted(files.contents, key=lambda file: len(file[1]))
    for (_, sheet_content), table_file in ((smaller, larger), (larger, smaller)):
        with suppress(ValueError):
            sheet = read_sheet(sheet_content)
            source = Source(Files([table_file]))
            table = source.read()
            if not _describes(sheet, table) and table.reading and table.reading.header is False:
                source = replace(source, options={"header": True})  # numbered samples make it look like data
                table = source.read()
            if _describes(sheet, table):
                return with_sheet(source, table, sheet)
    return None


def _describes(sheet: Sheet, table: Dataset) -> bool:
    """Two files of one kind, such as two samples' counts, share their names too, and are no such pair."""
    numeric = sum(label_as_numbers(column) is not None for column in sheet.values())
    if share_named(table.columns, sheet) > NAMED and (not numeric or set(sheet).isdisjoint(table.columns)):
        return True
    header = set(table.reading.roles if table.reading else table.columns)
    is_mostly_words = len(sheet) - numeric > 1 or numeric < len(table.columns) / 2
    is_another_kind = not header.issuperset(sheet) and numeric < len(table.columns)
    return is_mostly_words and is_another_kind and _share_of_rows(table, sheet) > NAMED


def without_rows(source: Source, names: list[str]) -> Source:
    """Take rows that are no samples, such as a column of gene lengths once transposed, out of the reading."""
    options = source.options
    if options.get("transpose"):
        change: dict[str, Any] = {
            "file_roles": (options.get("file_roles") or {}) | dict.fromkeys(names, "ignore")
        }
    else:
        change = {"drop_rows": [*(options.get("drop_rows") or ()), *names]}
    return replace(source, options=options | change, edits={})


def _share_of_rows(table: Dataset, sheet: Sheet) -> float:
    return share_named(table.row_names, sheet) if table.row_names else 0.0
