"""The one exception that reading raises."""

from collections.abc import Iterator
from contextlib import contextmanager

from psvd.wording import printable, quoted

LONGEST_CAUSE = 80  # characters of a library's own message


class ReadError(ValueError):
    """A file cannot be read.

    Parameters
    ----------
    message : str
        The cause and the remedy, which are kept to one line.

    Examples
    --------
    >>> import psvd
    >>> try:
    ...     psvd.read(b"")
    ... except ReadError as error:
    ...     print(error)
    The file is empty; check that it was saved or downloaded whole.
    """

    def __init__(self, message: str) -> None:
        super().__init__(" ".join(message.splitlines()))


def damaged(kind: str) -> ReadError:
    """Return the error for a file that breaks the rules of its format."""
    return ReadError(f"This {kind} is damaged or cut short; save or download it again.")


def unsupported(kind: str, feature: str, remedy: str) -> ReadError:
    """Return the error for a file that may well be valid."""
    return ReadError(f"This {kind} uses a feature that psvd does not support ({feature}); {remedy}.")


def wrong_encoding(encoding: str) -> ReadError:
    return ReadError(
        f'The text is not valid {quoted(encoding)}; set encoding to the right one, such as "cp1252".'
    )


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Turn whatever a library raises on broken bytes into a ReadError, keeping it as the cause."""
    try:
        yield
    except ReadError:
        raise
    except MemoryError as error:
        raise ReadError(f"This {kind} needs more memory than there is; save a part of it.") from error
    except NotImplementedError as error:
        feature = printable(str(error))[:LONGEST_CAUSE] or "unnamed"
        raise unsupported(kind, feature, "save it in another format") from error
    except Exception as error:  # parsers raise anything from KeyError to zlib.error
        raise damaged(kind) from error
