"""Blocks of columns that show in their names. Each public function returns the block, or no columns."""

import re
from collections import Counter

import numpy as np

from psvd.data.doubts import vocabulary
from psvd.data.doubts.evidence import ALIKE_DECADES, INSPECTED_COLUMNS, Evidence, mostly, template

NARROW, MIDDLING, WIDE = 4, 8, 20  # columns in a block; the narrower it is, the more evidence it needs
DENSE = 0.9  # the share of the columns between a block's first and last that must belong to it
LEADING = 10
MOST_CODED = 4  # classes that a row may have, in columns of 0 and 1


def named_alike(evidence: Evidence) -> list[int]:
    """Find columns such as Q1 to Q20, or wavelengths, with others before or after them."""
    groups = _name_groups(evidence)
    numbered = set(groups[0])
    for members in groups:
        block = evidence.span(members, DENSE)
        others = evidence.outside(block)
        # X1 to X8 and then Y1 to Y3 are all of a kind.
        if len(block) >= 3 and not numbered.issuperset(others) and _stand_apart(evidence, others, block):
            return block
    return []


def without_companions(evidence: Evidence) -> list[int]:
    """Find values that each have their error, or their p-value, in the next column."""
    values, companions = evidence.variables[0::2], evidence.variables[1::2]

    def are_companions(columns: list[int]) -> list[bool]:
        return [bool(vocabulary.COMPANION.search(evidence.words(j))) for j in columns[:INSPECTED_COLUMNS]]

    alternate = len(companions) >= 3 and all(are_companions(companions)) and not any(are_companions(values))
    return values if alternate else []


def without_timings(evidence: Evidence) -> list[int]:
    """Find a survey's questions, of whatever kinds, after what its web site noted of each response."""
    noted = [j for j in evidence.variables[:LEADING] if vocabulary.OF_RESPONSE.fullmatch(evidence.words(j))]
    return [j for j in evidence.variables if j > noted[-1]] if len(noted) >= 2 else []


def _name_groups(evidence: Evidence) -> list[list[int]]:
    """Return the numbered columns first; then those of one form, one first or last word, and the months."""
    forms = {j: template(evidence.file.table.names[j]) for j in evidence.variables}
    counts = Counter(forms.values())
    numbered = [j for j, form in forms.items() if "#" in form and counts[form] > 2]
    commonest = counts.most_common(1)[0][0]
    groups = [numbered, *([j for j in numbered if forms[j] == form] for form in (commonest, "#"))]
    if len(numbered) >= DENSE * len(forms):
        return groups
    words = {form: re.split(r"[ _.:-]+", form) for form in counts}
    for end in (0, -1):
        ends = {j: words[form][end] for j, form in forms.items() if len(words[form]) > 1}
        for shared, _ in Counter(ends.values()).most_common(1):
            groups.append([j for j, word in ends.items() if word == shared])
    months = [j for j, form in forms.items() if vocabulary.MONTH.fullmatch(form.lower())]
    return [*groups, months] if len(months) == 12 else groups


def _stand_apart(evidence: Evidence, others: list[int], block: list[int]) -> bool:
    inspected, size = others[:INSPECTED_COLUMNS], evidence.profile.size
    named = [evidence.is_bookkeeping(j) or not evidence.file.table.names[j].strip() for j in inspected]
    if evidence.samples_seem_columns:  # samples may be called anything, so a name alone is no sign
        are_off = np.abs(size[inspected] - np.nanmedian(size[block])) > 1 + evidence.decades(block) / 2
        return evidence.could_be_samples(block) and mostly(are_off | named, 0.5)
    if _are_coded_classes(evidence, block):
        return False
    is_alike = evidence.decades(block) <= ALIKE_DECADES
    if len(block) >= WIDE:
        return len(others) <= len(block) / (1 if is_alike else 4)
    if not is_alike or len(block) < NARROW:
        return False
    are_dominant = evidence.dominates(others, block)
    if len(block) >= max(MIDDLING, 2 * len(others)):
        return are_dominant or any(named) or len(others) > 2
    return all(named) and (are_dominant or len(others) > 1)


def _are_coded_classes(evidence: Evidence, block: list[int]) -> bool:
    """Soil 1 to Soil 40, with a single 1 in each row, are one more variable of an ordinary table."""
    values = np.nan_to_num(evidence.sample[:, block])
    return bool(((values == 0) | (values == 1)).all() and values.sum(axis=1).max() <= MOST_CODED)
