"""Labels for rows that came with none: typed in, or taken from a part of the rows' names."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from psvd.data.dataset import Dataset, noted
from psvd.data.frames import is_series
from psvd.data.selecting import nearest, row_keys
from psvd.wording import counted, listing, quoted

Part = int | str  # 2 is the second part, -1 the last, and "2 letters" the second without its closing digits

MOST_PARTS_OFFERED = 8
_BETWEEN_PARTS = re.compile(r"[\s_.\-/:|]+")
_PART = re.compile(r"(-?[1-9]\d{0,2})( letters)?")
_MISSING = ("nan", "<NA>", "NaT", "None")  # how NumPy's, pandas's and Python's missing values print


def as_text(cell: Any) -> str:
    """Write a cell as a label: 3 rather than 3.0, nothing for a missing value, and one form of each space."""
    if isinstance(cell, str):
        return " ".join(unicodedata.normalize("NFC", cell).split())
    return "" if str(cell) in _MISSING else str(cell).removesuffix(".0")


def with_typed(data: Dataset, label: str, groups: Any) -> Dataset:
    """`groups` has a group for each row in order, or maps some rows' names to theirs."""
    keys = row_keys(data)
    if isinstance(groups, Mapping) or (is_series(groups) and groups.index.dtype.kind not in "iu"):
        by_name = {str(name): group for name, group in groups.items()}
        if unknown := sorted(by_name.keys() - set(keys)):
            raise ValueError(
                f"The groups of {quoted(label)} name {listing(unknown)}, and there is no such row; "
                f"{nearest(unknown[0], keys)}use the rows' own names."
            )
        groups = [by_name.get(key) for key in keys]
    if isinstance(groups, str) or not np.iterable(groups) or len(groups := list(groups)) != len(keys):
        raise ValueError(
            f"The groups of {quoted(label)} do not fit {counted(len(keys), 'row')}; give one for each row, "
            "or map the rows' names to their groups."
        )
    return _labelled(data, label, [as_text(group) for group in groups], "was typed in")


def with_name_part(data: Dataset, label: str, part: Part) -> Dataset:
    if not data.row_names:
        raise ValueError(
            f"The rows have no names to take {quoted(label)} from; give a column the role of name."
        )
    groups = name_part(data.row_names, part)
    if not any(groups):
        raise ValueError(
            f"No row's name has a part {part!r}, as in {quoted(data.row_names[0])}; parts are counted from "
            "1, and end at a space or one of _ . - / : |"
        )
    return _labelled(data, label, groups, f"is part {part} of the rows' names")


def name_part(names: Sequence[str], part: Part) -> list[str]:
    """Return that part of each name, or "" for a name that is too short."""
    asked = _PART.fullmatch(str(part)) if isinstance(part, Integral | str) else None
    if not asked:
        raise ValueError(
            f'{part!r} is no part of a name; give its number from 1, -1 for the last, or "1 letters" to '
            "leave off the digits at its end."
        )
    number, without_digits = int(asked[1]), bool(asked[2])
    position = number - 1 if number > 0 else number
    split = ([piece for piece in _BETWEEN_PARTS.split(name) if piece] for name in names)
    groups = [pieces[position] if len(pieces) >= abs(number) else "" for pieces in split]
    return [group.rstrip("0123456789") for group in groups] if without_digits else groups


def useful_parts(names: Sequence[str]) -> dict[str, list[str]]:
    """Return the parts that sort all the names into groups of about two or more, each with its groups."""
    found: dict[str, list[str]] = {}
    for number in (*range(1, MOST_PARTS_OFFERED + 1), -1):
        for part in (f"{number}", f"{number} letters"):
            levels = list(dict.fromkeys(name_part(names, part)))
            if "" not in levels and 2 <= len(levels) <= (len(names) + 1) / 2 and levels not in found.values():
                found[part] = levels
    return found


def _labelled(data: Dataset, label: str, groups: list[str], how: str) -> Dataset:
    levels = [level for level in dict.fromkeys(groups) if level]
    others = {name: values for name, values in data.labels.items() if name != label}
    note = f"The label {quoted(label)} {how}: {listing(levels) or 'no groups yet'}."
    return noted(data, note, labels={label: np.array(groups)} | others)
