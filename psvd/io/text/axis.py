"""Tell a header that is made of numbers from a first row of data."""

import numpy as np

from psvd.io.table import numerals
from psvd.io.text.head import Profile, Record


def is_axis(head: list[Record], i: int, profile: Profile) -> bool:
    """Recognise a header made of numbers: years, wavelengths, or the 0, 1, 2 of pandas."""
    record, rows = head[i], [r for r in head[i + 1 : i + 21] if len(r.cells) == profile.width]
    if len(record.cells) == profile.width - 1 and (
        0 not in profile.numeric or record.cells[:2] == ["0", "1"]
    ):
        record = Record(record.line, ["", *record.cells])
    columns = [j for j, kind in enumerate(record.kinds[: profile.width]) if kind == "number"]
    if len(columns) < 2 or not rows:
        return False
    axis = np.array([numerals.either(record.cells[j]) for j in columns], float)
    body = np.array([[numerals.either(row.cells[j]) for j in columns] for row in rows], float)
    if not np.isfinite(axis).all():
        return False
    corner = record.cells[0].strip()
    if not corner and all(row.kinds[0] == "word" for row in rows):
        return len(set(axis)) == len(axis)
    with np.errstate(over="ignore", invalid="ignore"):
        return _stands_apart(
            axis, body, named=not corner or record.count("word", profile.numeric) > 0, labelled=columns[0] > 0
        )


def _stands_apart(axis: np.ndarray, body: np.ndarray, named: bool, labelled: bool) -> bool:
    """Decide whether a row of numbers is a scale for the rows below it, rather than one of them.

    `named` means that its corner is blank or a word above numbers; `labelled`, that it begins with a word.
    """
    steps, whole, known = np.diff(axis), (axis % 1 == 0).all(), body[np.isfinite(body)]
    if (
        whole
        and labelled
        and len(set(axis)) == len(axis) > 5
        and 5 * np.count_nonzero(known % 1) > 4 * known.size
    ):
        return True  # the samples' numbers, above measurements with decimals
    if not ((steps > 0).all() or (steps < 0).all()):
        return False
    if whole and axis.min() >= 1800 and axis.max() <= 2100:
        return bool(named or not known.size or np.mean((known >= 1800) & (known <= 2100)) < 0.5)
    even = np.allclose(steps, steps[0], rtol=0.05)
    counts = even and steps[0] == 1 and axis[0] in (0, 1)
    if named:
        return bool(counts or (even and len(axis) > 2) or len(axis) > 7)
    if np.allclose(np.diff(body[0]), steps):
        return False
    if counts and len(body) >= 10 and len(axis) > 2:
        return bool((known % 1 != 0).any() or len(axis) > 7)
    if counts and labelled and len(axis) > 2:
        return bool((known % 1 != 0).any())
    beyond = known.size and (axis.min() > known.max() or axis.max() < known.min())
    return bool(len(axis) > 7 and len(body) > 2 and beyond and (even or labelled))
