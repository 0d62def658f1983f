"""What the doubts go by: the table as the file has it, and a few figures from a sample of its rows."""

import re
from bisect import bisect, bisect_left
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
from psvd.io.table.cells import number_text
from psvd.io.table.roles import plain_words

NUMBER = re.compile(r"\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?")
SAMPLED_CELLS = 60_000
FEWEST_SAMPLED, MOST_SAMPLED = 16, 1000  # rows
SAMPLED_NAMES = 40
INSPECTED_COLUMNS = 60
ALIKE_DECADES = 0.5  # columns of one kind differ in size by less than this many powers of ten
DOMINANT = 3  # a column with this many times the spread of the others would decide a component
LONGEST_SCALE = 10  # the answers to a question run up to this at most
UNIX_TIMES = (6e8, 2.2e9)  # seconds, from 1989 to 2039


@dataclass(frozen=True)
class Profile:
    """Figures for each column of the table. They are NaN where it has no numbers."""

    size: np.ndarray  # the mean of log10 |x| over the values that are not zero
    spread: np.ndarray  # the standard deviation
    low: np.ndarray
    high: np.ndarray
    whole: np.ndarray  # whether all the values are whole numbers
    zeros: np.ndarray  # the share of zeros

    @cached_property
    def on_short_scale(self) -> np.ndarray:
        return self.whole & (self.low >= -LONGEST_SCALE) & (self.high >= 2) & (self.high <= LONGEST_SCALE)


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

    def dominates(self, columns: list[int], block: list[int]) -> bool:
        """Tell whether one of the columns varies far more than nearly all those of the block."""
        spread = self.profile.spread
        return bool((spread[columns] > DOMINANT * np.nanpercentile(spread[block], 90)).any())

    def outside(self, block: list[int]) -> list[int]:
        """Return the other variables."""
        inside = set(block)
        return [j for j in self.variables if j not in inside]

    def span(self, members: list[int], density: float) -> list[int]:
        """Return the variables from the first member to the last, if that share of them are members."""
        if not members:
            return []
        span = self.variables[bisect_left(self.variables, members[0]) : bisect(self.variables, members[-1])]
        return span if len(members) >= density * len(span) else []

    def is_bookkeeping(self, j: int) -> bool:
        return bool(vocabulary.BOOKKEEPING.search(self.words(j)))

    def is_unix_time(self, j: int) -> bool:
        low, high = self.profile.low[j], self.profile.high[j]
        return any(UNIX_TIMES[0] < low / unit <= high / unit < UNIX_TIMES[1] for unit in (1, 1000))

    def words(self, j: int) -> str:
        return plain_words(self.file.table.names[j])

    def names(self, columns: Iterable[int]) -> list[str]:
        return [self.file.names[j] for j in columns]

    def row_names(self, rows: np.ndarray) -> list[str]:
        """Return the names of some rows, by which `drop_rows` knows them."""
        return self.cells(self.file.naming or 0, rows)

    def cells(self, j: int, rows: np.ndarray) -> list[str]:
        """A column of numbers is written anew, since its own text would have to be parsed again."""
        table = self.file.table
        if not table.counts[1][j]:
            return number_text(table.values[rows, j])
        return [cell.strip() for cell in table.cells(j, rows)]

    @cached_property
    def typical_row_names(self) -> list[str]:
        return self.row_names(some_rows(self.height, SAMPLED_NAMES))

    @cached_property
    def samples_seem_columns(self) -> bool:
        """Whether the format, or the names, say that a row is a gene, a protein or the like."""
        return self.stored.samples_in_columns or self._rows_are_features() or self._columns_are_samples()

    def could_be_samples(self, columns: list[int]) -> bool:
        """Samples are of one size, unlike the properties of compounds. Named ones may include a blank."""
        return self.decades(columns) <= (2 if self._columns_are_samples() else 1)

    def _rows_are_features(self) -> bool:
        if mostly(vocabulary.FEATURE_ID.match(name) for name in self.typical_row_names):
            return True
        # In a table of foods "protein" is a measurement, and in a table of results "gene" repeats.
        for j, name in enumerate(self.file.names[:4]):
            is_key = self.file.roles[name] != "variable" or vocabulary.MASS.search(self.words(j))
            if is_key and vocabulary.FEATURE.search(self.words(j)):
                cells = self.cells(j, some_rows(self.height, SAMPLED_NAMES))
                if len(set(cells)) > 0.7 * len(cells):
                    return True
        return False

    def _columns_are_samples(self) -> bool:
        names = self.names(self.variables[:: 1 + len(self.variables) // SAMPLED_NAMES])
        return len(names) > 2 and mostly(vocabulary.SAMPLE_ID.search(name) for name in names)

    def remedy(self, roles: dict[str, Role], transpose: bool = False, without: str = "") -> dict[str, Any]:
        """Return the overrides that add these roles for the file's columns to those already changed.

        `without` names a role that the earlier changes are not to keep.
        """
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
    return NUMBER.sub("#", name.strip()).removeprefix("-")
