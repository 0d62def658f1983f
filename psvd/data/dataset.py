"""A matrix of numbers together with what its rows and columns mean."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

Role = Literal["variable", "label", "name", "ignore"]


@dataclass(frozen=True)
class Reading:
    """How a file was understood. Each field but `format` and `sheets` is an override of `psvd.read`.

    A field that does not apply to the format is None or empty.
    """

    format: str
    encoding: str | None = None
    separator: str | None = None  # " " stands for any run of blanks
    decimal: str | None = None
    skip: int | None = None  # lines above the header, or above the numbers if there is no header
    header: bool | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()  # the sheets, arrays or archive members to choose from
    transpose: bool = False
    roles: dict[str, Role] = field(default_factory=dict)  # every column of a table, in the file's order


@dataclass(frozen=True, eq=False)
class Dataset:
    """Numbers with their names, as `psvd.read` and `psvd.datasets.load` return them."""

    X: Any  # a 2-D NumPy array, NaN where a value is missing, or a SciPy CSR array
    columns: list[str]
    row_names: list[str] | None = None
    labels: dict[str, np.ndarray] = field(default_factory=dict)  # per label, one string for each row
    notes: list[str] = field(default_factory=list)  # every guess, and everything left out
    name: str = ""
    image_shape: tuple[int, int] | None = None  # (height, width), when each row is a grey picture
    channels: int | None = None  # when X itself is a photo: 1, or 3 for red, green and blue side by side
    held_out: Dataset | None = None  # rows of the same kind that are kept out of the fit
    reading: Reading | None = None
