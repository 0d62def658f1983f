"""Numbers that stand for "missing", and variables that their words turned into labels."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from psvd.data.doubts import Doubt
from psvd.data.doubts.evidence import INSPECTED_COLUMNS, Evidence
from psvd.data.shaping.grades import graded_columns
from psvd.io.table.roles import MIXED
from psvd.wording import listing, quoted

LOW_PLACEHOLDERS = (-9, -9.9, -9.99, -99, -99.9, -99.99, -200, -999, -999.9, -999.99, -9999, -9999.9, -99999)
HIGH_PLACEHOLDERS = (999, 999.9, 9999, 9999.9, 99999, 999999)
FEW_WORDS = 3
LEAST_QUESTIONS, MOST_QUESTIONS = 3, 1000
MANY_NUMBERS = 10


def placeholder_doubts(evidence: Evidence) -> Iterator[Doubt]:
    profile, variables = evidence.profile, np.array(evidence.variables)
    found = defaultdict(list)
    for extremes, suspects in ((profile.low, LOW_PLACEHOLDERS), (profile.high, HIGH_PLACEHOLDERS)):
        for j in variables[np.isin(extremes[variables], suspects)][:INSPECTED_COLUMNS].tolist():
            if _stands_apart(float(extremes[j]), evidence.sample[:, j]):
                found[float(extremes[j])].append(j)
    if found:
        columns = evidence.names(sorted({j for columns in found.values() for j in columns}))
        values = " or ".join(f"{value:g}" for value in found)
        yield Doubt(
            f"The value {values} stands far from the others in {listing(columns)}. Does it mean missing?",
            {"missing_values": [*evidence.shaping.missing_values, *found]},
        )


def _stands_apart(value: float, column: np.ndarray) -> bool:
    """A placeholder is the only negative value, or far from the nearest true one. A single -9 is chance."""
    rest = column[np.isfinite(column) & (column != value)]
    if len(rest) < 3 or (value > -99 and np.count_nonzero(column == value) < 2):
        return False
    return bool(value < 0 <= rest.min() or np.abs(rest - value).min() > np.ptp(rest) / 2)


def grade_doubts(evidence: Evidence) -> Iterator[Doubt]:
    """Several questions that are answered with "Agree" and the like are a questionnaire's variables."""
    if evidence.shaping.turns:
        return
    names = evidence.names(
        graded_columns(evidence.file.table, evidence.file.with_role("label")[:MOST_QUESTIONS])
    )
    if len(names) >= LEAST_QUESTIONS:
        yield Doubt(
            f"{listing(names, 2)} hold answers on a scale, in words. Number them, and use them as variables?",
            evidence.remedy(dict.fromkeys(names, "variable")),
        )


def demotion_doubts(evidence: Evidence) -> Iterator[Doubt]:
    """Many different numbers beside a few words, such as "lost" and "trace", are measurements with gaps."""
    file, rows, found = evidence.file, evidence.sampled_rows, {}
    for j in [j for j in file.with_role("label") if file.guesses[j].reason == MIXED]:
        words = set(file.table.cells(j, rows[file.table.words[rows, j]]))
        numbers = np.unique(evidence.sample[:, j][np.isfinite(evidence.sample[:, j])])
        are_measured = (numbers % 1 != 0).any() and len(numbers) >= min(MANY_NUMBERS, evidence.height / 3)
        if 0 < len(words) <= FEW_WORDS and are_measured:
            found[file.names[j]] = min(words)
    if found:
        yield Doubt(
            f"There are measurements in {listing(list(found))}, between words such as "
            f"{quoted(min(found.values()))}. Use the numbers, and treat the words as missing?",
            evidence.remedy(dict.fromkeys(found, "variable")),
        )
