"""A block of like columns, with a few others beside it: coordinates, codes, timings or summaries.

A column that is merely larger than the rest is no sign, since ordinary tables mix their units. The sign is
that the rest are one block, by their names or by their values, and that the column is not part of it.
"""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from psvd.data.doubts import Doubt, vocabulary
from psvd.data.doubts.evidence import Evidence, mostly, template
from psvd.data.doubts.orientation import rows_have_own_levels
from psvd.wording import counted, listing

LEAST_BLOCK = 4
WIDE_BLOCK = 20  # so many like columns are a block whatever their values
DENSE = 0.9  # the share of the columns between a block's first and last that must belong to it
ALIKE_DECADES = 0.5
DOMINANT = 3  # a column with this many times the spread of the block's would decide a component
LONGEST_SCALE = 10  # answers run from 0 or 1 to at most this
NEIGHBOURS = 0.95  # the correlation of adjacent points of a spectrum


def block_doubts(evidence: Evidence) -> Iterator[Doubt]:
    if len(evidence.variables) < 3 or evidence.height < 3:
        return
    asked: list[list[int]] = []
    for find in (_by_names, _of_samples, _of_answers, _of_counts, _of_curves, _of_parts):
        for block, likeness in find(evidence):
            if block not in asked and 1 < len(block) < len(evidence.variables):
                asked.append(block)
                yield _doubt(evidence, block, likeness)


def _doubt(evidence: Evidence, block: list[int], likeness: str) -> Doubt:
    others = evidence.names(_outside(evidence, block))
    are, them = ("is", "it") if len(others) == 1 else ("are", "them")
    sign = f"{listing(others)} {are} unlike the other {counted(len(block), 'column')}, which {likeness}."
    if evidence.shaping.turns:
        return Doubt(
            f"{sign} Leave {them} out of the samples?", evidence.remedy(dict.fromkeys(others, "ignore"))
        )
    if evidence.samples_seem_columns:
        remedy = evidence.remedy(dict.fromkeys(others, "ignore"), transpose=True)
        return Doubt(f"{sign} Leave {them} out, and take those {len(block):,} for the samples?", remedy)
    return Doubt(f"{sign} Take {them} out of the variables?", evidence.remedy(dict.fromkeys(others, "label")))


Found = Iterator[tuple[list[int], str]]  # blocks, each with what makes its columns alike


def _outside(evidence: Evidence, block: list[int]) -> list[int]:
    return sorted(set(evidence.variables) - set(block))


def _span(evidence: Evidence, members: list[int], density: float = DENSE) -> list[int]:
    """Return all the variables from the first member to the last, if nearly all of them are members."""
    span = [j for j in evidence.variables if members[0] <= j <= members[-1]] if members else []
    return span if len(members) >= density * len(span) else []


def _dominates(evidence: Evidence, j: int, block: list[int]) -> bool:
    spread = evidence.profile.spread
    return bool(spread[j] > DOMINANT * np.nanpercentile(spread[block], 90))


def _is_bookkeeping(evidence: Evidence, j: int) -> bool:
    return bool(vocabulary.BOOKKEEPING.search(evidence.words(j)))


def _name_families(evidence: Evidence) -> list[list[int]]:
    """Return the numbered columns, and the columns that share a first word, a last word or being a month."""
    names = {j: evidence.file.table.names[j].strip() for j in evidence.variables}
    templates = {j: template(name) for j, name in names.items()}
    counts = Counter(templates.values())
    numbered = [j for j, shape in templates.items() if "#" in shape and counts[shape] > 2]
    commonest = counts.most_common(1)[0][0]
    families = [numbered, [j for j in numbered if templates[j] == commonest]]
    if len(numbered) < DENSE * len(names):
        words = {j: re.split(r"[ _.:-]+", shape) for j, shape in templates.items()}
        for end in (0, -1):
            ends = {j: parts[end] for j, parts in words.items() if len(parts) > 1}
            for shared, _ in Counter(ends.values()).most_common(1):
                families.append([j for j, word in ends.items() if word == shared])
        months = [j for j, name in names.items() if vocabulary.MONTH.fullmatch(name.lower())]
        families.append(months if len(months) == 12 else [])
    families.append([j for j in numbered if templates[j] == "#"])
    return families


def _by_names(evidence: Evidence) -> Found:
    families = _name_families(evidence)
    for members in families:
        block = _span(evidence, members)
        others = _outside(evidence, block)
        if len(block) < 3 or not others:
            continue
        is_rest_numbered = set(others) <= set(families[0])  # such as X1 to X8, then Y1 to Y3
        if not is_rest_numbered and _stand_apart(evidence, others, block):
            yield block, "are named alike"
            return


def _stand_apart(evidence: Evidence, others: list[int], block: list[int]) -> bool:
    """The narrower the block, the more must speak against the other columns."""
    profile, raw_names = evidence.profile, evidence.file.table.names
    is_alike = evidence.decades(block) <= ALIKE_DECADES
    dominant = any(_dominates(evidence, j, block) for j in others[:50])
    named = [_is_bookkeeping(evidence, j) or not raw_names[j].strip() for j in others[:50]]
    if evidence.samples_seem_columns:  # samples may be called anything
        return evidence.decades(block) <= 2 and (dominant or any(named))
    if (
        np.nanmax(profile.high[block]) <= 1
        and np.nanmedian(profile.zeros[block]) > 0.5
        and profile.whole[block].all()
    ):
        if np.nanmax(np.nansum(evidence.sample[:, block], axis=1)) <= 4:  # classes, coded with 0 and 1
            return False
    if len(block) >= WIDE_BLOCK:
        return len(others) <= len(block) / (1 if is_alike else 4)
    if not is_alike or len(block) < LEAST_BLOCK:
        return False
    if len(block) >= 2 * LEAST_BLOCK and len(block) >= 2 * len(others):
        return dominant or any(named) or len(others) > 2
    return all(named) and (dominant or len(others) > 1)


def _of_samples(evidence: Evidence) -> Found:
    """In a table of genes or compounds the samples stand together, with the annotations before or after."""
    variables, size = evidence.variables, evidence.profile.size
    named = {j for j in variables[:60] + variables[-60:] if _is_bookkeeping(evidence, j)}
    rest = [j for j in variables if j not in named]
    if len(rest) < 2:
        return
    typical = np.nanmedian(size[rest])
    tolerance = max(0.7, 5 * float(np.nanmedian(np.abs(size[rest] - typical))))
    alike = {j for j in rest if not abs(size[j] - typical) > tolerance}
    block = _longest_run(variables, alike, named)
    if len(block) < 2 or (
        not named
        and not all(
            _dominates(evidence, j, block) or size[j] < typical - 2 for j in _outside(evidence, block)[:50]
        )
    ):
        return
    if evidence.samples_seem_columns or (named and len(block) > 3 and rows_have_own_levels(evidence, block)):
        if evidence.decades(block) <= 1.5:
            yield block, "look like samples"


def _longest_run(variables: list[int], members: set[int], barriers: set[int]) -> list[int]:
    """Return the stretch between barriers that has most members, from its first member to its last."""
    runs: list[list[int]] = [[]]
    for j in variables:
        if j in barriers:
            runs.append([])
        else:
            runs[-1].append(j)
    run = max(runs, key=lambda run: len(members.intersection(run)))
    inside = [k for k, j in enumerate(run) if j in members]
    return run[inside[0] : inside[-1] + 1] if inside else []


def _of_answers(evidence: Evidence) -> Found:
    """Answers to a questionnaire share one short scale, which an age or a duration overshoots."""
    profile = evidence.profile
    short = [j for j in evidence.variables if profile.whole[j] and 2 <= profile.high[j] <= LONGEST_SCALE]
    if len(short) < LEAST_BLOCK:
        return
    top = Counter(profile.high[short].tolist()).most_common(1)[0][0]
    block = _span(evidence, [j for j in short if profile.high[j] == top], density=0.8)
    others = _outside(evidence, block)
    if len(block) < LEAST_BLOCK or not any(_dominates(evidence, j, block) for j in others[:50]):
        return
    is_long = len(block) >= 2 * LEAST_BLOCK and len(block) >= 1.5 * len(others)
    if is_long or mostly(_is_bookkeeping(evidence, j) for j in others[:50]):
        yield block, f"hold whole numbers up to {top:g}"


def _of_counts(evidence: Evidence) -> Found:
    """Counts of species or words are whole and often zero, unlike a place or a temperature."""
    profile = evidence.profile
    members = [j for j in evidence.variables if profile.low[j] == 0 and profile.zeros[j] > 0.2]
    block = _span(evidence, members, density=0.75)
    others = _outside(evidence, block)
    if len(block) < 10 or len(others) > len(block) / 2 or not profile.whole[block].all():
        return
    is_foreign = [not profile.whole[j] or _is_bookkeeping(evidence, j) for j in others[:50]]
    if mostly(is_foreign, 0.5) and mostly(profile.high[block] > 1, 0.5):
        yield block, "hold counts"


def _of_curves(evidence: Evidence) -> Found:
    """Adjacent points of a spectrum go up and down together, whatever they are called."""
    variables = evidence.variables
    if len(variables) < 2 * WIDE_BLOCK or evidence.height < 10:
        return
    values = evidence.sample[:, variables]
    scores = (values - np.nanmean(values, axis=0)) / evidence.profile.spread[variables]
    follows = np.nanmean(scores[:, 1:] * scores[:, :-1], axis=0) > NEIGHBOURS
    follows &= np.abs(np.diff(evidence.profile.size[variables])) < ALIKE_DECADES
    in_a_row = np.flatnonzero(follows[:-2] & follows[1:-1] & follows[2:])
    if follows.mean() < 0.8 or not in_a_row.size:
        return
    block = variables[in_a_row[0] : in_a_row[-1] + 4]
    others = _outside(evidence, block)
    shapes = {template(evidence.file.table.names[j]) for j in block}
    is_named_apart = all(template(evidence.file.table.names[j]) not in shapes for j in others)
    if len(others) <= 10 and (is_named_apart or any(_dominates(evidence, j, block) for j in others)):
        yield block, "form a curve in each row"


def _of_parts(evidence: Evidence) -> Found:
    """A total is the sum of the columns just before it, or just after it."""
    variables = evidence.variables
    if evidence.height < 5:
        return
    values = np.nan_to_num(evidence.sample[:, variables])
    for k in sorted({0, 1, len(variables) - 2, len(variables) - 1}):
        total, parts = values[:, k], values[:, k + 1 :] if k < 2 else values[:, k - 1 :: -1]
        fits = np.isclose(np.cumsum(parts, axis=1), total[:, None], rtol=1e-3).mean(axis=0) >= 0.95
        terms = int(np.argmax(fits)) + 1
        if fits.any() and terms >= max(LEAST_BLOCK, len(variables) / 2) and np.ptp(total) > 0:
            yield [j for j in variables if j != variables[k]], "include the parts that add up to it"
