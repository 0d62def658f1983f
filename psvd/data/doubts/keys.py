"""Columns that say where, when or which a row is. Each public function returns the other variables."""

from itertools import pairwise

import numpy as np

from psvd.data.doubts import vocabulary
from psvd.data.doubts.axis import INSPECTED_POINTS, LEAST_POINTS
from psvd.data.doubts.evidence import INSPECTED_COLUMNS, Evidence

LEAST_MEASURED = 3  # columns that must be left
EDGE = 6  # columns at each end of a table, where places and times stand
LATEST_TIME = 2400  # midnight, written as hhmm
SAME_STEP = 0.1  # a clock's step is within this share of its usual one


def without_coordinates(evidence: Evidence) -> list[int]:
    """Find the measurements beside a place on a map, or a clock's time, whose numbers dwarf theirs."""
    edges = _at_the_ends(evidence, EDGE)
    found = {j for j in edges if evidence.is_unix_time(j) and vocabulary.CLOCK.search(evidence.words(j))}
    for pair in pairwise(edges):
        words = [evidence.words(j) for j in pair]
        is_regression = words == ["y", "x"] and evidence.profile.low[pair[0]] < 0
        if all(map(vocabulary.COORDINATE.fullmatch, words)) and not is_regression:
            found.update(pair)
    block = _measured(evidence, sorted(found))
    return block if block and evidence.dominates(sorted(found), block) else []


def without_counters(evidence: Evidence) -> list[int]:
    """A counter or a clock rises in equal steps, and may start again with each batch or run."""
    values = evidence.file.table.values[:INSPECTED_POINTS]
    found = [j for j in _at_the_ends(evidence, EDGE) if _counts(values[:, j])]
    block = _measured(evidence, found)
    is_named = any(vocabulary.TIME_AXIS.search(evidence.words(j)) for j in found)
    return block if block and (is_named or evidence.dominates(found, block)) else []


def without_time_of_day(evidence: Evidence) -> list[int]:
    """Loggers put the hour and the minute in columns of their own, right after the year, month or day."""
    found: list[int] = []
    for j in evidence.variables[:EDGE]:
        follows_date = j - 1 in found or (j > 0 and evidence.file.guesses[j - 1].reason == "dates")
        is_in_range = evidence.profile.whole[j] and evidence.profile.high[j] <= LATEST_TIME
        if follows_date and is_in_range and vocabulary.TIME_OF_DAY.fullmatch(evidence.words(j)):
            found.append(j)
    return _measured(evidence, found)


def without_codes(evidence: Evidence) -> list[int]:
    """A survey numbers its households and strata, and weights each respondent. A register numbers firms."""
    found = [
        j
        for j in _at_the_ends(evidence, INSPECTED_COLUMNS)
        if vocabulary.SURVEY_WEIGHT.fullmatch(evidence.words(j))
        or (vocabulary.CODE.fullmatch(evidence.words(j)) and evidence.profile.whole[j])
    ]
    return _measured(evidence, found)


def _at_the_ends(evidence: Evidence, count: int) -> list[int]:
    return sorted({*evidence.variables[:count], *evidence.variables[-count:]})


def _measured(evidence: Evidence, keys: list[int]) -> list[int]:
    block = evidence.outside(keys) if keys else []
    return block if len(block) >= LEAST_MEASURED else []


def _counts(column: np.ndarray) -> bool:
    steps = np.diff(column)
    if len(steps) < LEAST_POINTS:
        return False
    usual = np.median(steps)
    other_steps = np.count_nonzero(~(np.abs(steps - usual) <= SAME_STEP * usual))
    return bool(usual > 0 and other_steps <= len(steps) / LEAST_POINTS)
