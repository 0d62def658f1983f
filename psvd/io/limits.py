"""How much a file may hold. Each limit is checked against the declared size, before the allocation."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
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
JSON_BYTES = 1 << 28  # since each value passes through a Python object
SHEET_CELLS = 50_000_000  # lower again, as each cell of a spreadsheet passes through a Python object
PIXELS = 120_000_000  # of one picture
MEMBERS = 200_000  # files in an archive
NESTING = 3  # archives within archives

# What a parser that runs in a process of its own may use.
PARSER_SECONDS = 20.0
PARSER_SECONDS_PER_MB = 3.0
PARSER_BYTES = 12 << 30
SHEET_BYTES = 1 << 30  # for a small workbook; a larger one gets more
PARSER_BASE_BYTES = 2 << 30  # under any allowance: Arrow reserves this much, and touches little of it
PARSER_COPIES = 4  # of its result, that a parser may hold while it works

# What one of each thing costs in memory, to share out an allowance.
VALUE_BYTES = 8
CELL_BYTES = 16  # a value, and its text
NAME_BYTES = 64  # of a row or a column
PIXEL_BYTES = 8  # four channels, and one converted copy
OBJECT_BYTES = 8  # of Python objects, for each byte of the text that they are parsed from

_allowance: ContextVar[int | None] = ContextVar("allowance", default=None)


@contextmanager
def allowing(memory_bytes: int | None) -> Iterator[None]:
    """Lower the limits within the block, in this thread, so that a read yields about so many bytes at most.

    Parameters
    ----------
    memory_bytes : int or None
        The allowance; None leaves the limits as they are.

    Examples
    --------
    >>> with allowing(80_000):
    ...     check_shape((200, 100))
    Traceback (most recent call last):
    psvd.io.errors.ReadError: The file holds 20,000 values and the limit is 10,000; save a part of it.
    """
    token = _allowance.set(memory_bytes)
    try:
        yield
    finally:
        _allowance.reset(token)


def allowance() -> int | None:
    """Return the allowance in force, if any."""
    return _allowance.get()


def affordable(limit: int, bytes_each: int) -> int:
    """Return the limit, or as many things of that size as the allowance has room for."""
    memory = allowance()
    return limit if memory is None else min(limit, memory // bytes_each)


def parser_bytes() -> int:
    """Return how much an isolated parser may allocate."""
    memory = allowance()
    return PARSER_BYTES if memory is None else min(PARSER_BYTES, PARSER_BASE_BYTES + PARSER_COPIES * memory)


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise ReadError(f"The file holds {count:,} {what} and the limit is {limit:,}; save a part of it.")


def check_upload(size: int) -> None:
    check_count(size, UPLOAD_BYTES, "bytes")


def check_unpacked(size: int) -> None:
    limit = affordable(UNPACKED_BYTES, 1)
    if size > limit:
        raise ReadError(f"The file unpacks to more than the limit of {limit:,} bytes; save a part of it.")


def check_values(count: int) -> None:
    check_count(count, affordable(CELLS, VALUE_BYTES), "values")


def check_shape(shape: Sequence[int], stored: int | None = None) -> None:
    """Refuse an array that is too large; `stored` counts the values of a sparse one."""
    sides = [int(side) for side in shape]  # NumPy's integers would overflow in the product
    check_values(prod(sides) if stored is None else int(stored))
    check_count(prod(sides[:1]), affordable(ROWS, VALUE_BYTES), "rows")
    check_count(prod(sides[1:]), affordable(COLUMNS, NAME_BYTES), "columns")


def check_table(rows: int, columns: int) -> None:
    check_count(rows, ROWS, "rows")
    check_count(columns, TABLE_COLUMNS, "columns")
    check_count(rows * columns, affordable(TABLE_CELLS, CELL_BYTES), "cells")
