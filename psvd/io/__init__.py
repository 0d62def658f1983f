"""What is in this file? From bytes to a table or an array. `psvd.read` makes a Dataset of that."""

from importlib import import_module
from typing import Any

from psvd.io.errors import ReadError

__all__ = ["ReadError", "read"]


def __getattr__(name: str) -> Any:
    if name == "read":  # released under this name too
        return import_module("psvd.data.reader").read
    raise AttributeError(f"module 'psvd.io' has no attribute {name!r}")
