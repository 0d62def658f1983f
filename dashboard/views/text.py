"""Show users' words as words. Streamlit reads labels, messages and captions as Markdown."""

import re


def literal(words: object) -> str:
    """Wrap words in a code span, where not even a bare address becomes a link. style.css hides the span."""
    words = " ".join(str(words).split())
    fence = "`" * (1 + max(map(len, re.findall("`+", words)), default=0))
    return f"{fence} {words} {fence}"
