"""R's objects as `rdata` parses them, wrapped so that their parts are easy to reach.

`rdata` can convert a whole file, but gives up at the first function or model that it does not know. A saved
workspace is full of those, so only what is wanted is converted here.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from rdata.parser import RObject, RObjectType

NUMBERS = (RObjectType.LGL, RObjectType.INT, RObjectType.REAL, RObjectType.CPLX)


class Node:
    """One R object."""

    def __init__(self, parsed: RObject) -> None:
        self.parsed = parsed.referenced_object or parsed
        self.type = self.parsed.info.type
        self.value: Any = self.parsed.value

    @cached_property
    def attributes(self) -> dict[str, Node]:
        """The attributes, which are also the slots of an S4 object."""
        return dict(_pairs(self.parsed.attributes))

    @cached_property
    def classes(self) -> list[str]:
        return self.texts_of("class")

    @property
    def is_numeric(self) -> bool:
        return self.type in NUMBERS and "factor" not in self.classes

    @property
    def is_vector(self) -> bool:
        return self.type in NUMBERS or self.type == RObjectType.STR

    @property
    def shape(self) -> tuple[int, ...]:
        dim = self.attributes.get("dim")
        return (len(self.value),) if dim is None else tuple(int(side) for side in dim.value)

    def numbers(self) -> np.ndarray:
        """Return the values in R's shape, with NaN for NA."""
        values = self.value
        if "integer64" in self.classes:  # its bits are stored as if they were a double
            values = np.ma.masked_equal(values.view(np.int64), np.iinfo(np.int64).min)
        if np.ma.is_masked(values):
            values = values.astype(float).filled(np.nan)
        values = np.array(values)
        if values.dtype.kind == "f":
            values[np.isnan(values)] = np.nan  # NA is a signalling NaN, which NumPy would warn of
        return values.reshape(self.shape, order="F")

    def texts(self) -> list[str]:
        """Return a vector as text, with "" for NA. Of a factor, return the level of each code."""
        if self.type == RObjectType.STR:
            return [_text(item) for item in self.value]
        if self.type not in NUMBERS:
            return []
        numbers = self.numbers().ravel().tolist()
        if levels := self.texts_of("levels"):
            return ["" if np.isnan(code) else levels[int(code) - 1] for code in numbers]
        return ["" if np.isnan(number) else str(number).removesuffix(".0") for number in numbers]

    def texts_of(self, attribute: str) -> list[str]:
        return self.attributes[attribute].texts() if attribute in self.attributes else []

    def members(self) -> list[tuple[str, Node]]:
        """Return the named parts of a list, an environment or an S4 object."""
        if self.type == RObjectType.VEC:
            names = self.texts_of("names") or [""] * len(self.value)
            return [(name, Node(item)) for name, item in zip(names, self.value, strict=True)]
        if self.type == RObjectType.ENV:
            chains = [self.value.frame, *(self.value.hash_table.value or [])]
            return [pair for chain in chains for pair in _pairs(chain)]
        if self.type == RObjectType.S4:
            return list(self.attributes.items())
        return list(_pairs(self.parsed))


def _pairs(link: RObject | None) -> Iterator[tuple[str, Node]]:
    """Walk along a pairlist, R's linked list."""
    while link is not None and link.info.type == RObjectType.LIST:
        item, following = link.value
        yield _text(Node(link.tag).value) if link.tag else "", Node(item)
        link = following


def _text(characters: RObject) -> str:
    """R marks a string as UTF-8 or Latin-1, or leaves it in the encoding of the machine that saved it."""
    content: bytes = characters.value or b""
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")
