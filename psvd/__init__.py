"""Singular value decomposition by Dembélé's power method."""

from importlib import import_module
from typing import Any

from psvd.dataset import Dataset


class ConvergenceWarning(UserWarning):
    """The result is only an estimate."""


def __getattr__(name: str) -> Any:
    if name == "read":
        return import_module("psvd.io").read
    raise AttributeError(name)


__all__ = ["ConvergenceWarning", "Dataset"]
