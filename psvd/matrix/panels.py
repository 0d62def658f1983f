"""Prepare a large array a panel of rows at a time, in a buffer that stays in the processor's cache."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from psvd.checks import Array

CACHED_CELLS = 2**16  # 0.5 MB, which leaves room in the cache for the product too
SHORT_ROW = 256  # entries: NumPy spends longer starting a loop over such a row than running it


def panels(
    values: np.ndarray,
    shift: Array | None,
    divisor: Array | None,
    share: slice,
    height: int,
    columns: np.ndarray | None = None,
) -> Iterator[tuple[slice, Array]]:
    """Yield the rows in `share` of (values − shift) / divisor, and where they are in `values`.

    `shift` and `divisor` are each a single row, a single column or None. `columns` picks some
    columns; by default all are kept. Each panel overwrites the one before, and must not be written to.
    """
    height = max(1, min(height, share.stop - share.start))
    steps = [
        (operation, _Operand(part, values, height, columns))
        for operation, part in ((np.subtract, shift), (np.divide, divisor))
        if part is not None
    ]
    buffer = None
    for top in range(share.start, share.stop, height):
        rows = slice(top, min(top + height, share.stop))
        panel = _picked(values[rows], columns)
        if buffer is None:
            buffer = np.empty_like(panel, np.float64, subok=False)
        out = buffer[: len(panel)]
        if panel.dtype != np.float64:
            out[:] = panel
            panel = out
        with unbuffered():
            for operation, operand in steps:
                panel = operation(panel, operand.for_rows(rows), out=out)
        yield rows, panel


@contextmanager
def unbuffered() -> Iterator[None]:
    """NumPy copies a broadcast operand into a buffer of its own, which doubles the time of a subtraction."""
    with np.errstate():  # leaving it restores the size of that buffer
        np.setbufsize(16)
        yield


def _picked(rows: np.ndarray, columns: np.ndarray | None) -> np.ndarray:
    if columns is None:
        return rows
    # take is the quicker, but would first copy an array that is stored by columns.
    return rows.take(columns, axis=1, mode="clip") if rows.flags.c_contiguous else rows[:, columns]


class _Operand:
    """A shift or a divisor, in the shape in which NumPy applies it to a panel fastest."""

    def __init__(self, part: Array, values: np.ndarray, height: int, columns: np.ndarray | None) -> None:
        self.is_row = len(part) == 1
        self.part = part[:, columns] if self.is_row and columns is not None else part
        if self.is_row and values.flags.c_contiguous and self.part.size <= SHORT_ROW:
            self.part = np.tile(self.part, (height, 1))  # so that the whole panel is one loop

    def for_rows(self, rows: slice) -> Array:
        return self.part[: rows.stop - rows.start] if self.is_row else self.part[rows]
