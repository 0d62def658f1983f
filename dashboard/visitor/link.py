"""The view as a query string, and back. docs/dashboard.md describes the format."""

import json
import math
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from psvd import datasets
from psvd.data import typed
from psvd.settings import METHODS

VERSION = "1"
UPLOAD, EDITED = "upload", "edited"  # a visitor's own data, which a link cannot carry
TYPED, FIRST_TYPED = "typed", "3 1 1; -1 3 1; 1 1/2 2"  # a small matrix, which a link does carry
PAGES = ("overview", "tune", "pca", "reconstruct", "data", "learn", "paper")
PREPARATIONS = ("raw", "centred", "standardised")
TOLERANCES = tuple(float(f"1e-{digits}") for digits in range(2, 17))
MAX_Q = 6
MAX_ITMAX = 2000
MAX_SEED = 2**31 - 1

OPTION_PREFIX = "o."  # before the name of an option within a view, whose value is JSON
MOST_OPTION_CHARACTERS = 4000  # longer addresses are refused by some servers and slide programs

# The preparation and r that a link means if it leaves them out. Released links rely on these.
OMITTED = {
    "iris": ("centred", 2),
    "mnist": ("raw", 50),
    "photo": ("raw", 40),
    "wine": ("standardised", 3),
    "breast_cancer": ("standardised", 3),
    "X_a": ("raw", 3),
    "X_b": ("raw", 3),
    "X_c": ("raw", 3),
    "synthetic": ("raw", 4),
    TYPED: ("raw", typed.MOST_COLUMNS),  # r is then lowered to the full rank
}

Parser = Callable[[str], Any]


def _one_of(options: tuple[Any, ...], kind: type = str) -> Parser:
    return lambda word: options[options.index(kind(word))]


def _between(low: float, high: float) -> Parser:
    def parse(word: str) -> float:
        value = type(low)(word)
        if not low <= value <= high:
            raise ValueError(word)
        return value

    return parse


def _matrix(text: str) -> str:
    typed.parse(text)
    return text


# For the synthetic data: (lowest, highest, default).
DESIGN: dict[str, tuple[float, float, float]] = {
    "rows": (2, 2000, 200),
    "columns": (2, 300, 30),
    "decay": (0.1, 1.0, 0.8),
    "at": (1, 299, 2),
    "ratio": (0.01, 1.0, 0.8),
    "rank": (1, 300, 30),
    "noise": (0.0, 0.5, 0.0),
}
FIELDS: dict[str, Parser] = {
    "data": _one_of((*datasets.NAMES, TYPED, UPLOAD)),
    "prep": _one_of(PREPARATIONS),
    "max": _one_of((False, True), int),
    "method": _one_of(METHODS),
    "r": _between(1, 10**6),
    "eta": _between(math.ulp(0), sys.float_info.max),
    "q": _between(1, MAX_Q),
    "itmax": _between(1, MAX_ITMAX),
    "tol": _one_of(TOLERANCES, float),
    "seed": _between(0, MAX_SEED),
    "present": _one_of((False, True), int),
    "view": str,
    **{name: _between(low, high) for name, (low, high, _) in DESIGN.items()},
    "matrix": _matrix,
    "kept": str,  # the name of the visitor's desk, which opens only in their own browser
    "edited": _one_of((False, True), int),  # whether `upload` means the desk's edited copy of a built-in set
}
DATA_FIELDS = {"synthetic": tuple(DESIGN), TYPED: ("matrix",)}  # the fields that describe a data set


def omitted(data: str) -> dict[str, Any]:
    """Return what a link to a built-in set means by leaving out `prep` and `r`."""
    preparation, r = OMITTED[data]
    return {"prep": preparation, "r": r}


def encode(view: Mapping[str, Any], options: Mapping[str, Any]) -> str:
    """Write every setting out, so that the link means the same if a default ever changes."""
    unused = {name for data, names in DATA_FIELDS.items() if data != view["data"] for name in names}
    names = [name for name in FIELDS if view.get(name) is not None and name not in unused]
    fields = {name: int(view[name]) if isinstance(view[name], bool) else view[name] for name in names}
    for name, value in options.items():
        written = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
        if len(written) <= MOST_OPTION_CHARACTERS:
            fields[OPTION_PREFIX + name] = written
    return urlencode({"v": VERSION, **fields} | ({"data": UPLOAD} if view["data"] == EDITED else {}))


def decode(query: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
    """Return the fields that make sense, and the names of those that do not. Unknown names are ignored."""
    if query.get("v", VERSION) != VERSION:
        return {}, ["its version"]
    fields, mangled = {}, []
    for name in (name for name in FIELDS if name in query):
        try:
            fields[name] = FIELDS[name](query[name])
        except ValueError:
            mangled.append(name)
    return fields, mangled


def decode_options(query: Mapping[str, str]) -> dict[str, Any]:
    """Return the options within views. Each is checked by its own widget, in options.py."""
    options = {}
    for name, written in query.items():
        if name.startswith(OPTION_PREFIX) and len(written) <= MOST_OPTION_CHARACTERS:
            with suppress(ValueError, RecursionError):
                options[name.removeprefix(OPTION_PREFIX)] = json.loads(written)
    return options
