"""Samples that seem to be in the columns."""

import re
from collections.abc import Iterator

import numpy as np

from psvd.data.doubts import Doubt, vocabulary
from psvd.data.doubts.evidence import ALIKE_DECADES, INSPECTED_COLUMNS, Evidence, mostly, template
from psvd.io.table.roles import COUNTER, plain_words
from psvd.wording import counted, listing, quoted

SOME_FEATURES, MANY_FEATURES, VERY_MANY_FEATURES = 50, 100, 1000
# A gene is rare or common in every sample. So the rows' levels explain a large share of the variance of
# log x, and they scatter widely, in powers of ten. Fewer rows, or less alike columns, need the strong signs.
ROW_SHARE, STRONG_SHARE = 0.6, 0.75
ROW_DECADES, STRONG_DECADES = 0.35, 0.8
SEVERAL_SAMPLES = 6
SPARSE = 0.3  # the share of zeros in a table of species
LARGEST_LOG = 40  # log₂ of a count or an intensity
GENE_SYMBOL = re.compile(r"[A-Z][A-Za-z]{1,6}\d+[A-Za-z]?\d*")
MANY_FORMS = 15  # among the sampled names; samples are numbered in only a few ways


def orientation_doubts(evidence: Evidence) -> Iterator[Doubt]:
    columns = evidence.variables
    if evidence.shaping.turns or evidence.shaping.stack or len(columns) < 2 or evidence.height < 2:
        return
    if evidence.stored.samples_in_columns:
        sign = "This format keeps its samples in columns."
    elif not evidence.could_be_samples(columns):
        return
    elif evidence.samples_seem_columns:
        sign = "The names suggest that each row is a variable, such as a gene, and each column a sample."
    elif classes := _class_row(evidence):
        sign = f"The row {quoted(classes)} sorts the columns into groups."
    elif rows_have_own_levels(evidence, columns):
        sign = "The columns are alike, while each row keeps to a level of its own."
    elif _lists_species(evidence):
        sign = "The rows look like species, counted in each column and absent from many."
    else:
        return
    question = f"Are the samples the {counted(len(columns), 'column')} {listing(evidence.names(columns), 2)}?"
    yield Doubt(f"{sign} {question}", evidence.remedy({}, transpose=True))


def rows_have_own_levels(evidence: Evidence, columns: list[int]) -> bool:
    """Recognise a table of genes or compounds by its numbers: many named rows, over orders of magnitude."""
    decades = evidence.decades(columns)
    is_likely = evidence.height >= MANY_FEATURES and len(columns) >= 3 and decades <= ALIKE_DECADES
    if not is_likely and (evidence.height < SOME_FEATURES or len(columns) < SEVERAL_SAMPLES or decades > 1):
        return False
    if not _may_name_variables(evidence) or _are_axis_points(evidence, columns):
        return False
    names = evidence.typical_row_names
    if mostly(map(GENE_SYMBOL.fullmatch, names), 0.4) and len(set(map(template, names))) > MANY_FORMS:
        return True
    values = evidence.sample[:, columns]
    if evidence.height < 2 * len(columns):
        return False
    are_logs = np.nanmax(values) < LARGEST_LOG and not evidence.profile.whole[columns].all()
    if are_logs and evidence.height >= VERY_MANY_FEATURES:
        sizes = values * np.log10(2)
    elif np.nanmin(values) < 0:
        return False
    else:
        sizes = np.log10(np.where(values > 0, values, np.nan))
    sizes = sizes - np.nanmean(sizes, axis=0)
    levels = np.nanmean(sizes, axis=1)
    explained = 1 - np.nanvar(sizes - levels[:, None]) / np.nanvar(sizes)
    least_share, least_decades = (ROW_SHARE, ROW_DECADES) if is_likely else (STRONG_SHARE, STRONG_DECADES)
    return bool(explained >= least_share and np.nanstd(levels) >= least_decades)


def _lists_species(evidence: Evidence) -> bool:
    """Recognise sparse counts whose rows are called species, or are named and far outnumber the columns."""
    columns, profile = evidence.variables, evidence.profile
    if len(columns) < 3 or profile.zeros[columns].mean() < SPARSE or not _may_name_variables(evidence):
        return False
    if _are_axis_points(evidence, columns) or not evidence.file.table.counts[1][evidence.file.naming]:
        return False
    if vocabulary.SPECIES.search(evidence.words(evidence.file.naming or 0)):
        return evidence.decades(columns) <= 1
    are_counts = profile.whole[columns].all() and not profile.on_short_scale[columns].any()
    is_tall = evidence.height >= max(2 * MANY_FEATURES, 10 * len(columns)) and len(columns) >= SEVERAL_SAMPLES
    is_alike = evidence.decades(columns) <= ALIKE_DECADES and np.nanmin(profile.high[columns]) > 1
    return bool(are_counts and is_tall and is_alike)


def _may_name_variables(evidence: Evidence) -> bool:
    """Rows that are dated, merely counted, or called people or places are samples."""
    naming, names = evidence.file.naming, evidence.typical_row_names
    if naming is None or len(set(names)) < 0.9 * len(names):
        return False
    is_dated_or_counted = evidence.file.guesses[naming].reason in ("dates", COUNTER)
    return not is_dated_or_counted and not vocabulary.SAMPLE.search(evidence.words(naming))


def _are_axis_points(evidence: Evidence, columns: list[int]) -> bool:
    """Columns that are years, dates or wavelengths are variables."""
    names = evidence.names(columns[:INSPECTED_COLUMNS])
    return mostly(re.fullmatch(r"[XY]?[#/ :.-]+(Q#|M#)?", template(name)) for name in names) or mostly(
        vocabulary.MONTH.match(name.lower()) for name in names
    )


def _class_row(evidence: Evidence) -> str | None:
    """Find a row of classes above the numbers. A row of units repeats too, but has no such title."""
    if evidence.decades(evidence.variables) > 1:
        return None
    others = sorted(set(range(len(evidence.file.names))) - set(evidence.variables))
    for row in evidence.stored.above + evidence.file.annotations:
        title = next(filter(None, (row[j].strip() for j in [evidence.file.naming or 0, *others])), "")
        groups = {row[j].strip() for j in evidence.variables} - {""}
        is_titled = vocabulary.CLASSES.fullmatch(plain_words(title)) and not title.endswith(":")
        if is_titled and 1 < len(groups - {title}) < len(evidence.variables):
            return title
    return None
