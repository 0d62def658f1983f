"""A matrix of numbers together with what its rows and columns mean."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from psvd.data.doubts import Doubt
from psvd.io.reading import Reading, Role

__all__ = ["Dataset", "Reading", "Role"]  # pickles of release 0.1 look for Reading here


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
    doubts: list[Doubt] = field(default_factory=list)  # signs of a wrong reading, the weightiest first

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Give the fields that an older pickle lacks their defaults."""
        vars(self).update(vars(Dataset(None, [])) | state)
