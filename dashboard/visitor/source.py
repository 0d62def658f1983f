"""Where the data comes from, and every choice that turns it into a matrix."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

import psvd
from psvd import Dataset
from psvd.data.cleaning import count_missing


@dataclass(frozen=True, eq=False)
class Files:
    contents: list[tuple[str, bytes]]

    @cached_property
    def digest(self) -> str:
        """Hash every byte. Streamlit's own caches sample large inputs, and miss small edits."""
        parts = [(name, hashlib.sha256(content).hexdigest()) for name, content in self.contents]
        return hashlib.sha256(repr(parts).encode()).hexdigest()


@dataclass(frozen=True, eq=False)
class Source:
    origin: str | Files  # the name of a built-in data set, or a visitor's files
    options: dict[str, Any] = field(default_factory=dict)  # for psvd.read, or psvd.datasets.load
    edits: dict[tuple[int, int], float] = field(default_factory=dict)
    cleaning: dict[str, Any] = field(default_factory=dict)  # for psvd.clean

    @property
    def reading_key(self) -> str:
        return repr(
            (
                self.origin if isinstance(self.origin, str) else self.origin.digest,
                sorted(self.options.items()),
            )
        )

    @cached_property
    def key(self) -> str:
        choices = (self.reading_key, sorted(self.edits.items()), sorted(self.cleaning.items()))
        return hashlib.sha256(repr(choices).encode()).hexdigest()

    @property
    def is_public(self) -> bool:
        """Whether all visitors may share what is computed from it."""
        return isinstance(self.origin, str) and not self.edits

    def read(self) -> Dataset:
        if isinstance(self.origin, str):
            return psvd.datasets.load(self.origin, **self.options)
        (name, content), *more = self.origin.contents
        return (
            psvd.read(self.origin.contents, **self.options)
            if more
            else psvd.read(content, name=name, **self.options)
        )


@dataclass(frozen=True, eq=False)
class Loaded:
    source: Source
    parsed: Dataset  # as it was read
    table: Dataset  # with the edits
    data: Dataset  # and cleaned

    @property
    def nbytes(self) -> int:
        return self.data.X.data.nbytes

    @cached_property
    def missing(self) -> int:
        """How many values the table lacks before cleaning."""
        return count_missing(self.table.X)


def load(source: Source, earlier: Loaded | None = None) -> Loaded:
    """Read, edit and clean. If `earlier` was read the same way, nothing is read again."""
    same_reading = earlier is not None and earlier.source.reading_key == source.reading_key
    table = parsed = earlier.parsed if earlier and same_reading else source.read()
    if source.edits:
        X = np.array(parsed.X, dtype=float)
        for cell, value in source.edits.items():
            X[cell] = value
        table = replace(parsed, X=X, notes=[*parsed.notes, f"Cells edited by hand: {len(source.edits)}."])
    data = psvd.clean(table, **source.cleaning)
    if data.channels and data.X.shape != table.X.shape:  # with rows dropped it is no longer the photo
        data = replace(data, channels=None)
    if data.held_out and source.cleaning.get("log1p"):
        data = replace(data, held_out=psvd.clean(data.held_out, log1p=True))
    return Loaded(source, parsed, table, data)


def read_alike(name: str, content: bytes, fitted: Source, variables: list[str]) -> Dataset:
    """Read more rows for a fit. Its variables stay variables, whatever a few rows alone would suggest."""
    options: dict[str, Any] = {"transpose": bool(fitted.options.get("transpose"))}
    data = psvd.read(content, name=name, **options)
    roles = data.reading.roles if data.reading else {}
    mistaken: dict[str, Any] = {
        column: "variable" for column in variables if roles.get(column, "variable") != "variable"
    }
    return psvd.read(content, name=name, roles=mistaken, **options) if mistaken else data
