"""Pick rows and columns by name, or by a pattern in which * stands for any text."""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from psvd.io.errors import ReadError
from psvd.wording import listing, quoted


def matching(pattern: str, names: Sequence[str]) -> list[int]:
    """Return the places of the names that fit. A name that has a * in it is found as it is written."""
    exact = [k for k, name in enumerate(names) if name == pattern]
    if exact or "*" not in pattern:
        return exact
    # Brackets and question marks are common in names, so they stand for themselves.
    literal = pattern.replace("[", "[[]").replace("?", "[?]")
    return [k for k, name in enumerate(names) if fnmatchcase(name, literal)]


def matches_of(patterns: Iterable[str], names: Sequence[str]) -> dict[str, list[int]]:
    """Do the same for many patterns, without a search for those that are names."""
    places: dict[str, list[int]] = {}
    for k, name in enumerate(names):
        places.setdefault(name, []).append(k)
    return {
        pattern: places.get(pattern) or (matching(pattern, names) if "*" in pattern else [])
        for pattern in patterns
    }


def picked(patterns: Sequence[str], names: Sequence[str], noun: str, override: str) -> list[int]:
    """Return the places of the names that fit any of the patterns, each of which must fit something."""
    matches = matches_of(patterns, names)
    for pattern, places in matches.items():
        if not places:
            choices = listing(list(dict.fromkeys(names)))
            raise ReadError(f"There is no {noun} {quoted(pattern)}; set {override} to any of {choices}.")
    return sorted({k for places in matches.values() for k in places})


def place_of(name: str, names: Sequence[str], override: str) -> int:
    """Return the place of one column."""
    if name not in names:
        raise ReadError(f"There is no column {quoted(name)}; set {override} to any of {listing(names)}.")
    return names.index(name)
