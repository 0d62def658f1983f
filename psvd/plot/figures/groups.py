"""What a scatter is coloured and shaped by: the groups of a label, or the numbers of a variable."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from psvd.analysis import statistics
from psvd.checks import Array
from psvd.data.dataset import Dataset
from psvd.matrix import to_dense
from psvd.plot.figures.style import PALETTE
from psvd.wording import listing, quoted

JUDGED_ROWS = 2000  # the default labels are chosen from a sample of this size
SMALL_STUDY = 60  # up to this many rows, two labels at once can be read without effort
CLEAR_SHAPES = 6  # and up to this many shapes


@dataclass(frozen=True, eq=False)
class Colouring:
    """A label's strings or a variable's numbers: first for the fitted rows, then for any left out."""

    name: str
    values: np.ndarray

    @property
    def is_numeric(self) -> bool:
        return self.values.dtype.kind in "iufb"

    @classmethod
    def of(cls, data: Dataset, name: str) -> Colouring:
        """Look the name up among the labels, the variables and the supplementary variables."""
        parts = [data] if data.left_out is None else [data, data.left_out]
        if name in data.labels:
            return cls(name, np.concatenate([part.labels[name] for part in parts]))
        if name in data.columns:
            return cls(name, np.concatenate([_column(part, name) for part in parts]))
        if data.supplementary is not None and name in data.supplementary.columns:
            unknown = np.full(count_left_out(data), np.nan)
            return cls(name, np.append(_column(data.supplementary, name), unknown))
        raise ValueError(
            f"The data has no label or variable {quoted(name)}; choose one of "
            f"{listing([*data.labels, *data.columns])}."
        )


def _column(data: Dataset, name: str) -> Array:
    return np.ravel(to_dense(data.X[:, [data.columns.index(name)]])).astype(float)


def count_left_out(data: Dataset) -> int:
    return 0 if data.left_out is None else data.left_out.X.shape[0]


def sample(count: int, most: int | None) -> np.ndarray:
    """Return the numbers 0 … count − 1, or an even sample if there are more than `most`."""
    if most is None or count <= most:
        return np.arange(count)
    return np.linspace(0, count - 1, most).astype(int)


def groups(values: np.ndarray, most: int = len(PALETTE)) -> dict[str, np.ndarray]:
    """Return each level's positions. If there are more than `most` levels, the rarest are pooled."""
    levels, codes, counts = np.unique(values, return_inverse=True, return_counts=True)
    commonest_first = np.argsort(-counts, kind="stable")
    kept = commonest_first if len(levels) <= most else commonest_first[: most - 1]
    in_order = sorted(kept, key=lambda k: _natural_order(str(levels[k])))
    found = {str(levels[k]) or "(missing)": np.flatnonzero(codes == k) for k in in_order}
    if len(kept) < len(levels):
        found[f"{len(levels) - len(kept)} other levels"] = np.flatnonzero(~np.isin(codes, kept))
    return found


def _natural_order(level: str) -> tuple[bool, list[str | float]]:
    """Sort "day 2" before "day 10", and the missing level last."""
    parts = re.split(r"(\d+(?:\.\d+)?)", level)  # the numbers are at the odd positions
    return level == "", [float(part) if k % 2 else part for k, part in enumerate(parts)]


def _judged_rows(data: Dataset) -> np.ndarray:
    m = data.X.shape[0]
    return (
        np.arange(m) if m <= JUDGED_ROWS else np.random.default_rng(0).choice(m, JUDGED_ROWS, replace=False)
    )


def _groupings(data: Dataset) -> list[str]:
    """Name the labels that form groups. If the palette can tell apart those of some, name only these."""
    rows = _judged_rows(data)
    levels = {name: len(set(label[rows])) for name, label in data.labels.items()}
    few = [name for name, count in levels.items() if 1 < count <= len(PALETTE) and count < len(rows)]
    return few or [name for name, count in levels.items() if 1 < count <= len(rows) / 2]


def first_label(data: Dataset) -> Colouring | None:
    """Return the first label that forms groups, for the fitted rows alone."""
    names = _groupings(data)
    return Colouring(names[0], data.labels[names[0]]) if names else None


def default_colour(data: Dataset, scores: Array) -> str | None:
    """Name the label whose groups lie furthest apart on the first component."""
    names = _groupings(data)
    if len(names) < 2:
        return names[0] if names else None
    rows = _judged_rows(data)
    return max(names, key=lambda name: statistics.separation(scores[rows, 0], data.labels[name][rows]))


def default_shape(data: Dataset, colour: str | None) -> str | None:
    """In a small study, name a second label that cuts across the first, as cell line does treatment."""
    if colour not in data.labels or data.X.shape[0] > SMALL_STUDY:
        return None
    first = data.labels[colour]
    for name in _groupings(data):
        second = data.labels[name]
        tells_more = len(set(zip(first, second, strict=True))) > len(set(first))
        if tells_more and len(set(second)) <= CLEAR_SHAPES:
            return name
    return None
