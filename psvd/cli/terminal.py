"""Write to the terminal without letting a file's control characters act on it."""

import sys


def printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def tell(text: str) -> None:
    """Put one line on standard error."""
    print(printable(text), file=sys.stderr, flush=True)
