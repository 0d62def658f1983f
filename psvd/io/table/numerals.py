"""Read numbers as people write them: 1.234,5 or (12%) or −3 €."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from psvd.wording import quoted

Kind = Literal["number", "missing", "word"]

# "None" or "-" can be a real category, so only these spellings make a label missing.
MISSING_LABEL = frozenset({"", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT", "NULL", "null", "?"})
MISSING = re.compile(
    r"|[-–—−.?*_…]+|:( [a-z]{1,3})?|[+-]?nan|na|<na>|nat|n[./][ad]\.?|nd|null|none|nil|missing|\\n"
    r"|#(n/a|na|nv|div/0|value|ref|name|num|null)[!?]?",
    re.IGNORECASE,
)
PLAIN = re.compile(r"^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$")
CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺₪₫฿¢]|(?:EUR|USD|GBP|CHF) |(?<=[\d ])(?:EUR|USD|GBP|CHF|kr\.?|zł|Kč))"
# Statistical offices flag a value with letters after a blank, as in "12.3 p" for provisional.
DRESSED = re.compile(
    rf"(?P<before>[+-]?(?:{CURRENCY} ?)?[+-]? ?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)(?P<power>[eEdD][+-]?\d+)?"
    rf"(?P<after>-?(?: ?(?:%|{CURRENCY}))?)(?: [bdeprsu]{{1,3}}|\*+|,)?",
    re.ASCII,
)
GROUPED = {
    ".": re.compile(r"\d*\.?\d*|[1-9]\d{0,2}(?:[,' ]\d{2,3})*[,' ]\d{3}(?:\.\d*)?"),
    ",": re.compile(r"\d*,?\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+(?:,\d*)?"),
}
# The commonest of those forms, which Arrow can read a column at a time.
COMMON = {
    mark: rf"^[+-]?[$€£]?(\d{{1,99}}|[1-9]\d{{0,2}}({group}\d{{3}}){{1,9}})"
    rf"([{mark}]\d{{1,99}})?([ \xa0]?[%€])?$"
    for mark, group in ((".", ","), (",", "[. \xa0]"))
}
WITH_EITHER_MARK = re.compile(r"-?\d{1,99}([.,]\d{1,99})?", re.ASCII)
LOOKALIKES = str.maketrans("−–‐‑’", "----'")
BLOCK = 1 << 15
PROBE = 64


def parse(text: str, decimal: str) -> float | None:
    """Return the number, NaN for a spelling of "missing", or None for a word."""
    if decimal == "." and PLAIN.match(text):
        return float(text)
    text = unicodedata.normalize("NFKC", text).strip().translate(LOOKALIKES)
    if MISSING.fullmatch(text):
        return np.nan
    if text.lower().lstrip("+-") in ("inf", "infinity", "∞"):
        return np.inf
    in_brackets = text.startswith("(") and text.endswith(")")  # an accountant's minus
    match = len(text) < 400 and DRESSED.fullmatch(text[1:-1] if in_brackets else text)
    if not match or not GROUPED[decimal].fullmatch(match["digits"]):
        return None
    digits = re.sub(rf"[^\d{decimal}]", "", match["digits"]).replace(",", ".")
    value = float(digits + (match["power"] or "").lower().replace("d", "e"))
    return -value if in_brackets or "-" in match["before"] + match["after"] else value


def either(text: str) -> float | None:
    """Parse a cell while the decimal mark is still unknown."""
    value = parse(text, ".")
    return parse(text, ",") if value is None and ("," in text or "." in text) else value


def kind(text: str) -> Kind:
    if WITH_EITHER_MARK.fullmatch(text):
        return "number"
    value = either(text)
    return "word" if value is None else "missing" if value != value else "number"


def guess_decimal(sample: Sequence[str], separator: str | None) -> str:
    """Let the cells that can be read in only one way vote."""
    with_comma = [cell for cell in sample if "," in cell]
    if not any(kind(cell) == "number" for cell in with_comma):
        return "."
    votes = {".": 0, ",": 0}
    for cell in {cell for cell in sample if "," in cell or "." in cell}:
        marks = [mark for mark in votes if parse(cell, mark) is not None]
        if len(marks) == 1:
            votes[marks[0]] += 1
    if votes["."] == votes[","]:
        return "," if separator == ";" else "."  # semicolons are used where the comma is taken
    return max(votes, key=votes.__getitem__)


def decimal_notes(sample: Sequence[str], decimal: str) -> list[str]:
    """Say how marks and signs were taken, with a cell as the example."""
    unusual = [cell for cell in sample if decimal == "," or not PLAIN.match(cell)]
    numbers = {cell.strip(): value for cell in unusual if (value := parse(cell, decimal)) is not None}
    numbers = {cell: value for cell, value in numbers.items() if np.isfinite(value)}
    other = "," if decimal == "." else "."
    notes = []
    marked = [cell for cell in numbers if other in cell] or [cell for cell in numbers if "," in cell]
    if marked:
        example = f"Read {quoted(marked[0])} as {numbers[marked[0]]:.15g}"
        notes.append(f'{example}; if the decimal mark is not "{decimal}", set decimal to "{other}".')
    if dressed := [cell for cell in numbers if re.search(r"[^\d.,eEdD+\-−\s']| [de]", cell)]:
        notes.append(
            f"Dropped signs and flags beside numbers: {quoted(dressed[0])} is {numbers[dressed[0]]:.15g}."
        )
    return notes


def parse_all(cells: pa.Array, decimal: str) -> tuple[np.ndarray, np.ndarray]:
    """Return the value of each cell, NaN if it has none, and whether the cell is a word."""
    values, words = np.empty(len(cells)), np.zeros(len(cells), bool)
    parse_once = lru_cache(1 << 16)(lambda text: parse(text, decimal))
    for start in range(0, len(cells), BLOCK):
        block, span = cells.slice(start, BLOCK), slice(start, start + BLOCK)
        plain = block if decimal == "." else pc.replace_substring(_spoil_points(block), ",", ".")
        values[span], odd = _cast_plain(plain)
        if odd.size:
            encoded = block.take(odd).dictionary_encode()
            common, rest = _cast_common(encoded.dictionary, decimal)
            # Most text is ruled out at once: a number has digits, and a missing value is short.
            parsed = [
                parse_once(text) if len(text) < 12 or _may_be_number(text) else None
                for text in encoded.dictionary.take(rest).to_pylist()
            ]
            distinct, is_word = common.copy(), np.zeros(len(common), bool)
            distinct[rest], is_word[rest] = np.array(parsed, dtype=float), [value is None for value in parsed]
            codes = encoded.indices.to_numpy()
            values[start + odd], words[start + odd] = distinct[codes], is_word[codes]
    return values, words


def _may_be_number(text: str) -> bool:
    return not re.search(r"[^\W\d]{9}|\d:\d", text)


def _spoil_points(block: pa.Array) -> pa.Array:
    """Beside decimal commas a point groups thousands, so Arrow must not take it for a decimal point."""
    return pc.replace_substring(block, ".", "_")


def _cast_plain(block: pa.Array) -> tuple[np.ndarray, np.ndarray]:
    """Convert the plain numbers at Arrow's speed. Return the values, and the places of the other cells."""
    try:
        pc.cast(block.slice(0, PROBE), pa.float64())  # a failing cast is slow, so fail early
        return pc.cast(block, pa.float64()).to_numpy(), np.empty(0, int)
    except pa.ArrowInvalid:
        return _cast(_matching(pc.ascii_trim_whitespace(block), PLAIN.pattern))


def _cast_common(block: pa.Array, decimal: str) -> tuple[np.ndarray, np.ndarray]:
    """Do the same for the likes of 12% and $1,200.50."""
    bare = pc.replace_substring_regex(_matching(block, COMMON[decimal]), rf"[^-\d{decimal}]+", "")
    return _cast(pc.replace_substring(bare, decimal, "."))


def _matching(block: pa.Array, pattern: str) -> pa.Array:
    return pc.if_else(pc.match_substring_regex(block, pattern), block, None)


def _cast(numbers: pa.Array) -> tuple[np.ndarray, np.ndarray]:
    values = pc.cast(numbers, pa.float64()).to_numpy(zero_copy_only=False)
    return values, np.flatnonzero(np.isnan(values))
