"""The phrases that notes and errors are built from, so that they stay short for a file of any size."""

import re
from collections.abc import Sequence

SHOWN = 5
LONGEST = 40


def printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def quoted(text: str) -> str:
    text = " ".join(printable(str(text)[: 4 * LONGEST]).split())
    return f'"{text}"' if len(text) <= LONGEST else f'"{text[: LONGEST - 1]}…"'


def listing(names: Sequence[str], shown: int = SHOWN) -> str:
    """Return '"a", "b" and "c"', or the first few names and how many more there are."""
    parts = [quoted(name) for name in names[:shown]]
    if len(names) > shown:
        parts.append(f"{len(names) - shown:,} more")
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else "".join(parts)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def natural_order(name: str) -> list[str]:
    """A key that sorts "s2" before "s10"."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def choice_notes(noun: str, chosen: str, sheets: Sequence[str]) -> list[str]:
    others = [sheet for sheet in sheets if sheet != chosen]
    if not others:
        return []
    return [f"Read the {noun} {quoted(chosen)}. The file also has {listing(others)}; set sheet to choose."]
