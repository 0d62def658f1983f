"""Samples that seem to be in the columns."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from psvd.data.doubts import Doubt, vocabulary
from psvd.data.doubts.evidence import Evidence, mostly, template
from psvd.io.table.roles import plain_words
from psvd.wording import counted, listing, quoted

MANY_FEATURES = 100
ROW_SHARE = 0.5  # of the variance of log |x|: a gene is rare or common in every sample
ROW_DECADES = 0.35  # the least standard deviation of the rows' sizes
GENE_SYMBOL = re.compile(r"[A-Z][A-Za-z]{1,6}\d+[A-Za-z]?\d*")


def orientation_doubts(evidence: Evidence, columns_in_doubt: bool) -> Iterator[Doubt]:
    columns = evidence.variables
    if evidence.shaping.turns or evidence.shaping.stack or len(columns) < 2 or evidence.height < 2:
        return
    decades = evidence.decades(columns)
    if evidence.stored.samples_in_columns:
        sign = "This format keeps its samples in columns."
    elif decades > (1 if columns_in_doubt else 2):
        return
    elif evidence.samples_seem_columns:
        sign = f"The rows have names such as {quoted(evidence.typical_row_names[-1])}, and the columns are alike."
    elif classes := _class_row(evidence):
        sign = f"The row {quoted(classes)} sorts the columns into groups."
    elif rows_have_own_levels(evidence, columns):
        sign = "The columns are alike, while each row keeps to a level of its own."
    else:
        return
    question = f"Are the samples the {counted(len(columns), 'column')} {listing(evidence.names(columns), 2)}?"
    yield Doubt(f"{sign} {question}", evidence.remedy({}, transpose=True))


def rows_have_own_levels(evidence: Evidence, columns: list[int]) -> bool:
    """Recognise a table of genes or compounds by its numbers: many named rows, over orders of magnitude."""
    file, names = evidence.file, evidence.typical_row_names
    if evidence.height < MANY_FEATURES or len(columns) < 3 or evidence.decades(columns) > 0.5:
        return False
    if (
        file.naming is None
        or file.guesses[file.naming].reason == "dates"
        or len(set(names)) < 0.9 * len(names)
    ):
        return False
    if mostly(template(name) == "#" for name in evidence.names(columns[:50])):  # years or wavelengths
        return False
    if mostly((GENE_SYMBOL.fullmatch(name) for name in names), 0.4) and len(set(map(template, names))) > 15:
        return True
    if (
        len(set(map(template, names))) == 1
        and template(names[0]) != "#"
        and evidence.height < 5 * len(columns)
    ):
        return False
    values = evidence.sample[:, columns]
    if np.nanmin(values) < 0 or evidence.height < 2 * len(columns):
        return False
    is_logged = (
        np.nanmax(values) < 40 and not evidence.profile.whole[columns].all() and evidence.height > 1000
    )
    sizes = values * np.log10(2) if is_logged else np.log10(np.where(values > 0, values, np.nan))
    levels = np.nanmean(sizes, axis=1)
    explained = 1 - np.nanvar(sizes - levels[:, None]) / np.nanvar(sizes)
    return bool(explained >= ROW_SHARE and np.nanstd(levels) >= ROW_DECADES)


def _class_row(evidence: Evidence) -> str | None:
    """Find a row of classes above the numbers. A row of units repeats too, but has no such title."""
    for row in evidence.stored.above + evidence.file.annotations:
        title = row[evidence.file.naming or 0].strip() or row[0].strip()
        groups = Counter(row[j].strip() for j in evidence.variables)
        is_titled = vocabulary.CLASSES.fullmatch(plain_words(title)) and not title.endswith(":")
        if (
            is_titled
            and 1 < len(groups) < len(evidence.variables)
            and evidence.decades(evidence.variables) <= 1
        ):
            return title
    return None
