"""A block of like columns, with a few others beside it: coordinates, codes, timings or summaries.

A column that is merely larger than the rest is no sign, since ordinary tables mix their units. The sign is
that the rest are one block, by their names or by their values, and that the column is not part of it.
"""

from collections.abc import Iterator

from psvd.data.doubts import Doubt, alike_in_name, alike_in_value, keys
from psvd.data.doubts.evidence import Evidence
from psvd.wording import counted, listing

UNLIKE = "{others} {are} unlike the other {columns}, "

# Each returns the variables that form a block, or none of them. The text says what the sign is.
FINDERS = [
    (alike_in_name.named_alike, UNLIKE + "which are named alike."),
    (alike_in_name.without_companions, UNLIKE + "between which they stand."),
    (alike_in_value.samples, UNLIKE + "which look like samples."),
    (alike_in_value.answers, UNLIKE + "which share one short scale."),
    (alike_in_name.without_timings, UNLIKE + "which look like the questions of a survey."),
    (alike_in_value.abundances, UNLIKE + "which are often zero, like counts."),
    (alike_in_value.curve, UNLIKE + "which form a curve in each row."),
    (alike_in_value.of_one_size, UNLIKE + "which are all of one size."),
    (alike_in_value.without_class, UNLIKE + "and looks like class codes."),
    (alike_in_value.without_total, UNLIKE + "which add up to it."),
    (keys.without_coordinates, UNLIKE + "and would decide the first component."),
    (keys.without_time_of_day, "The numbers in {others} may tell the time, as the date before them does."),
    (keys.without_counters, "The numbers in {others} rise in equal steps, as on a counter or a clock."),
    (keys.without_codes, "The numbers in {others} may be codes or survey weights, and not measurements."),
]


def block_doubts(evidence: Evidence) -> Iterator[Doubt]:
    if len(evidence.variables) < 3 or evidence.height < 3:
        return
    asked: list[list[int]] = []
    for find, sign in FINDERS:
        block = find(evidence)
        if 1 < len(block) < len(evidence.variables) and block not in asked:
            asked.append(block)
            yield _doubt(evidence, block, sign)


def _doubt(evidence: Evidence, block: list[int], sign: str) -> Doubt:
    others = evidence.names(evidence.outside(block))
    are, them = ("is", "it") if len(others) == 1 else ("are", "them")
    sign = sign.format(others=listing(others), are=are, columns=counted(len(block), "column"))
    if evidence.shaping.turns:
        question, remedy = (
            f"Leave {them} out of the samples?",
            evidence.remedy(dict.fromkeys(others, "ignore")),
        )
    elif evidence.samples_seem_columns:
        question = f"Leave {them} out, and take those {len(block):,} for the samples?"
        remedy = evidence.remedy(dict.fromkeys(others, "ignore"), transpose=True)
    else:
        question, remedy = (
            f"Take {them} out of the variables?",
            evidence.remedy(dict.fromkeys(others, "label")),
        )
    return Doubt(f"{sign} {question}", remedy)
