"""Tell a header that is made of numbers from a first row of data."""

import numpy as np

from psvd.io.table import numerals
from psvd.io.text.head import Profile, Record

COMPARED_ROWS = 20
YEARS = (1800, 2100)
LONG_AXIS = 8  # so many values hardly ever rise or fall all the way by chance
MANY_SAMPLES = 6  # nor are so many values all whole by chance, where the others have decimals
MANY_ROWS = 10
MOSTLY = 0.8
EVEN_WITHIN = 0.05  # relative: the steps of an instrument's axis are rounded


def is_axis(head: list[Record], i: int, profile: Profile) -> bool:
    """Recognise a header made of numbers: years, wavelengths, or the 0, 1, 2 of pandas."""
    record = head[i]
    rows = [row for row in head[i + 1 : i + 1 + COMPARED_ROWS] if len(row.cells) == profile.width]
    has_row_names = 0 not in profile.numeric or record.cells[:2] == ["0", "1"]
    if len(record.cells) == profile.width - 1 and has_row_names:
        record = Record(record.line, ["", *record.cells])
    columns = [j for j, kind in enumerate(record.kinds[: profile.width]) if kind == "number"]
    if len(columns) < 2 or not rows:
        return False
    axis = np.array([numerals.either(record.cells[j]) for j in columns], float)
    if not np.isfinite(axis).all() or not _is_distinct(axis):
        return False
    has_blank_corner = not record.cells[0].strip()
    if has_blank_corner and all(row.kinds[0] == "word" for row in rows):
        return True
    body = np.array([[numerals.either(row.cells[j]) for j in columns] for row in rows], float)
    has_corner = has_blank_corner or record.count("word", profile.numeric) > 0
    with np.errstate(over="ignore", invalid="ignore"):
        return _stands_apart(axis, body, has_corner, has_name=columns[0] > 0)


def _stands_apart(axis: np.ndarray, body: np.ndarray, has_corner: bool, has_name: bool) -> bool:
    """Decide whether a row of numbers is a scale for the rows below it, rather than one of them.

    `has_corner` means that the row begins with a blank, or with a word where the others have a number;
    `has_name`, that it begins with anything but a number.
    """
    known = body[np.isfinite(body)]
    is_whole = bool((axis % 1 == 0).all())
    decimals = int(np.count_nonzero(known % 1))
    numbers_samples = is_whole and has_name and len(axis) >= MANY_SAMPLES
    if numbers_samples and decimals > MOSTLY * known.size:
        return True
    steps = np.diff(axis)
    if not ((steps > 0).all() or (steps < 0).all()):
        return False
    if is_whole and _is_year(axis).all():
        return has_corner or not known.size or bool(_is_year(known).mean() < 0.5)
    is_even = np.allclose(steps, steps[0], rtol=EVEN_WITHIN)
    is_counter = bool(is_even and steps[0] == 1 and axis[0] in (0, 1))
    is_long = len(axis) >= LONG_AXIS
    if has_corner:
        return is_counter or is_long or (is_even and len(axis) > 2)
    if np.allclose(np.diff(body[0]), steps):  # the next row climbs in the same way
        return False
    if is_counter and len(axis) > 2 and len(body) >= MANY_ROWS:
        return decimals > 0 or is_long
    if is_counter and len(axis) > 2 and has_name:
        return decimals > 0
    return is_long and len(body) > 2 and (is_even or has_name) and _is_out_of_range(axis, body)


def _is_out_of_range(axis: np.ndarray, body: np.ndarray) -> bool:
    """Whether the axis lies beyond all values. The row below it may be the same axis in another unit."""
    known = body[1:][np.isfinite(body[1:])]
    return bool(known.size and (axis.min() > known.max() or axis.max() < known.min()))


def _is_distinct(values: np.ndarray) -> bool:
    return len(set(values)) == len(values)


def _is_year(values: np.ndarray) -> np.ndarray:
    return (values >= YEARS[0]) & (values <= YEARS[1])
