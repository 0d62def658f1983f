"""What the doubts go by: the table as the file has it, and a few figures from a sample of its rows."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from psvd.data.doubts import vocabulary
from psvd.data.shaping.file_table import FileTable
from psvd.data.shaping.overrides import Shaping
from psvd.io.contents import StoredTable
from psvd.io.reading import Role
from psvd.io.table.roles import plain_words

SAMPLED_CELLS = 60_000
FEWEST_SAMPLED, MOST_SAMPLED = 16, 1000  # rows
SAMPLED_NAMES = 40


@dataclass(frozen=True)
class Profile:
    """Figures for each column of the table. They are NaN for a column that is no variable."""

    size: np.ndarray  # the mean of log10 |x| over the values that are not zero
    spread: np.ndarray  # the standard deviation
    low: np.ndarray
    high: np.ndarray
    whole: np.ndarray  # whether all the values are whole numbers
    zeros: np.ndarray  # the share of zeros


@dataclass(frozen=True)
class Evidence:
    stored: StoredTable
    file: FileTable
    shaping: Shaping

    @cached_property
    def variables(self) -> list[int]:
        """The file's columns that went into the matrix, whether or not it was then transposed."""
        return self.file.with_role("variable")

    @property
    def height(self) -> int:
        return len(self.file.table.values)

    @cached_property
    def sampled_rows(self) -> np.ndarray:
        """Rows from all over the table, drawn at random so as not to keep step with any pattern."""
        count = int(np.clip(SAMPLED_CELLS // len(self.file.names), FEWEST_SAMPLED, MOST_SAMPLED))
        return some_rows(self.height, count)

    @cached_property
    def sample(self) -> np.ndarray:
        """All the columns of the sampled rows."""
        values = self.file.table.values[self.sampled_rows]
        return np.where(np.isfinite(values), values, np.nan)

    @cached_property
    def profile(self) -> Profile:
        sample = self.sample
        return Profile(
            size=np.nanmean(np.log10(np.abs(np.where(sample == 0, np.nan, sample))), axis=0),
            spread=np.nanstd(sample, axis=0),
            low=np.fmin.reduce(sample, axis=0),
            high=np.fmax.reduce(sample, axis=0),
            whole=~(np.floor(sample) < sample).any(axis=0),
            zeros=(sample == 0).mean(axis=0),
        )

    def decades(self, columns: Sequence[int]) -> float:
        """By how many powers of ten the columns differ in size, leaving out the extremes."""
        sizes = self.profile.size[columns]
        sizes = sizes[np.isfinite(sizes)]
        return float(np.ptp(np.percentile(sizes, [10, 90]))) if sizes.size else np.inf

    def words(self, j: int) -> str:
        return plain_words(self.file.table.names[j])

    def names(self, columns: Iterable[int]) -> list[str]:
        return [self.file.names[j] for j in columns]

    def row_names(self, rows: np.ndarray) -> list[str]:
        """Return the names of some rows, by which `drop_rows` knows them."""
        return [cell.strip() for cell in self.file.table.cells(self.file.naming or 0, rows)]

    @cached_property
    def typical_row_names(self) -> list[str]:
        return self.row_names(some_rows(self.height, SAMPLED_NAMES))

    @cached_property
    def samples_seem_columns(self) -> bool:
        """Whether the format, or the names, say that a row is a gene, a protein or the like."""
        return self.stored.samples_in_columns or self._rows_are_features() or self._columns_are_samples()

    def _rows_are_features(self) -> bool:
        if mostly(vocabulary.FEATURE_ID.match(name) for name in self.typical_row_names):
            return True
        # In a table of foods "protein" is a measurement, and in a table of results "gene" repeats.
        table = self.file.table
        for j in range(min(4, len(table.names))):
            is_key = self.file.roles[self.file.names[j]] != "variable" or "mz" in self.words(j).replace(
                " ", ""
            )
            if is_key and vocabulary.FEATURE.search(self.words(j)):
                cells = table.cells(j, some_rows(self.height, SAMPLED_NAMES))
                if len(set(cells)) > 0.7 * len(cells):
                    return True
        return False

    def _columns_are_samples(self) -> bool:
        names = self.names(self.variables[:: 1 + len(self.variables) // SAMPLED_NAMES])
        return len(names) > 2 and mostly(vocabulary.SAMPLE_ID.search(name) for name in names)

    def remedy(self, roles: dict[str, Role], transpose: bool = False, without: str = "") -> dict[str, Any]:
        """Return the overrides that add these roles for the file's columns to those already changed."""
        changed = {name: role for name, role in self.file.changed_roles.items() if role != without}
        if "name" in roles.values():
            changed = {name: "label" if role == "name" else role for name, role in changed.items()}
        if self.shaping.turns:
            return {"file_roles": changed | roles}
        if not transpose:
            return {"roles": changed | roles}
        # `roles` would mean the columns after transposing, so the earlier ones move as well.
        remedy: dict[str, Any] = {"transpose": not self.shaping.transpose}
        if changed or roles:
            remedy["file_roles"] = changed | roles
        return remedy | ({"roles": {}} if changed else {})


def some_rows(height: int, count: int) -> np.ndarray:
    if height <= count:
        return np.arange(height)
    return np.sort(np.random.default_rng(0).choice(height, count, replace=False))


def mostly(findings: Iterable[object], share: float = 0.6) -> bool:
    found = [bool(finding) for finding in findings]
    return bool(found) and sum(found) >= share * len(found)


def template(name: str) -> str:
    """Write each number in a name as #, so that "Q1" and "Q12" are alike, and so are "400" and "405.5"."""
    return re.sub(r"(^-)?\d+([.,]\d+)?([eE][+-]?\d+)?", "#", name.strip())
