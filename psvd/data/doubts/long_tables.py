"""A long table: keys that repeat, and one column of values."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from psvd.data.doubts import Doubt, vocabulary
from psvd.data.doubts.evidence import Evidence, some_rows
from psvd.data.shaping.pivoting import is_constant_within, joint_codes, key_codes
from psvd.wording import listing, quoted

FEW_VARIABLES = 5  # a table with more is long only if its names say so
SAMPLED_ROWS = 20_000
MOST_KEYS = 10
EXPECTED_CLASHES = 3  # chance then leaves all the pairs of keys different only one time in twenty
UNIX_TIMES = (6e8, 2.2e9)


def long_doubts(evidence: Evidence) -> Iterator[Doubt]:
    if evidence.shaping.turns or evidence.height < 6 or not _may_be_long(evidence):
        return
    rows = some_rows(evidence.height, min(SAMPLED_ROWS, max(2000, evidence.height // 20)))
    keys = _candidate_keys(evidence, rows)
    for chosen, value in _layouts(evidence, keys, rows):
        for across in _column_keys(evidence, chosen, keys):
            yield _doubt(evidence, [j for j in chosen if j != across], across, value, keys)
        return


def _measures(evidence: Evidence) -> list[int]:
    """The time of a rating is not the rating."""
    low, high = evidence.profile.low, evidence.profile.high
    return [j for j in evidence.variables if not UNIX_TIMES[0] < low[j] <= high[j] < UNIX_TIMES[1]]


def _named_value(evidence: Evidence) -> int | None:
    """Return the column of values, if it is called so and some key is called the thing measured."""
    keys = evidence.file.with_role("label")
    if len(evidence.variables) > 20 or not any(vocabulary.MEASURED.search(evidence.words(j)) for j in keys):
        return None
    named = [j for j in evidence.variables if vocabulary.VALUE.fullmatch(evidence.words(j))]
    return min(named, key=lambda j: vocabulary.rank_as_quantity(evidence.words(j)), default=None)


def _may_be_long(evidence: Evidence) -> bool:
    return len(evidence.variables) <= FEW_VARIABLES or _named_value(evidence) is not None


def _candidate_keys(evidence: Evidence, rows: np.ndarray) -> dict[int, np.ndarray]:
    """Return the codes of the columns whose values repeat. Of a code and its name, the first will do."""
    file, keys = evidence.file, {}
    for j, name in enumerate(file.names[:60]):
        if file.roles[name] not in ("label", "variable") or j == _named_value(evidence):
            continue
        codes = key_codes(file.table, j, rows)
        counts = np.bincount(codes)
        if not 2 <= len(counts) <= 0.9 * len(rows):
            continue
        is_grid = (
            np.mean(counts == np.median(counts)) > 0.8
            and np.median(counts) > 1
            or len(rows) < evidence.height
            and len(counts) < len(rows) / 2
        )
        if file.roles[name] == "variable" and not evidence.profile.whole[j] and not is_grid:
            continue
        if not any(
            other.max() == codes.max() and is_constant_within(codes, other) for other in keys.values()
        ):
            keys[j] = codes
    # Words and dates are likelier keys than numbers are, and so are those with many values.
    likeliest = sorted(keys, key=lambda j: (j in evidence.variables, keys[j].max() < 2, j))[:MOST_KEYS]
    return {j: keys[j] for j in sorted(likeliest)}


def _clashes(codes: np.ndarray) -> float:
    """Count the pairs of rows that have the same code."""
    counts = np.bincount(codes).astype(float)
    return float((counts * (counts - 1)).sum() / 2)


def _repeat_ratio(keys: list[np.ndarray]) -> float:
    """Compare how often the keys repeat together with how often chance would have them do so.

    It is 0 where each combination comes once, and about 1 for measurements that have nothing to do with
    each other. It is infinite where chance would hardly repeat a combination either.
    """
    pairs = len(keys[0]) * (len(keys[0]) - 1) / 2
    splits = [(keys[k], joint_codes(keys[:k] + keys[k + 1 :])) for k in range(len(keys))]
    expected = min(_clashes(one) * _clashes(rest) / pairs for one, rest in splits)
    least = EXPECTED_CLASHES if pairs > 100 else 1
    return _clashes(joint_codes(keys)) / expected if expected >= least else np.inf


def _layouts(
    evidence: Evidence, keys: dict[int, np.ndarray], rows: np.ndarray
) -> Iterator[tuple[list[int], int]]:
    """Yield sets of keys, each with its column of values, the most convincing first."""
    named, measures = _named_value(evidence), _measures(evidence)
    values = {j: keys[j] if j in keys else key_codes(evidence.file.table, j, rows) for j in measures}
    repeating = []
    for count in (2, 3):
        for chosen in map(list, combinations(keys, count)):
            if named is None and len(set(measures) - set(chosen)) > 3:
                continue
            if sorted(keys[j].max() for j in chosen)[-1] < 2:
                continue
            # A column that one key settles, such as the latitude of a site, is no value.
            rest = [j for j in measures if j not in chosen]
            rest = [j for j in rest if not any(is_constant_within(values[j], keys[k]) for k in chosen)]
            if named in rest and any(vocabulary.MEASURED.search(evidence.words(j)) for j in chosen):
                rest = [named]
            if (
                len(rest) != 1
                or rest[0] < min(chosen)
                and rest[0] in keys
                and len(measures) > 1
                and rest[0] != named
            ):
                continue
            ratio = _repeat_ratio([keys[j] for j in chosen])
            if ratio <= 0.1:
                yield chosen, rest[0]
            elif count == 2 and (len(measures) == 1 or rest[0] == named) and ratio < np.inf:
                repeating.append((-joint_codes([keys[j] for j in chosen]).max(), ratio, chosen, rest[0]))
    # With one variable there is no PCA anyway, so repeated pairs are worth averaging.
    for cells, _, chosen, value in sorted(repeating):
        is_crossed = not is_constant_within(keys[chosen[0]], keys[chosen[1]]) and not is_constant_within(
            keys[chosen[1]], keys[chosen[0]]
        )
        if is_crossed and (len(measures) == 1 or -cells > len(rows) / 4):
            yield chosen, value


def _column_keys(evidence: Evidence, chosen: list[int], keys: dict[int, np.ndarray]) -> list[int]:
    """Return the keys that might name the variables, the likeliest first."""

    def is_named(j: int) -> bool:
        words = evidence.words(j)
        return bool(vocabulary.MEASURED.search(words) or vocabulary.SPECTRAL_AXIS.search(words))

    if len(chosen) == 2:
        is_headless = not evidence.file.table.names[chosen[0]].strip()
        return [min(chosen, key=lambda j: (not is_named(j), 0 if is_headless else keys[j].max(), -j))]
    ranked = sorted(chosen, key=lambda j: (not is_named(j), -keys[j].max()))
    return ranked[:1] if is_named(ranked[0]) and not is_named(ranked[1]) else ranked


def _doubt(
    evidence: Evidence, down: list[int], across: int, value: int, keys: dict[int, np.ndarray]
) -> Doubt:
    rows, (columns, values) = evidence.names(down), evidence.names([across, value])
    pivot = {"rows": rows, "columns": columns, "values": values}
    cells = (joint_codes([keys[j] for j in down]).max() + 1) * (keys[across].max() + 1)
    is_sparse = evidence.height < cells / 2  # a record of what was seen: the rest were not
    if is_sparse:
        pivot["absent"] = "zero"
    return Doubt(
        f"{listing([*rows, columns])} repeat, beside the values in {quoted(values)}. "
        f"Make a row for each {listing(rows)} and a column for each {quoted(columns)}"
        f"{', with zeros where there is no value' if is_sparse else ''}?",
        {"pivot": pivot},
    )
