"""How much a file may hold. Each limit is checked against the declared size, before the allocation."""

from collections.abc import Sequence
from math import prod

from psvd.io.errors import ReadError

UPLOAD_BYTES = 1 << 30  # of a file, or of several given together
UNPACKED_BYTES = 4 << 30  # of what a compressed file expands to
CELLS = 500_000_000  # of a dense matrix, or the stored values of a sparse one
ROWS = 50_000_000
COLUMNS = 2_000_000
TABLE_CELLS = 250_000_000  # lower than CELLS, as a table also keeps the text of each cell
TABLE_COLUMNS = 200_000
FIELD_CHARACTERS = 1 << 24
PASTED_BYTES = 1 << 26  # of a matrix in brackets
SHEET_CELLS = 50_000_000  # lower again, as each cell of a spreadsheet passes through a Python object
PIXELS = 120_000_000  # of one picture
MEMBERS = 200_000  # files in an archive
NESTING = 3  # archives within archives

# What a parser that runs in a process of its own may use.
PARSER_SECONDS = 20.0
PARSER_SECONDS_PER_MB = 3.0
PARSER_BYTES = 12 << 30
SHEET_BYTES = 1 << 30  # for a small workbook; a larger one gets more


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise ReadError(f"The file holds {count:,} {what} and the limit is {limit:,}; save a part of it.")


def check_upload(size: int) -> None:
    check_count(size, UPLOAD_BYTES, "bytes")


def check_unpacked(size: int) -> None:
    if size > UNPACKED_BYTES:
        raise ReadError(
            f"The file unpacks to more than the limit of {UNPACKED_BYTES:,} bytes; save a part of it."
        )


def check_shape(shape: Sequence[int], stored: int | None = None) -> None:
    """Refuse an array that is too large; `stored` counts the values of a sparse one."""
    sides = [int(side) for side in shape]  # NumPy's integers would overflow in the product
    check_count(prod(sides) if stored is None else int(stored), CELLS, "values")
    check_count(prod(sides[:1]), ROWS, "rows")
    check_count(prod(sides[1:]), COLUMNS, "columns")


def check_table(rows: int, columns: int) -> None:
    check_count(rows, ROWS, "rows")
    check_count(columns, TABLE_COLUMNS, "columns")
    check_count(rows * columns, TABLE_CELLS, "cells")
