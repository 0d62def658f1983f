"""Rows that are no samples: totals, counters of what was left over, and rows that the file itself flags."""

import re
from collections.abc import Iterator

import numpy as np

from psvd.data.doubts import Doubt, vocabulary
from psvd.data.doubts.evidence import INSPECTED_COLUMNS, SAMPLED_NAMES, Evidence, some_rows, template
from psvd.io.table.cells import tidy
from psvd.io.table.roles import plain_words
from psvd.wording import counted, listing

EDGE_ROWS = 12
ALL_NAMES = 3000  # up to this many rows, subtotals are looked for anywhere
LARGE = 3  # times the largest of the other rows
MARK = re.compile(r"[_#!*]+")  # before a name
TOTAL = re.compile(r"(sub|grand )?total\b", re.IGNORECASE)
FLAG_MARKS = ("+", "x", "X", "TRUE", "True", "yes")


def summary_doubts(evidence: Evidence) -> Iterator[Doubt]:
    file, height = evidence.file, evidence.height
    if height < 5 or file.naming is None or not file.table.counts[1][file.naming]:
        return
    top = np.arange(min(EDGE_ROWS, height // 2 - 1))
    found = {*_odd_run(evidence, top), *_odd_run(evidence, height - 1 - top), *_subtotals(evidence)}
    found.update(i for i in (0, height - 1) if _is_sum(evidence, i))
    names = list(dict.fromkeys(map(tidy, evidence.row_names(np.array(sorted(found), int)))))
    if not names or not all(names) or len(set(evidence.typical_row_names) - set(names)) < 3:
        return
    if len(names) == 1:
        text = f"The row {listing(names)} looks like a summary of the others. Leave it out?"
    else:
        text = f"The rows {listing(names)} look like summaries of the others. Leave them out?"
    yield Doubt(text, {"drop_rows": [*evidence.shaping.drop_rows, *names]})


def _odd_run(evidence: Evidence, rows: np.ndarray) -> list[int]:
    """Return the rows, counted from one end, whose names set them apart, if something else does too."""
    names = dict(zip(np.sort(rows).tolist(), evidence.row_names(np.sort(rows)), strict=True))
    usual = evidence.row_names(len(rows) + some_rows(evidence.height - 2 * len(rows), SAMPLED_NAMES))
    run, signs = [], []
    for i in rows.tolist():
        if not (sign := _sign_in(names[i], usual)):
            break
        run.append(i)
        signs.append(sign)
    # One "Max" may be a boy; "Min" and "Max" are statistics.
    is_plain = "summary" in signs or signs.count("statistic") > 1
    return run if is_plain or _are_large(evidence, run, 1 if "mark" in signs else LARGE) else []


def _sign_in(name: str, usual: list[str]) -> str | None:
    if name in usual:
        return None
    if vocabulary.SUMMARY.fullmatch(plain_words(name)):
        return "summary"
    if vocabulary.STATISTIC.fullmatch(plain_words(name)):
        return "statistic"
    if MARK.match(name) and not any(map(MARK.match, usual)):
        return "mark"
    forms = set(map(template, usual))
    return "form" if len(forms) == 1 and len(usual) > 10 and template(name) not in forms else None


def _subtotals(evidence: Evidence) -> list[int]:
    if evidence.height > ALL_NAMES or evidence.samples_seem_columns:  # "Total protein" is a variable
        return []
    names = evidence.row_names(np.arange(evidence.height))
    rows = [i for i, name in enumerate(names) if TOTAL.match(name)]
    return rows if len(rows) <= evidence.height / 4 and _are_large(evidence, rows, 1) else []


def _are_large(evidence: Evidence, rows: list[int], times: float) -> bool:
    if not rows:
        return False
    columns = evidence.variables[:INSPECTED_COLUMNS]
    others = evidence.sample[~np.isin(evidence.sampled_rows, rows)][:, columns]
    own = np.nansum(np.abs(evidence.file.table.values[np.ix_(rows, columns)]), axis=1)
    return bool(own.max() > times * np.nansum(np.abs(others), axis=1).max(initial=0))


def _is_sum(evidence: Evidence, i: int) -> bool:
    """A nation above its regions is their sum, whatever it is called. A few columns are enough to tell."""
    columns, values = evidence.variables[:6], evidence.file.table.values
    row = values[i, columns]
    if not (row >= evidence.profile.high[columns]).any():
        return False
    others = np.array([np.nansum(values[:, j]) for j in columns]) - row
    return int(np.count_nonzero(np.isclose(others, row, rtol=1e-3) & (row > 0))) >= max(2, len(columns) / 2)


def flag_doubts(evidence: Evidence) -> Iterator[Doubt]:
    """Ask about a minority of rows that have a mark in a column such as "Contaminant"."""
    file, marks, marked = evidence.file, {}, np.zeros(evidence.height, bool)
    for j in np.flatnonzero(file.table.counts[0] == 0).tolist():
        if vocabulary.FLAG.fullmatch(evidence.words(j)):
            cells = np.array([cell.strip() for cell in file.table.column(j)], object)
            for mark in FLAG_MARKS:
                if (has_mark := cells == mark).any():
                    marks[file.names[j]] = [mark]
                    marked |= has_mark
    if marks and marked.mean() < 0.5:
        yield Doubt(
            f"The file flags {counted(int(marked.sum()), 'row')} in {listing(list(marks))}. Leave them out?",
            {"drop_where": evidence.shaping.drop_where | marks},
        )
