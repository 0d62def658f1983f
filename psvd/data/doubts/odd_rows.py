"""Rows that are unlike the others: codes or an axis below the header, summaries, and flagged rows."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from psvd.data.doubts import Doubt, vocabulary
from psvd.data.doubts.axis import is_steady
from psvd.data.doubts.evidence import Evidence, mostly, some_rows, template
from psvd.io.table.cells import tidy
from psvd.io.table.roles import plain_words
from psvd.wording import counted, listing

EDGE_ROWS = 12
LARGEST_CODE = 20
LEAST_AXIS = 6  # points
ALL_NAMES = 3000  # up to this many rows, a total is looked for anywhere
LARGE = 3  # times the largest of the other rows
PREFIX = re.compile(r"[_#!*]+|[A-Za-z]+_(?=[A-Za-z])")
FLAG = re.compile(r".*\b(reverse|decoy|contaminant|only identified by site|excluded?)")


def leading_row_doubts(evidence: Evidence) -> Iterator[Doubt]:
    """Ask about the first rows, if they describe the columns."""
    if evidence.height < 5 or len(evidence.variables) < 2:
        return
    signs = []
    for i in range(min(EDGE_ROWS, evidence.height // 3)):
        if not (sign := _describes_columns(evidence, i)):
            break
        signs.append(sign)
    if not signs:
        return
    if (
        not evidence.stored.reading.header
        and evidence.stored.free_form
        and signs == ["runs steadily, like an axis"]
    ):
        if not evidence.file.places[0] and evidence.file.roles == evidence.file.guessed:
            yield Doubt(f"The first row {signs[0]}. Does it name the columns?", {"header": True})
            return
    names = listing(evidence.row_names(np.arange(len(signs))))
    subject = (
        "The first row, {}, {}. Does it"
        if len(signs) == 1
        else "Of the first rows, {}, the first {}. Do they"
    )
    yield Doubt(
        f"{subject.format(names, signs[0])} describe the columns, rather than hold data?",
        {"label_rows": int(evidence.file.places[len(signs) - 1]) + 1},
    )


def _describes_columns(evidence: Evidence, i: int) -> str | None:
    columns = evidence.variables[:2000]
    row = evidence.file.table.values[i, columns]
    below = evidence.sample[evidence.sampled_rows > min(i + 2, evidence.height // 3)][:200, columns]
    known = row[np.isfinite(row)]
    if len(known) < max(2, len(row) / 2) or not len(below):
        return None
    name = evidence.row_names(np.array([i]))[0]
    is_titled = name.endswith(":") or bool(vocabulary.CLASSES.fullmatch(plain_words(name)))
    low, high = np.fmin.reduce(below, axis=0), np.fmax.reduce(below, axis=0)
    is_far = np.mean((row < low - (high - low)) | (row > high + (high - low))) > 0.7
    is_axis_name = vocabulary.SPECTRAL_AXIS.search(plain_words(name)) or vocabulary.TIME_AXIS.fullmatch(
        name.lower()
    )
    if len(known) >= LEAST_AXIS and (is_far or is_axis_name) and is_steady(known, any_steps=len(known) > 30):
        if not mostly((is_steady(other, any_steps=True) for other in below[:5]), 0.5):
            return "runs steadily, like an axis"
    shapes = Counter(map(template, evidence.typical_row_names[1:]))
    if is_titled and not mostly(other.endswith(":") for other in evidence.typical_row_names):
        return "is titled like an annotation"
    is_odd_name = template(name) not in shapes or shapes[template(name)] < 3
    is_odd_name &= mostly(
        [True] * max(shapes.values()) + [False] * (shapes.total() - max(shapes.values())), 0.8
    )
    are_codes = (
        (known % 1 == 0).all()
        and np.abs(known).max() <= LARGEST_CODE
        and 1 < len(set(known)) < len(known) + is_odd_name
    )
    fractional = (np.floor(below) < below).sum(axis=1) / len(columns)
    if are_codes and (fractional.min() > 0.3 or is_far) and (is_odd_name or len(known) >= 10):
        return "holds only small whole numbers"
    return None


def summary_doubts(evidence: Evidence) -> Iterator[Doubt]:
    """Ask about totals and counters, which are named unlike the other rows and mostly stand at an end."""
    file = evidence.file
    if evidence.height < 5 or file.naming is None or not file.table.counts[1][file.naming]:
        return
    edge = min(EDGE_ROWS, evidence.height // 2 - 1)
    ends = (np.arange(edge), np.arange(evidence.height - 1, evidence.height - 1 - edge, -1))
    found = {i for rows in ends for i in _odd_run(evidence, rows)}
    found.update(i for i in (0, evidence.height - 1) if _is_total(evidence, i))
    if evidence.height <= ALL_NAMES:
        names = evidence.row_names(np.arange(evidence.height))
        totals = [i for i, name in enumerate(names) if name[:6].lower().rstrip(" :") == "total"]
        found.update(
            totals if len(totals) <= evidence.height / 5 and _are_large(evidence, totals, 0.5) else []
        )
    if not found:
        return
    names = list(dict.fromkeys(map(tidy, evidence.row_names(np.array(sorted(found))))))
    if all(names) and len(set(evidence.typical_row_names) - set(names)) > 2:
        subject = "row {} looks like a summary" if len(names) == 1 else "rows {} look like summaries"
        yield Doubt(
            f"The {subject.format(listing(names))} of the others. Leave {'it' if len(names) == 1 else 'them'} out?",
            {"drop_rows": [*evidence.shaping.drop_rows, *names]},
        )


def _odd_run(evidence: Evidence, rows: np.ndarray) -> list[int]:
    """Return the rows, counted from one end, whose names set them apart, if anything else does too."""
    names = dict(zip(np.sort(rows).tolist(), evidence.row_names(np.sort(rows)), strict=True))
    usual = evidence.row_names(some_rows(evidence.height - 2 * len(rows), 40) + len(rows))
    shapes = {template(name) for name in usual}
    prefixes = {match[0] for name in usual if (match := PREFIX.match(name))}
    run, summaries, statistics, marked = [], 0, 0, 0
    for i in rows.tolist():
        words, prefix = plain_words(names[i]), PREFIX.match(names[i])
        is_summary, is_statistic = vocabulary.SUMMARY.fullmatch(words), vocabulary.STATISTIC.fullmatch(words)
        is_marked = prefix and prefix[0] not in prefixes and not prefix[0][0].isalpha()
        is_odd = len(shapes) == 1 and len(usual) > 10 and template(names[i]) not in shapes
        if names[i] in usual or not (is_summary or is_statistic or is_marked or is_odd):
            break
        run.append(i)
        summaries, statistics, marked = (
            summaries + bool(is_summary),
            statistics + bool(is_statistic),
            marked + bool(is_marked),
        )
    return (
        run
        if run and (summaries or statistics > 1 or _are_large(evidence, run, 1 if marked else LARGE))
        else []
    )


def _are_large(evidence: Evidence, rows: list[int], times: float) -> bool:
    if not rows:
        return False
    columns = evidence.variables[:200]
    others = evidence.sample[~np.isin(evidence.sampled_rows, rows)][:, columns]
    own = np.nansum(np.abs(evidence.file.table.values[np.ix_(rows, columns)]), axis=1)
    return bool(own.max() > times * np.nansum(np.abs(others), axis=1).max(initial=0))


def _is_total(evidence: Evidence, i: int) -> bool:
    """A nation above its regions is their sum, whatever it is called."""
    columns = evidence.variables[:6]
    row = evidence.file.table.values[i, columns]
    if not (row >= evidence.profile.high[columns]).any():
        return False
    sums = np.array([np.nansum(evidence.file.table.values[:, j]) for j in columns]) - row
    return np.count_nonzero(np.isclose(sums, row, rtol=1e-3) & (row > 0)) >= max(2, len(columns) / 2)


def flag_doubts(evidence: Evidence) -> Iterator[Doubt]:
    """Ask about rows that the file itself marks as not to be trusted."""
    file, marks, rows = evidence.file, {}, np.zeros(evidence.height, bool)
    for j in np.flatnonzero(file.table.counts[0] == 0).tolist()[:200]:
        if FLAG.fullmatch(evidence.words(j)):
            cells = np.array([cell.strip() for cell in file.table.column(j)], object)
            for mark in ("+", "x", "X", "TRUE", "True", "yes"):
                if (is_marked := cells == mark).any():
                    marks[file.names[j]] = [mark]
                    rows |= is_marked
    if marks and rows.mean() < 0.5:
        yield Doubt(
            f"{listing(list(marks))} {'marks' if len(marks) == 1 else 'mark'} {counted(int(rows.sum()), 'row')}. "
            "Leave them out?",
            {"drop_where": evidence.shaping.drop_where | marks},
        )
