"""Numbers that are written with words or signs: "<0.5" below a detection limit, and "4 - Often"."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from psvd.io.table import numerals
from psvd.io.table.cells import Table, unique_names
from psvd.wording import counted, listing, quoted

BOUND = re.compile(r"(?:(?P<below><=?|≤)|>=?|≥) ?(?P<limit>[\d.,][\d.,eE+-]*)")
BELOW_UNSTATED = re.compile(
    r"< ?(l?lo[dqr]|m?dl|d\.l\.|rl|ld|lq|lmt)|b\.?d\.?l?\.?|blo?[dq]|not detected", re.I
)
ANSWERS = [
    re.compile(r"(?P<number>-?\d{1,2})(?: ?[-–—=:] ?|[.)] | (?=\()|(?P<bare> ))(?P<words>\(?[^\W\d_]{2}.*)"),
    re.compile(r"[(\[](?P<number>-?\d{1,2})[)\]] (?P<words>[^\W\d_].*)"),
    re.compile(r"(?P<words>[^\W\d_]\D*) \((?P<number>-?\d{1,2})\)"),
]
GRADES = re.compile(
    r"\b(never$|rarely|seldom|sometimes|often|always|(dis)?agree|neutral|very|somewhat|slightly|extremely"
    r"|not at all|(dis)?satisfied|(un)?likely|poor|fair|good|excellent)\b",
    re.IGNORECASE,
)
MONTH = re.compile(r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\b", re.I)  # "4-May" is a date
PROBED = 12  # words of a column, before all of them are read
STRAY_SHARE = 0.2
MOST_STEPS = 11  # of a scale

Words = tuple[np.ndarray, list[str]]  # the rows of a column that hold words, and those words
Numbers = dict[int, dict[str, float]]  # for each column, the number that each of its words stands for


def with_worded_numbers(table: Table, decimal: str, below_limit: float) -> tuple[Table, list[str]]:
    """Turn such cells into numbers, in the columns that then hold little else."""
    columns = {j: _words_of(table, j) for j in np.flatnonzero(table.counts[1]).tolist() if _probe(table, j)}
    limits = {j: _limits(table, j, cells, decimal, below_limit) for j, (_, cells) in columns.items()}
    answers = _scales(table, {j: cells for j, (_, cells) in columns.items() if not limits[j]})
    found = {j: numbers for j, numbers in (limits | answers).items() if numbers}
    if not found:
        return table, []
    values, words = table.values.copy(order="F"), table.words.copy(order="F")
    for j, numbers in found.items():
        rows, cells = columns[j]
        values[rows, j] = [numbers.get(cell, np.nan) for cell in cells]
        words[rows, j] = np.isnan(values[rows, j])
    return replace(table, values=values, words=words), _notes(table, columns, limits, answers, below_limit)


def _notes(
    table: Table, columns: dict[int, Words], limits: Numbers, answers: Numbers, below_limit: float
) -> list[str]:
    names, by_rule = unique_names(table.names), defaultdict(list)
    for j, (_, cells) in columns.items():
        for cell, count in Counter(cells).items():
            if cell in answers.get(j, {}):
                by_rule["on a labelled scale as numbers"].append((j, cell, answers[j][cell], count))
            elif cell in limits[j]:
                by_rule[_rule(cell, below_limit)].append((j, cell, limits[j][cell], count))
    notes = []
    for rule, found in by_rule.items():
        places, cells_read, numbers, counts = zip(*found, strict=True)
        where = listing([names[j] for j in dict.fromkeys(places)])
        example = f"{quoted(cells_read[0])} is {numbers[0]:g}"
        notes.append(f"Read {counted(sum(counts), 'value')} {rule}, in {where}: {example}.")
    return notes


def _rule(cell: str, share: float) -> str:
    if _is_above(cell):
        return "above a range as the end of the range"
    times = "half" if share == 0.5 else f"{share:g} times"
    if BELOW_UNSTATED.fullmatch(cell):
        return f"below an unstated detection limit as {times} the column's smallest positive value"
    return f"below a detection limit as {times} the limit"


def _probe(table: Table, j: int) -> bool:
    rows = np.flatnonzero(table.words[:, j])
    cells = [cell.strip() for cell in table.cells(j, rows[:: 1 + len(rows) // PROBED])]
    return any(BOUND.fullmatch(cell) or BELOW_UNSTATED.fullmatch(cell) or _answer(cell) for cell in cells)


def _words_of(table: Table, j: int) -> Words:
    rows = np.flatnonzero(table.words[:, j])
    return rows, [cell.strip() for cell in table.cells(j, rows)]


def _is_above(cell: str) -> bool:
    return cell.startswith((">", "≥"))


def _few_are_left(table: Table, j: int, cells: list[str], numbers: dict[str, float]) -> bool:
    """Bands such as "<18", "18-25" and ">65" are classes. Two rows of words may be part of the header."""
    left = sum(cell not in numbers for cell in cells)
    return left <= max(STRAY_SHARE * (len(cells) + table.counts[0][j]), 2 * (len(cells) > 4))


def _limits(table: Table, j: int, cells: list[str], decimal: str, share: float) -> dict[str, float]:
    measured = table.values[:, j][table.values[:, j] > 0]
    numbers = {}
    for cell in set(cells):
        if (match := BOUND.fullmatch(cell)) and (
            limit := numerals.parse(match["limit"], decimal)
        ) is not None:
            numbers[cell] = limit * share if match["below"] else limit
        elif BELOW_UNSTATED.fullmatch(cell) and measured.size:
            numbers[cell] = float(measured.min()) * share
    has_bands = any(map(_is_above, numbers)) or len(set(cells)) > len(numbers) + 1
    if has_bands and not table.counts[0][j]:
        return {}
    return numbers if _few_are_left(table, j, cells, numbers) else {}


def _answer(cell: str) -> re.Match[str] | None:
    match = next(filter(None, (pattern.fullmatch(cell) for pattern in ANSWERS)), None)
    if not match or MONTH.match(match["words"]):
        return None
    is_quantity = match.groupdict().get("bare") and not GRADES.search(match["words"])  # such as "2 weeks"
    return None if is_quantity else match


def _scales(table: Table, columns: dict[int, list[str]]) -> Numbers:
    """A scale gives each of its few numbers one wording.

    So does a list of classes, such as "1 - Paris" and "2 - Lyon". A scale is told from it by its words, by
    being shared among questions, or by having plain numbers between its worded ends.
    """
    answers = {
        j: {cell: match for cell in set(cells) if (match := _answer(cell))} for j, cells in columns.items()
    }
    users = Counter(cell for matches in answers.values() for cell in matches)
    scales = {}
    for j, matches in answers.items():
        numbers = {cell: float(match["number"]) for cell, match in matches.items()}
        steps = set(numbers.values())
        if not steps or len(steps) < len(numbers) or max(steps) - min(steps) >= MOST_STEPS:
            continue
        is_shared = len(steps) > 1 and 2 * sum(users[cell] > 1 for cell in matches) > len(matches)
        is_graded = any(GRADES.search(match["words"]) for match in matches.values())
        is_among_numbers = table.counts[0][j] >= len(steps)
        if (is_shared or is_graded or is_among_numbers) and _few_are_left(table, j, columns[j], numbers):
            scales[j] = numbers
    return scales
