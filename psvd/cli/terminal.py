"""Write to the terminal without letting a file's control characters act on it."""

import codecs
import io
import sys
import unicodedata

from psvd.wording import printable

SPELT_OUT = {
    "−": "-",
    "–": "-",
    "·": "*",
    "×": "x",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "←": "<-",
    "ᵀ": "'",
    "…": "...",
}


def tolerate_any_code_page() -> None:
    """A console or a pipe may lack δ, or the letters of a column's name. Write those in ASCII instead."""
    codecs.register_error("psvd_spell_out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="psvd_spell_out")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        return name.partition(" LETTER ")[2].split(" ")[0].lower().replace("lamda", "lambda"), error.start + 1
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return SPELT_OUT.get(character) or unaccented or "?", error.start + 1


def tell(text: str) -> None:
    """Put one line on standard error."""
    print(printable(text), file=sys.stderr, flush=True)
