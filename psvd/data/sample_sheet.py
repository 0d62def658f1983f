"""Join a sample sheet to the rows by name. Only equal names are joined; near misses are offered."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from importlib import import_module
from os import PathLike
from typing import Any

import numpy as np

from psvd.data.dataset import Dataset, noted
from psvd.data.frames import is_frame, is_numbered, names_in
from psvd.data.groups import as_text
from psvd.data.selecting import row_keys
from psvd.wording import SHOWN, counted, listing, quoted

Sheet = dict[str, list[str]]  # the cells of each column

MOST_COMPARED = 300  # names on each side that are searched for typing errors, since every pair is tried
LONGEST_COMPARED = 60  # letters
SIMILAR = 0.85  # the share of letters that a mistyped name has in common with the right one


@dataclass(frozen=True)
class Match:
    """How a sheet's lines go with the rows."""

    sheet: Sheet
    key: str  # the column that holds the names
    lines: list[int | None]  # for each row, its line of the sheet
    unmatched: list[str]  # rows that the sheet lacks
    unused: list[str]  # names in the sheet that no row has
    near_misses: dict[str, str]  # for some unmatched rows, the unused name that may be theirs


def sheet_from(source: Any) -> Sheet:
    """Return the cells of a path, of bytes, of a DataFrame or of a mapping of columns, as text."""
    if isinstance(source, str | PathLike | bytes):
        source = _read(source)
    elif is_frame(source):
        index = {} if is_numbered(source.index) else {source.index.name or "index": names_in(source.index)}
        source = index | {name: source.iloc[:, j].tolist() for j, name in enumerate(names_in(source.columns))}
    is_table = isinstance(source, Mapping) and all(
        np.iterable(column) and not isinstance(column, str | Mapping) for column in source.values()
    )
    sheet = {str(name): [as_text(cell) for cell in source[name]] for name in source} if is_table else {}
    if len(sheet) < 2 or len({len(column) for column in sheet.values()}) != 1:
        raise ValueError(
            "A sample sheet needs a column of the samples' names, and at least one more of the same length; "
            'give a file, a DataFrame, or columns such as {"sample": ["a", "b"], "group": ["x", "y"]}.'
        )
    return sheet


def _read(source: Any) -> Sheet:
    from psvd.data.text_columns import read_text_columns  # the readers load only when someone brings a file
    from psvd.io.table.numerals import MISSING_LABEL

    columns = read_text_columns(source)
    return {
        name: ["" if cell in MISSING_LABEL else cell for cell in cells] for name, cells in columns.items()
    }


def match(names: Sequence[str], sheet: Sheet, accepted: Mapping[str, str] | None = None) -> Match:
    """Find the sheet's column of names, and each row's line. `accepted` holds near misses to join."""
    wanted = [as_text((accepted or {}).get(name, name)) for name in names]
    sheet = _upright(sheet, set(wanted))
    exact = set(wanted)
    key = _key_column(sheet, exact)
    line_of = _lines_by_name(sheet, key, exact)
    unmatched = [name for name, sought in zip(names, wanted, strict=True) if sought not in line_of]
    unused = [name for name in line_of if name not in exact]
    lines = [line_of.get(name) for name in wanted]
    return Match(sheet, key, lines, unmatched, unused, _near_misses(unmatched, unused))


def join(data: Dataset, sheet: Sheet, accepted: Mapping[str, str] | None = None) -> Dataset:
    """Make the sheet's columns labels of the rows, and note every name that found no partner."""
    found = match(row_keys(data), sheet, accepted)
    m = len(found.lines)
    if len(found.unmatched) == m and not found.near_misses:
        raise ValueError(_why_nothing_matches(data, sheet, found))
    labels = {
        f"{name} (sheet)" if name in data.labels else name: np.array(
            ["" if line is None else column[line] for line in found.lines]
        )
        for name, column in found.sheet.items()
        if name != found.key and not _counts_the_lines(name, column)
    }
    labels = {name: label for name, label in labels.items() if np.any(label != "")}
    note = f"The sample sheet's {quoted(found.key)} names {m - len(found.unmatched):,} of {counted(m, 'row')}"
    note += f", and gives them {listing(list(labels))}." if labels else "."
    data = noted(data, note, labels=labels | data.labels)
    return replace(data, notes=data.notes + _loose_ends(found))


def _counts_the_lines(title: str, column: list[str]) -> bool:
    """R and pandas write an untitled first column that only numbers the lines."""
    counters = ([str(start + line) for line in range(len(column))] for start in (0, 1))
    return title == "column 1" and column in counters


def _loose_ends(found: Match) -> list[str]:
    notes = []
    if found.unmatched:
        notes.append(f"Not in the sheet: {listing(found.unmatched)}.")
    if found.unused:
        notes.append(f"Only in the sheet: {listing(found.unused)}.")
    if pairs := [f"{quoted(row)} may be {quoted(name)}" for row, name in found.near_misses.items()]:
        more = f", and {len(pairs) - SHOWN:,} more" if len(pairs) > SHOWN else ""
        notes.append(f"Near misses, not joined until you match them: {', '.join(pairs[:SHOWN])}{more}.")
    return notes


def share_named(names: Sequence[str], sheet: Sheet) -> float:
    """Return the share of the names, or of the sheet's if those are fewer, that pair off or nearly do."""
    found = match(names, sheet)
    paired = len(names) - len(found.unmatched) + len(found.near_misses)
    return paired / max(min(len(names), len(found.sheet[found.key])), 1)


def _why_nothing_matches(data: Dataset, sheet: Sheet, found: Match) -> str:
    if share_named(data.columns, sheet) > 0.5:
        return "The sample sheet names the table's columns, and not its rows; transpose the table."
    if not data.row_names:
        return "The rows have no names to find in the sample sheet; give a column the role of name."
    return (
        f"The sample sheet names none of the rows. They are {listing(found.unmatched[:2])}…, and its "
        f"{quoted(found.key)} has {listing(found.unused[:2])}…; use the same names in both files."
    )


def _upright(sheet: Sheet, names: set[str]) -> Sheet:
    """Mend a sheet whose header holds samples: it has no header at all, or has a column for each sample."""
    in_header = names.intersection(sheet)
    in_column = max(len(names.intersection(column)) for column in sheet.values())
    if not in_header or (len(in_header) == 1 and not in_column):
        return sheet
    if len(in_header) > in_column:
        unique_names = import_module("psvd.io.table.cells").unique_names
        lines = [list(sheet), *zip(*sheet.values(), strict=True)]
        titles = unique_names([line[0] for line in lines])
        return {title: list(line[1:]) for title, line in zip(titles, lines, strict=True)}
    if any(name not in sheet[name] and names.intersection(sheet[name]) for name in in_header):
        return {f"column {j + 1}": [name, *column] for j, (name, column) in enumerate(sheet.items())}
    return sheet


def _key_column(sheet: Sheet, names: set[str]) -> str:
    """Choose the column with the most equal names. In a tie, the most near ones, then the most distinct."""
    equal = {title: len(names.intersection(column)) for title, column in sheet.items()}
    best = [title for title, count in equal.items() if count == max(equal.values())]
    if len(best) == 1:
        return best[0]
    plain = set(map(_plain, names))
    kinds = {title: set(sheet[title]) for title in best}
    return max(
        best, key=lambda title: (len(plain.intersection(map(_plain, kinds[title]))), len(kinds[title]))
    )


def _lines_by_name(sheet: Sheet, key: str, wanted: set[str]) -> dict[str, int]:
    line_of: dict[str, int] = {}
    for line, name in enumerate(sheet[key]):
        first = line_of.setdefault(name, line)
        if name in wanted and first != line and any(cells[first] != cells[line] for cells in sheet.values()):
            raise ValueError(
                f"The sample sheet has {quoted(name)} on two lines that differ; keep only one of them."
            )
    line_of.pop("", None)
    return line_of


def _plain(name: str) -> str:
    """Drop what programs change in passing: case, punctuation, leading zeros, and R's X before a digit."""
    name = re.sub(r"^x(?=\d)", "", name.casefold())
    return " ".join(run.lstrip("0") or "0" for run in re.findall(r"\d+|[^\W\d_]+", name))


def _near_misses(rows: list[str], unused: list[str]) -> dict[str, str]:
    """Pair the names that have just one likely partner, trying the surest kind of likeness first."""
    pairs: dict[str, str] = {}
    for likeness in (_same_but_for_form, _one_within_the_other, _mistyped):
        taken = set(pairs.values())
        left = {row: _plain(row) for row in rows if row not in pairs}
        candidates = likeness(left, {name: _plain(name) for name in unused if name not in taken})
        claims = Counter(name for names in candidates.values() for name in names)
        pairs |= {row: names[0] for row, names in candidates.items() if [claims[n] for n in names] == [1]}
    return {row: pairs[row] for row in rows if row in pairs}


def _same_but_for_form(rows: dict[str, str], names: dict[str, str]) -> dict[str, list[str]]:
    by_plain: dict[str, list[str]] = {}
    for name, plain in names.items():
        by_plain.setdefault(plain, []).append(name)
    return {row: by_plain.get(plain, []) for row, plain in rows.items() if plain}


def _one_within_the_other(rows: dict[str, str], names: dict[str, str]) -> dict[str, list[str]]:
    """As when a column is named after its file: "aligned/S1.bam" for "S1"."""
    if max(len(rows), len(names)) > MOST_COMPARED:
        return {}

    def is_within(part: str, whole: str) -> bool:
        return not part.isdecimal() and f" {part} " in f" {whole} "

    return {
        row: [name for name, other in names.items() if is_within(other, plain) or is_within(plain, other)]
        for row, plain in rows.items()
    }


def _mistyped(rows: dict[str, str], names: dict[str, str]) -> dict[str, list[str]]:
    """Names that differ in a number are left alone: "patient 11" is not a slip for "patient 12"."""
    if max(len(rows), len(names)) > MOST_COMPARED:
        return {}
    numbers = {name: re.findall(r"\d+", plain) for name, plain in names.items()}
    found = {}
    for row, plain in rows.items():
        own_numbers = re.findall(r"\d+", plain)
        among = {name: names[name][:LONGEST_COMPARED] for name in names if numbers[name] == own_numbers}
        close = get_close_matches(plain[:LONGEST_COMPARED], among.values(), 2, SIMILAR)
        found[row] = [name for name, other in among.items() if other in close]
    return found
