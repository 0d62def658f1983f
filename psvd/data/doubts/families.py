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
from psvd.wording import counted, listing, quoted

BREAK = re.compile(r"[ _.:|/-]+|(?<=\d)(?=[A-Za-z]+$)")  # between words, and in the likes of "Q1A"
BARE = "*"  # the family of "Cu" and "Zn", beside "Cu error" and "Zn error"
MOST_COLUMNS = 5000
TRIED = 40  # families, as the one that the others must parallel
OFFERED = 2
COVERED = 0.6  # the share of the variables that parallel families take up, unless the rows are genes
MANY_QUESTIONS = 8
APART_DECADES = 1.5  # groups of samples, such as "control *" and "treated *", differ by less


class Family(NamedTuple):
    pattern: str  # "Intensity *"
    columns: list[int]

    @property
    def words(self) -> str:
        return plain_words(self.pattern)


def family_doubts(evidence: Evidence) -> Iterator[Doubt]:
    """Each family measures something else of the same samples, so only one of them is the matrix."""
    if not 4 <= len(evidence.variables) <= MOST_COLUMNS:
        return
    families = sorted(_parallel_families(evidence), key=lambda family: _unlikeliness(evidence, family))
    turns = evidence.samples_seem_columns and not evidence.shaping.turns
    wanted = [family for family in families if not vocabulary.COMPANION.search(family.words)]
    for family in wanted[:OFFERED]:
        names = evidence.names(family.columns)
        is_exact = matching(family.pattern, evidence.file.names) == family.columns
        remedy = {"keep_columns": [family.pattern] if is_exact else names}
        if turns or evidence.file.changed_roles:  # a column that was made a variable would stay one
            remedy |= evidence.remedy({}, transpose=turns, without="variable")
        other = next(other for other in families if other is not family)
        pair = [quoted(evidence.file.names[kind.columns[0]]) for kind in (family, other)]
        yield Doubt(
            f"The columns come in families, as {pair[0]} and {pair[1]} show. Keep only the "
            f"{counted(len(names), 'column')} {quoted(family.pattern) if is_exact else listing(names, 2)}"
            f"{', as the samples' if turns else ''}?",
            remedy,
        )


def _parallel_families(evidence: Evidence) -> list[Family]:
    """Find the beginnings, or endings, of names that go with the same rests."""
    members = _split_names(evidence)
    having = defaultdict(set)
    for pattern, columns in members.items():
        for member in columns:
            having[member].add(pattern)
    least = 2 if evidence.samples_seem_columns else 3
    seeds = [pattern for pattern in members if pattern != BARE and len(members[pattern]) >= least]
    seeds.sort(
        key=lambda pattern: (vocabulary.rank_as_quantity(plain_words(pattern)), -len(members[pattern]))
    )
    best: list[Family] = []
    for seed in seeds[:TRIED]:
        patterns = sorted(set.intersection(*(having[member] for member in members[seed])))
        families = [Family(p, sorted(members[p][member] for member in members[seed])) for p in patterns]
        is_larger = len(families) > 1 and _covered(families) > _covered(best)
        if is_larger and _are_families(evidence, families, list(members[seed])):
            best = families
    return best


def _split_names(evidence: Evidence) -> dict[str, dict[str, int]]:
    """Split each name at each break. Return, for each pattern, the columns by what its * stands for."""
    members: dict[str, dict[str, int]] = defaultdict(dict)
    for j in evidence.variables:
        name = evidence.file.names[j]
        members[BARE][name] = j
        for gap in BREAK.finditer(name[:200], 1):
            members[name[: gap.end()] + "*"][name[gap.end() :]] = j
            members["*" + name[gap.start() :]][name[: gap.start()]] = j
    return members


def _covered(families: list[Family]) -> int:
    return sum(len(family.columns) for family in families)


def _are_families(evidence: Evidence, families: list[Family], members: list[str]) -> bool:
    """Tell several measures of the same samples from names that merely have words in common."""
    words = [plain_words(member) for member in members[:50]]
    if mostly((vocabulary.STATISTIC.fullmatch(word) or word in ("x", "y", "z") for word in words), 0.5):
        return False
    if not evidence.samples_seem_columns and _covered(families) < COVERED * len(evidence.variables):
        return False
    are_companions = [bool(vocabulary.COMPANION.search(family.words)) for family in families]
    if are_companions.count(False) == 1 and (len(families) == 2 or families[0].pattern == BARE):
        return True
    if np.median([evidence.decades(family.columns) for family in families[:20]]) > 1.5:
        return False
    are_apart = np.ptp([_size(evidence, family) for family in families]) > APART_DECADES
    quantities = {vocabulary.quantity_in(family.words) for family in families}
    if len(quantities) > 1 or (quantities != {""} and are_apart):
        return True
    has_answers = len(members) >= MANY_QUESTIONS and any(_are_answers(evidence, kind) for kind in families)
    return bool(are_apart and (has_answers or evidence.samples_seem_columns))


def _unlikeliness(evidence: Evidence, family: Family) -> tuple[int, bool, float]:
    """Prefer a well-known quantity; then, of a questionnaire, the answers; then the largest numbers."""
    is_answers = _are_answers(evidence, family) and not evidence.samples_seem_columns
    return vocabulary.rank_as_quantity(family.words), not is_answers, -_size(evidence, family)


def _are_answers(evidence: Evidence, family: Family) -> bool:
    return bool(evidence.profile.on_short_scale[family.columns].all())


def _size(evidence: Evidence, family: Family) -> float:
    return float(np.nan_to_num(np.nanmedian(evidence.profile.size[family.columns])))
