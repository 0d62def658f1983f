"""Write to the terminal without letting a file's control characters act on it."""

import sys

from psvd.wording import printable


def tell(text: str) -> None:
    """Put one line on standard error."""
    print(printable(text), file=sys.stderr, flush=True)
