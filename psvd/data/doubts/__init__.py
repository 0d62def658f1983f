"""Check the reading: look for signs that the matrix is not the one that was wanted."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Doubt:
    """A question about how a file was read, with the overrides of `psvd.read` that answer it with yes."""

    text: str
    remedy: dict[str, Any]
