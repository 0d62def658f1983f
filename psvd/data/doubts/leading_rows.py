"""First rows that describe the columns in numbers: a second axis, or codes."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from psvd.data.doubts import Doubt, vocabulary
from psvd.data.doubts.axis import INSPECTED_POINTS, is_steady
from psvd.data.doubts.evidence import Evidence, mostly, template
from psvd.io.table.roles import DATE_TEXT, plain_words
from psvd.wording import listing

MOST_ROWS = 12
COMPARED_ROWS = 200
LARGEST_CODE = 20
LEAST_AXIS, LONG_AXIS = 6, 30  # points
MANY_CODES = 10  # fewer could be whole by chance, so their row must also have an odd name
MONTH_OR_QUARTER = re.compile(r"(19|20)\d\d[-/ ]?[MQ]?\d\d?")
AXIS = "runs steadily, like an axis"


def leading_row_doubts(evidence: Evidence) -> Iterator[Doubt]:
    if evidence.height < 5 or len(evidence.variables) < 2:
        return
    signs = []
    for i in range(min(MOST_ROWS, evidence.height // 3)):
        if not (sign := _sign_in(evidence, i)):
            break
        signs.append(sign)
    if not signs:
        return
    file, names = evidence.file, listing(evidence.row_names(np.arange(len(signs))))
    is_untouched = not file.places[0] and not file.changed_roles and not evidence.shaping.keep_columns
    if signs == [AXIS] and evidence.stored.reading.header is False and is_untouched:
        yield Doubt(f"The first row {AXIS}. Does it name the columns?", {"header": True})
        return
    if len(signs) == 1:
        text = f"The first row, {names}, {signs[0]}. Does it describe the columns, rather than hold data?"
    else:
        text = f"The first rows, {names}, are unlike the rest. Do they describe the columns?"
    yield Doubt(text, {"label_rows": int(file.places[len(signs) - 1]) + 1})


def _sign_in(evidence: Evidence, i: int) -> str | None:
    columns = evidence.variables[:INSPECTED_POINTS]
    row = evidence.file.table.values[i, columns]
    known = row[np.isfinite(row)]
    is_below = evidence.sampled_rows > min(i + 2, evidence.height // 3)
    below = evidence.sample[is_below][:COMPARED_ROWS, columns]
    name = evidence.row_names(np.array([i]))[0]
    if name[:1].isalpha() and not any(map(str.isdigit, name)) and _rows_are_dated(evidence):
        return "has no date, unlike the others"
    if len(known) < max(2, len(row) / 2) or not len(below):
        return None
    low, high = np.fmin.reduce(below, axis=0), np.fmax.reduce(below, axis=0)
    is_far = mostly((row < low - (high - low)) | (row > high + (high - low)), 0.7)
    if (is_far or _is_axis_name(name)) and _is_axis(known, below):
        return AXIS
    if _is_title(name) and not mostly(map(_is_title, evidence.typical_row_names), 0.5):
        return "is titled like an annotation"
    are_codes = (known % 1 == 0).all() and 0 < np.abs(known).max() <= LARGEST_CODE
    others_have_decimals = (np.floor(below) < below).mean(axis=1).min() > 0.3
    are_many = len(known) >= MANY_CODES and np.ptp(known) > 0
    if are_codes and others_have_decimals and (are_many or _is_odd(evidence, name)):
        return "alone holds only small whole numbers"
    return None


def _rows_are_dated(evidence: Evidence) -> bool:
    later = evidence.typical_row_names[len(evidence.typical_row_names) // 3 :]
    return mostly((DATE_TEXT.fullmatch(name) or MONTH_OR_QUARTER.fullmatch(name) for name in later), 0.9)


def _is_axis_name(name: str) -> bool:
    return bool(
        vocabulary.SPECTRAL_AXIS.search(plain_words(name)) or vocabulary.TIME_AXIS.fullmatch(name.lower())
    )


def _is_axis(row: np.ndarray, below: np.ndarray) -> bool:
    """Where the other rows rise too, as a growing population does, a rising row is no axis."""
    if len(row) < LEAST_AXIS or not is_steady(row, any_steps=len(row) > LONG_AXIS):
        return False
    return not mostly((is_steady(other, any_steps=True) for other in below[:5]), 0.5)


def _is_title(name: str) -> bool:
    return name.endswith(":") or bool(vocabulary.CLASSES.fullmatch(plain_words(name)))


def _is_odd(evidence: Evidence, name: str) -> bool:
    """Tell whether the other rows are named in one form, as dates are, and this one is not."""
    forms = Counter(map(template, evidence.typical_row_names[1:]))
    usual, count = forms.most_common(1)[0]
    return count >= 0.8 * forms.total() and template(name) != usual
