"""Several families of columns, such as "Peptides A", "Peptides B", "Intensity A" and "Intensity B"."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from psvd.data.doubts import Doubt, vocabulary
from psvd.data.doubts.evidence import Evidence, mostly
from psvd.data.shaping.patterns import matching
from psvd.io.table.roles import plain_words
from psvd.wording import counted, quoted

BREAK = re.compile(r"[ _.:|/-]+")
MOST_COLUMNS = 10_000
OFFERED = 2
APART_DECADES = 0.5


class Family(NamedTuple):
    pattern: str  # "Intensity *"
    columns: dict[str, int]  # by what * stands for


def family_doubts(evidence: Evidence) -> Iterator[Doubt]:
    """Each family measures something else of the same samples, so only one of them is the matrix."""
    if not 4 <= len(evidence.variables) <= MOST_COLUMNS:
        return
    families = _parallel_families(evidence)
    if len(families) < 2 or not _differ(evidence, families):
        return
    families.sort(key=lambda family: (_rank(family), -_size(evidence, family)))
    turns = evidence.samples_seem_columns and not evidence.shaping.turns
    for family in families[:OFFERED]:
        columns = list(family.columns.values())
        is_exact = matching(family.pattern, evidence.file.names) == columns
        remedy = {"keep_columns": [family.pattern] if is_exact else evidence.names(columns)}
        if evidence.file.roles != evidence.file.guessed:  # a column that was made a variable would stay one
            remedy |= evidence.remedy({}, transpose=turns, without="variable")
        elif turns:
            remedy |= evidence.remedy({}, transpose=True)
        other = next(other for other in families if other is not family)
        yield Doubt(
            f"The columns come in families, such as {quoted(family.pattern)} and {quoted(other.pattern)}. "
            f"Keep only the {counted(len(columns), 'column')} {quoted(family.pattern)}"
            f"{', as the samples' if turns else ''}?",
            remedy,
        )


def _parallel_families(evidence: Evidence) -> list[Family]:
    """Split each name at each break, and find the beginnings, or endings, that go with the same rests."""
    members: dict[str, dict[str, int]] = defaultdict(dict)
    for j in evidence.variables:
        name = evidence.file.names[j]
        for gap in BREAK.finditer(name, 1, 200):
            members[name[: gap.end()] + "*"][name[gap.end() :]] = j
            members["*" + name[gap.start() :]][name[: gap.start()]] = j
    by_members = defaultdict(list)
    for pattern, columns in members.items():
        if len(columns) >= (2 if evidence.samples_seem_columns else 3):
            by_members[frozenset(columns)].append(Family(pattern, columns))
    groups = [group for group in by_members.values() if len(group) > 1]
    groups.sort(key=lambda group: (-len(group) * len(group[0].columns), len(group[0].pattern)))
    plausible = [group for group in groups[:20] if _is_plausible(evidence, group)]
    return min(plausible, key=lambda group: min(map(_rank, group)), default=[])


def _is_plausible(evidence: Evidence, families: list[Family]) -> bool:
    """The members of a family are samples, which are alike; a mean and its error are not."""
    words = [plain_words(member) for member in families[0].columns]
    if mostly((vocabulary.STATISTIC.fullmatch(word) or word in ("x", "y", "z") for word in words), 0.5):
        return False
    decades = np.median([evidence.decades(list(family.columns.values())) for family in families[:20]])
    if any(vocabulary.is_quantity(plain_words(family.pattern)) for family in families):
        covered = len(families) * len(words) / len(evidence.variables)
        return decades <= 1.5 and (evidence.samples_seem_columns or covered >= 0.75)
    return decades <= 1 and evidence.samples_seem_columns


def _differ(evidence: Evidence, families: list[Family]) -> bool:
    """Groups of samples, such as "control *" and "treated *", are of one size and one kind."""
    sizes = [_size(evidence, family) for family in families]
    kinds = {bool(evidence.profile.whole[list(family.columns.values())].all()) for family in families}
    ranks = {_rank(family) for family in families}
    are_named = sum(vocabulary.is_quantity(plain_words(family.pattern)) for family in families) > 1
    return np.ptp(sizes) > APART_DECADES or len(kinds) > 1 or len(ranks) > 1 or are_named


def _rank(family: Family) -> int:
    return vocabulary.rank_as_quantity(plain_words(family.pattern))


def _size(evidence: Evidence, family: Family) -> float:
    return float(np.nan_to_num(np.nanmedian(evidence.profile.size[list(family.columns.values())])))
