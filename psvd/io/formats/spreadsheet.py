"""Excel's xlsx, xlsb and xls, and OpenDocument's ods."""

import datetime
import io
from collections.abc import Iterator
from itertools import islice

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from psvd.io import limits
from psvd.io.contents import Contents
from psvd.io.errors import ReadError
from psvd.io.isolation import cap_memory
from psvd.io.options import Options
from psvd.io.reading import Reading
from psvd.io.table import numerals
from psvd.io.table.cells import by_column, from_cells
from psvd.io.table.records import from_records
from psvd.io.text.head import Record, head_of
from psvd.io.text.layout import find_layout
from psvd.wording import choice_notes, quoted

SAMPLE_ROWS = 200
BYTES_PER_BYTE = 300  # of memory, for each byte of a workbook, which is well compressed
COVER_NUMBERS = 100  # a sheet that begins with so many numbers is no cover
COVER_SHARE = 0.2  # nor is one with this share of the numbers of the fullest sheet before that
SAMPLE_COLUMNS = 50


def read(data: bytes, options: Options) -> Contents:
    if _is_other_document(data):
        raise ReadError("This is a Word file or another program's, not a workbook; save the table as CSV.")
    # calamine allocates the rectangle around a sheet's cells before it tells its size.
    cap_memory(min(limits.parser_bytes(), limits.SHEET_BYTES + BYTES_PER_BYTE * len(data)))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError as error:
        raise ReadError("The workbook is protected by a password; save a copy without one.") from error
    listed = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in listed]
    visible = [sheet.name for sheet in listed if sheet.visible == SheetVisibleEnum.Visible]
    name = options.choose_sheet(names, "") or _first_with_data(book, visible or names)
    sheet = _open_sheet(book, name)
    if not sheet.height:
        raise ReadError(f"The sheet {quoted(name)} is empty; set sheet to another, or check the file.")
    # Only numbers that were typed as text have a decimal mark.
    typed = [cell for row in sheet.to_python(nrows=SAMPLE_ROWS) for cell in row if isinstance(cell, str)]
    decimal = options.decimal or numerals.guess_decimal(typed, None)
    head = head_of(_records(sheet, decimal), options.skip or 0)
    layout = find_layout(head, options)
    cells = by_column((r.cells for r in islice(_records(sheet, decimal), layout.body, None)), sheet.width)
    reading = Reading(_format(data), decimal=decimal, sheet=name, sheets=tuple(names))
    notes = choice_notes("sheet", name, names) + numerals.decimal_notes(typed, decimal)
    return from_records(from_cells(layout.names, cells, decimal), layout, reading, notes)


def _is_other_document(data: bytes) -> bool:
    """Many programs use the container of xls. Its directory names the streams in UTF-16."""
    if data.startswith(b"PK") or "Root Entry".encode("utf-16-le") not in data:
        return False
    return not any(name.encode("utf-16-le") in data.lower() for name in ("book", "encrypted"))


def _format(data: bytes) -> str:
    if not data.startswith(b"PK"):
        return "xls"
    return "xlsx" if b"xl/workbook" in data else "ods"


def _open_sheet(book: CalamineWorkbook, name: str) -> CalamineSheet:
    try:
        sheet = book.get_sheet_by_name(name)
    except CalamineError as error:
        if "limit" not in str(error):
            raise
        raise ReadError(
            f"The sheet {quoted(name)} spans more than the limit of {limits.SHEET_CELLS:,} cells; "
            "delete any stray cells far from the table."
        ) from error
    limits.check_count(sheet.height * sheet.width, limits.SHEET_CELLS, "cells on one sheet")
    limits.check_table(sheet.height, sheet.width)
    return sheet


def _first_with_data(book: CalamineWorkbook, names: list[str]) -> str:
    """Pass over a cover or a list of contents: a sheet with hardly any numbers compared with another."""
    counts = {}
    for name in names:
        rows = _open_sheet(book, name).to_python(nrows=SAMPLE_ROWS)
        cells = (_text(cell, ".") for row in rows for cell in row[:SAMPLE_COLUMNS])
        counts[name] = sum(numerals.kind(cell) == "number" for cell in cells)
        if counts[name] >= COVER_NUMBERS:
            break
    return next(name for name, count in counts.items() if count >= COVER_SHARE * max(counts.values()))


def _records(sheet: CalamineSheet, decimal: str) -> Iterator[Record]:
    # iter_rows starts at the sheet's first row, but at the first column that is in use.
    for line, row in enumerate(sheet.iter_rows()):
        yield Record(line, [_text(cell, decimal) for cell in row])


def _text(cell: object, decimal: str) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0").replace(".", decimal)
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return str(cell)
