"""Guess what each column of a table is for: a variable, a label, the row names, or nothing."""

import re
from typing import NamedTuple

import numpy as np

from psvd.io.reading import Role
from psvd.io.table import numerals
from psvd.io.table.cells import Table, tidy

# These match a name as `plain_words` gives it.
IDENTIFIER = re.compile(
    r"(.+ )?(id|uid|uuid|identifier|code|zip|zipcode|postcode|fips|isbn|phone)|id (?!\d).+"
    r"|(user|item|sample|subject|patient|customer|gene|entrez|row|obs|case|serial|record|s|sr|sl)"
    r" ?(id|no|nr|num|number|names?)|(.+ )?code number|#|unnamed 0|index level 0"
)
ORDINAL = re.compile(r"index|idx|no|nr|row|obs")  # also names of measurements, unless no value repeats
DATE = re.compile(r"(.+ )?(date|datetime|timestamp)|date .+|datum|fecha")
CALENDAR = re.compile(r"year|yr|jahr|année|annee|año|ano|month|mnth|day|weekday|week|quarter|season")
CLASS = re.compile(
    r"(.+ )?(class|label|target|category|cluster|group|type|species)|classes|labels|outcome|diagnosis|variety"
    r"|cultivar|sex|gender|batch|treatment|condition|status|region|origin|survived|subject|digit|chr|chromosome"
)
DATE_TEXT = re.compile(r"\d{1,4}[-/. ](\d{1,2}|[A-Za-z]{3,9})[-/. ]\d{1,4}([ T].*)?")
FEW_ROWS = 12  # in fewer rows a pattern of values may well be chance
MANY_COLUMNS = 50
MOST_CLASSES = 10
STRAY_SHARE = 0.2  # of a variable's cells may be words
NEARLY_ALL = 0.9  # of the cells of a column of names are different
INSPECTED_ROWS = 200
INSPECTED_WORDS = 100_000
LEAST_SERIAL = 10_000
UNIX_TIMES = (0.95e9, 2.2e9)  # seconds, from 2000 to 2039


class Guess(NamedTuple):
    role: Role
    reason: str = ""  # for a variable, a reason to doubt it


VARIABLE = Guess("variable")
COUNTER = "counts the rows"
MIXED = "text mixed with numbers"
STATED = "as the file states"
CODES = "looks like class codes"


def guess_roles(table: Table) -> list[Guess]:
    """Give each column a role. At most one holds the row names; the other candidates become labels."""
    numbers, words = table.counts
    guesses = [_by_content(table, j, int(numbers[j]), int(words[j])) for j in range(len(table.names))]
    numeric = [j for j, guess in enumerate(guesses) if guess == VARIABLE]
    fractional = {j for j in numeric if not _is_whole(table.values[:INSPECTED_ROWS, j])}
    # Counts of words have columns called "class" or "year" anywhere; real ones stand at the edges.
    is_counts = len(numeric) > MANY_COLUMNS and not fractional
    edges = numeric[:3] + numeric[-1:]
    for j in edges if is_counts else numeric:
        guesses[j] = _by_name(table.names[j], table.values[:, j])
    has_class = any(guess.role == "label" and guess.reason != "dates" for guess in guesses)
    for j in numeric if len(numeric) <= MANY_COLUMNS else edges:
        if guesses[j] == VARIABLE and j not in fractional and len(numeric) > 1:
            may_be_class = not has_class and len(fractional) >= 0.2 * len(numeric)
            guesses[j] = _by_values(table, j, numeric, may_be_class)
    if not any(guess.role == "variable" for guess in guesses):
        for j in numeric:
            guesses[j] = Guess("variable", guesses[j].reason)
    return _one_name(guesses)


def _one_name(guesses: list[Guess]) -> list[Guess]:
    """Prefer words to numbers as row names. A second row counter is of no use as a label."""
    candidates = [j for j, guess in enumerate(guesses) if guess.role == "name"]
    words_at_the_left = [j for j in candidates if guesses[j].reason == "text" and j <= 3]
    chosen = next(iter(words_at_the_left or candidates), None)
    for j in set(candidates) - {chosen}:
        guesses[j] = Guess("ignore" if guesses[j].reason == COUNTER else "label", guesses[j].reason)
    return guesses


def _by_content(table: Table, j: int, numbers: int, words: int) -> Guess:
    if not numbers and not words:
        return Guess("ignore", "empty")
    if words <= max(STRAY_SHARE * (numbers + words), min(1, numbers)):
        return VARIABLE
    cells = table.cells(j, np.flatnonzero(table.words[:, j])[:INSPECTED_WORDS])
    distinct = set(map(tidy, set(cells)))
    if numbers >= words and len(distinct) <= 2:  # such as "failed", however often
        return VARIABLE
    role: Role = (
        "name" if len(distinct) >= NEARLY_ALL * len(cells) and words >= 0.7 * len(table.words) else "label"
    )
    if numbers:
        return Guess(role, MIXED)
    if all(numerals.kind(cell) == "number" for cell in cells[:20]):
        return Guess("label", "numbers with another decimal mark; set decimal to read them")
    return Guess(role, "dates" if all(DATE_TEXT.fullmatch(cell.strip()) for cell in cells[:20]) else "text")


def plain_words(name: str) -> str:
    """Put a name in lower case, with its words set apart: "PassengerId" is "passenger id"."""
    return " ".join(re.findall(r"[^\W_]+|#", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200]).lower()))


def _by_name(name: str, column: np.ndarray) -> Guess:
    name = plain_words(name)
    if not any(pattern.fullmatch(name) for pattern in (IDENTIFIER, ORDINAL, DATE, CALENDAR, CLASS)):
        return VARIABLE
    known = column[np.isfinite(column)]
    distinct = len(np.unique(known))
    role: Role = "name" if distinct == len(column) else "label"
    if DATE.fullmatch(name):
        return Guess(role, "dates")
    if not _is_whole(known):
        return VARIABLE
    if ORDINAL.fullmatch(name) and distinct < len(column):
        return VARIABLE
    if IDENTIFIER.fullmatch(name) or ORDINAL.fullmatch(name):
        return Guess(role, COUNTER if _is_counter(column) else "an identifier")
    if CALENDAR.fullmatch(name):
        return Guess(role, "dates")
    return Guess("label", CODES) if distinct <= max(MOST_CLASSES, len(column) / 5) else VARIABLE


def _by_values(table: Table, j: int, numeric: list[int], may_be_class: bool) -> Guess:
    column, named = table.values[:, j], bool(table.names[j].strip())
    if not _is_whole(column) or not np.isfinite(column).all():
        return VARIABLE
    if j == 0 and not named and any(table.names) and _is_index(column):
        return Guess("name", COUNTER if _is_counter(column) else "an identifier")
    neighbour = table.values[:, numeric[1] if j == numeric[0] else numeric[0]]
    if _is_counter(column) and (j == numeric[0] or column[0] in (0, 1)):
        if len(column) >= FEW_ROWS and not (_is_counter(neighbour) and not any(table.names)):
            return Guess("name", COUNTER)
        return Guess("variable", COUNTER if len(column) > 4 else "")
    if len(column) < FEW_ROWS:
        return VARIABLE
    if _is_dates(column):
        return Guess("label", "dates")
    if j == 0 and _dwarfs_the_rest(table, numeric):
        return Guess("variable" if named else "name", "looks like an identifier")
    if j in (numeric[0], numeric[-1]) and _is_codes(column) and not _is_codes(neighbour, like=column):
        in_runs = np.count_nonzero(np.diff(column)) < len(np.unique(column))
        return Guess("label" if may_be_class and (in_runs or not named) else "variable", CODES)
    return VARIABLE


def _is_whole(column: np.ndarray) -> bool:
    return not (np.floor(column) < column).any()


def _is_counter(column: np.ndarray) -> bool:
    return len(column) > 1 and bool((column == column[0] + np.arange(len(column))).all())


def _is_index(column: np.ndarray) -> bool:
    """Recognise the index that pandas and R write under a blank name, even after filtering."""
    return _is_counter(column) or (len(column) >= 5 and len(np.unique(column)) == len(column))


def _is_dates(column: np.ndarray) -> bool:
    """Recognise 20240131, and Unix times of this century in rising order."""
    if column.min() >= 1800_01_01 and column.max() <= 2100_12_31:
        month, day = column // 100 % 100, column % 100
        return bool(((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all())
    in_range = any(
        column.min() > UNIX_TIMES[0] * unit and column.max() < UNIX_TIMES[1] * unit for unit in (1, 1000)
    )
    return in_range and column.max() < 1.2 * column.min() and bool((np.diff(column) >= 0).all())


def _dwarfs_the_rest(table: Table, numeric: list[int]) -> bool:
    column, rest = table.values[:, 0], np.abs(table.values[:INSPECTED_ROWS, numeric[1:]])
    typical = np.partition(column, len(column) // 2)[len(column) // 2]  # the median, with no sum to overflow
    dwarfs = column.min() >= 0 and typical >= LEAST_SERIAL and not (rest > typical / 50).any()
    return bool(dwarfs) and len(np.unique(column)) >= NEARLY_ALL * len(column)


def _is_codes(column: np.ndarray, like: np.ndarray | None = None) -> bool:
    """Recognise a few small whole numbers that each occur several times."""
    levels, counts = np.unique(column, return_counts=True)
    if not 2 <= len(levels) <= MOST_CLASSES or levels[0] < -1 or levels[-1] > MOST_CLASSES:
        return False
    alike = like is None or abs(levels[-1] - like.max()) <= 1
    return bool(alike and _is_whole(levels) and counts.min() >= 3)
