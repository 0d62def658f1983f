"""Blocks of columns that show in their numbers. Each public function returns the block, or no columns."""

from collections import Counter

import numpy as np

from psvd.data.doubts import vocabulary
from psvd.data.doubts.evidence import (
    ALIKE_DECADES,
    INSPECTED_COLUMNS,
    LONGEST_SCALE,
    Evidence,
    mostly,
    template,
)
from psvd.data.doubts.orientation import rows_have_own_levels

LEAST_QUESTIONS, MANY_QUESTIONS, MOST_QUESTIONS = 4, 8, 2000
SOME_SAMPLES = 4
LEAST_SPECIES = 10
OFTEN_ZERO = 0.2
LEAST_POINTS = 40  # of a curve
MOST_BESIDE = 10  # columns beside a curve
NEIGHBOURS = 0.95  # the correlation of adjacent points of a spectrum
MANY_ALIKE = 12
DWARFING = 20  # times the spread of the others
LEAST_TERMS = 4  # of a total
SUMMED_ROWS = 100


def samples(evidence: Evidence) -> list[int]:
    """In a table of genes or compounds the samples stand together, with annotations before or after them."""
    variables, size = evidence.variables, evidence.profile.size
    edges = variables[:INSPECTED_COLUMNS] + variables[-INSPECTED_COLUMNS:]
    named = {j for j in edges if evidence.is_bookkeeping(j)}
    if not named and not evidence.samples_seem_columns:
        return []
    run = max(_runs(variables, named), key=len)
    if len(run) < 2:
        return []
    # The samples are the majority of the run, so its median is theirs, and so is its usual deviation.
    deviations = np.abs(size[run] - np.nanmedian(size[run]))
    tolerance = max(0.7 if named else 2, 5 * float(np.nanmedian(deviations)))
    block = evidence.span([j for j, off in zip(run, deviations, strict=True) if not off > tolerance], 0)
    if len(block) < min(SOME_SAMPLES, len(run)):  # too few are left to tell which of them are the odd ones
        return []
    are_samples = evidence.samples_seem_columns or (
        len(block) >= SOME_SAMPLES and rows_have_own_levels(evidence, block)
    )
    return block if are_samples and evidence.could_be_samples(block) else []


def answers(evidence: Evidence) -> list[int]:
    """Answers to a questionnaire share one short scale, which an age or a duration overshoots."""
    profile = evidence.profile
    tops = profile.high[_among(evidence, profile.on_short_scale)].tolist()
    if not LEAST_QUESTIONS <= len(tops) <= len(evidence.variables) <= MOST_QUESTIONS:
        return []
    top = Counter(tops).most_common(1)[0][0]
    overshooting = set(_among(evidence, ~profile.whole | (profile.high > top)))
    block = []
    for run in _runs(evidence.variables, overshooting):
        full = [j for j in run if profile.high[j] == top]
        if len(full) >= LEAST_QUESTIONS:
            block += evidence.span(full, 0.6)
    others = evidence.outside(block)
    if not block or not evidence.dominates(others, block):
        return []
    is_long = len(block) >= max(MANY_QUESTIONS, 1.5 * len(others))
    are_no_answers = mostly(
        evidence.is_bookkeeping(j) or vocabulary.RESPONDENT.fullmatch(evidence.words(j))
        for j in others[:INSPECTED_COLUMNS]
    )
    return block if is_long or are_no_answers else []


def abundances(evidence: Evidence) -> list[int]:
    """Counts of species or words are often zero, unlike a place or a temperature."""
    profile = evidence.profile
    members = _among(evidence, (profile.low == 0) & (profile.zeros > OFTEN_ZERO))
    block = evidence.span(members, 0.75)
    others = evidence.outside(block)
    are_indicators = mostly(profile.whole[block] & (profile.high[block] <= 1), 0.3)
    if len(block) < max(LEAST_SPECIES, 2 * len(others)):
        return []
    named = [evidence.is_bookkeeping(j) for j in others[:INSPECTED_COLUMNS]]
    if named and all(named):
        return block
    are_foreign = ~profile.whole[others[:INSPECTED_COLUMNS]] | np.array(named, bool)
    return block if profile.whole[block].all() and not are_indicators and mostly(are_foreign, 0.5) else []


def curve(evidence: Evidence) -> list[int]:
    """Adjacent points of a spectrum go up and down together, whatever they are called."""
    variables, profile = evidence.variables, evidence.profile
    if len(variables) < LEAST_POINTS or evidence.height < 10:
        return []
    values = evidence.sample[:, variables]
    scores = (values - np.nanmean(values, axis=0)) / profile.spread[variables]
    follows = np.nanmean(scores[:, 1:] * scores[:, :-1], axis=0) > NEIGHBOURS
    follows &= np.abs(np.diff(profile.size[variables])) < ALIKE_DECADES
    starts_of_four = np.flatnonzero(follows[:-2] & follows[1:-1] & follows[2:])
    if follows.mean() < 0.8 or not starts_of_four.size:
        return []
    block = variables[starts_of_four[0] : starts_of_four[-1] + 4]
    others, names = evidence.outside(block), evidence.file.table.names
    if not 0 < len(others) <= MOST_BESIDE:
        return []
    forms = {template(names[j]) for j in block}
    is_named_apart = all(template(names[j]) not in forms for j in others)
    is_far = np.abs(profile.size[others] - np.nanmedian(profile.size[block])).max() > ALIKE_DECADES
    return block if is_named_apart or (is_far and evidence.dominates(others, block)) else []


def of_one_size(evidence: Evidence) -> list[int]:
    """Many columns of one size, with up to three at their ends that dwarf them all."""
    variables, profile = evidence.variables, evidence.profile
    if len(variables) <= MANY_ALIKE:
        return []
    is_huge = profile.spread > DWARFING * np.nanpercentile(profile.spread[variables], 75)
    block = evidence.span(_among(evidence, ~is_huge), 1)
    others = evidence.outside(block)
    if len(block) < MANY_ALIKE or not 0 < len(others) <= 3 or evidence.decades(block) > ALIKE_DECADES:
        return []
    if mostly(profile.whole[block] & (profile.high[block] <= LONGEST_SCALE)):  # coded classes of any table
        return []
    names = evidence.file.table.names
    is_named_alike = names[block[0]].strip() and template(names[others[0]]) == template(names[block[0]])
    is_beyond_all = profile.spread[others].min() > DWARFING / 2 * np.nanmax(profile.spread[block])
    return block if is_beyond_all and not is_named_alike else []


def without_class(evidence: Evidence) -> list[int]:
    """Beside the dark corners of a picture, a column of evenly used small numbers is the picture's class."""
    variables, profile = evidence.variables, evidence.profile
    if len(variables) < LEAST_POINTS or len(evidence.sample) < 50:
        return []
    for j, beside in ((variables[0], variables[1:3]), (variables[-1], variables[-3:-1])):
        counts = np.unique(evidence.sample[:, j], return_counts=True)[1]
        are_codes = profile.on_short_scale[j] and len(counts) > 2 and counts.min() > counts.max() / 4
        has_other_range = np.nanmedian(profile.high[variables]) > 1.5 * profile.high[j]
        if are_codes and has_other_range and profile.zeros[beside].min() > 0.4:
            return evidence.outside([j])
    return []


def without_total(evidence: Evidence) -> list[int]:
    """A total is the sum of the columns just after it, or just before it."""
    variables = evidence.variables
    if evidence.height < 5:
        return []
    values = np.nan_to_num(evidence.sample[:SUMMED_ROWS, variables])
    for k in sorted({0, 1, len(variables) - 2, len(variables) - 1}):
        total, parts = values[:, k], values[:, k + 1 :] if k < 2 else values[:, k - 1 :: -1]
        fits = np.isclose(np.cumsum(parts, axis=1), total[:, None], rtol=1e-3, atol=0).mean(axis=0) >= 0.95
        terms = int(np.argmax(fits)) + 1
        if fits.any() and terms >= max(LEAST_TERMS, len(variables) / 2) and np.ptp(total) > 0:
            return evidence.outside([variables[k]])
    return []


def _among(evidence: Evidence, is_so: np.ndarray) -> list[int]:
    """Return the variables that are so."""
    return np.compress(is_so[evidence.variables], evidence.variables).tolist()


def _runs(variables: list[int], barriers: set[int]) -> list[list[int]]:
    """Split the variables at the barriers."""
    runs: list[list[int]] = [[]]
    for j in variables:
        if j in barriers:
            runs.append([])
        else:
            runs[-1].append(j)
    return runs
