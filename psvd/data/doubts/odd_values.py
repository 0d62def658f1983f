"""Numbers that stand for "missing", and columns of numbers that too many words turned into labels."""

from collections.abc import Iterator

import numpy as np

from psvd.data.doubts import Doubt
from psvd.data.doubts.evidence import Evidence
from psvd.wording import listing, quoted

PLACEHOLDERS = (-9, -9.9, -9.99, -99, -99.9, -99.99, -200, -999, -999.9, -999.99, -9999, -9999.9, -99999)
HIGH_PLACEHOLDERS = (999, 999.9, 9999, 9999.9, 99999, 999999)
FEW_WORDS = 3
MANY_NUMBERS = 10


def placeholder_doubts(evidence: Evidence) -> Iterator[Doubt]:
    """A placeholder is a column's extreme, and the nearest true value is far from it."""
    profile, variables = evidence.profile, np.array(evidence.variables)
    found: dict[float, list[int]] = {}
    for extremes, suspects in ((profile.low, PLACEHOLDERS), (profile.high, HIGH_PLACEHOLDERS)):
        for j in variables[np.isin(extremes[variables], suspects)][:200].tolist():
            column, value = evidence.sample[:, j], float(extremes[j])
            rest = column[np.isfinite(column) & (column != value)]
            is_repeated = np.count_nonzero(column == value) > 1 or value <= -99
            if len(rest) < 3 or not is_repeated:
                continue
            is_only_negative = value < 0 <= rest.min()
            if is_only_negative or np.abs(rest - value).min() > np.ptp(rest) / 2:
                found.setdefault(value, []).append(j)
    if found:
        columns = evidence.names(sorted({j for columns in found.values() for j in columns}))
        values = " or ".join(f"{value:g}" for value in found)
        yield Doubt(
            f"{values} stands far from the other values of {listing(columns)}. Does it mean missing?",
            {"missing_values": [*evidence.shaping.missing_values, *found]},
        )


def demotion_doubts(evidence: Evidence) -> Iterator[Doubt]:
    """Many different numbers beside a few words, such as "n.a." and "trace", are measurements with gaps."""
    file, found, example = evidence.file, [], ""
    for j in file.with_role("label")[:500]:
        if file.guesses[j].reason == "text mixed with numbers":
            words = set(
                file.table.cells(j, evidence.sampled_rows[file.table.words[evidence.sampled_rows, j]])
            )
            numbers = evidence.sample[:, j][np.isfinite(evidence.sample[:, j])]
            is_measured = (numbers % 1 != 0).any() and len(set(numbers)) >= min(
                MANY_NUMBERS, evidence.height / 3
            )
            if 0 < len(words) <= FEW_WORDS and is_measured:
                found.append(j)
                example = example or min(words)
    if found:
        yield Doubt(
            f"There are measurements in {listing(evidence.names(found))}, between words such as "
            f"{quoted(example)}. Use the numbers, and treat the words as missing?",
            evidence.remedy(dict.fromkeys(evidence.names(found), "variable")),
        )
