"""A long table: keys that repeat, and one column of values."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations

import numpy as np

from psvd.data.doubts import Doubt, vocabulary
from psvd.data.doubts.evidence import INSPECTED_COLUMNS, Evidence, some_rows
from psvd.data.shaping.pivoting import is_constant_within, joint_codes, key_codes
from psvd.io.table.roles import COUNTER
from psvd.wording import listing, quoted

FEW_VARIABLES = 5  # a table with more is long only if its names say so
MOST_VARIABLES = 20
FEWEST_SAMPLED, MOST_SAMPLED = 3000, 20_000  # rows
MOST_KEYS = 8
EXPECTED_CLASHES = 3  # chance then leaves all the pairs of keys different only one time in twenty
NEARLY_UNIQUE = 0.1  # times as many clashes as chance would give
MOST_REPLICATES = 10


def long_doubts(evidence: Evidence) -> Iterator[Doubt]:
    if evidence.shaping.turns or evidence.height < 6 or len(evidence.variables) > MOST_VARIABLES:
        return
    search = KeySearch(evidence)
    if len(evidence.variables) > FEW_VARIABLES and search.named_value is None:
        return
    if found := search.unique_keys() or search.replicated_keys():
        keys, value = found
        for across in search.column_keys(keys):
            yield search.doubt([j for j in keys if j != across], across, value)


@dataclass(frozen=True)
class KeySearch:
    """Looks, in a sample of the rows, for two to four columns that together tell which value a row holds."""

    evidence: Evidence

    @cached_property
    def rows(self) -> np.ndarray:
        height = self.evidence.height
        return some_rows(height, int(np.clip(height // 50, FEWEST_SAMPLED, MOST_SAMPLED)))

    @cached_property
    def measures(self) -> dict[int, np.ndarray]:
        """The codes of the variables that might be the values. The time of a rating is not the rating."""
        evidence = self.evidence
        columns = [j for j in evidence.variables if evidence.file.guesses[j].reason != COUNTER]
        return {j: self._codes(j) for j in columns if not evidence.is_unix_time(j)}

    @cached_property
    def named_value(self) -> int | None:
        """The column of values, if its name says so. A vague name needs a key such as "parameter" too."""
        evidence = self.evidence
        has_key = any(map(self._names_a_measure, evidence.file.with_role("label")[:INSPECTED_COLUMNS]))
        pattern = vocabulary.VALUE if has_key else vocabulary.SURE_VALUE
        named = [j for j in evidence.variables if pattern.fullmatch(evidence.words(j))]
        return min(named, key=lambda j: vocabulary.rank_as_quantity(evidence.words(j)), default=None)

    @cached_property
    def keys(self) -> dict[int, np.ndarray]:
        """The codes of the columns whose values repeat. Of a thing's number and its name, one will do."""
        file, keys = self.evidence.file, dict[int, np.ndarray]()
        columns = [j for j in range(len(file.names))[:INSPECTED_COLUMNS] if j != self.named_value]
        for j in sorted(columns, key=lambda j: not self._names_a_measure(j)):
            if file.roles[file.names[j]] in ("label", "variable"):
                codes = self.measures[j] if j in self.measures else self._codes(j)
                if self._may_be_key(j, codes) and not any(_are_twins(codes, key) for key in keys.values()):
                    keys[j] = codes
        # Words and dates are likelier keys than numbers are, and so are columns with more than two values.
        likeliest = sorted(keys, key=lambda j: (j in self.measures, keys[j].max() < 2))[:MOST_KEYS]
        return {j: keys[j] for j in sorted(likeliest)}

    def unique_keys(self) -> tuple[list[int], int] | None:
        """Return keys of which each combination comes about once, and the column of values."""
        for keys, value in chain(self._layouts(2), self._layouts(3), self._layouts(4)):
            if _repeat_ratio([self.keys[j] for j in keys]) <= NEARLY_UNIQUE:
                return keys, value
        return None

    def replicated_keys(self) -> tuple[list[int], int] | None:
        """A single variable gives no PCA anyway, so there a few values to each pair are worth averaging."""
        best, most_pairs = None, len(self.rows) / MOST_REPLICATES
        for keys, value in self._layouts(2):
            first, second = (self.keys[j] for j in keys)
            pairs = joint_codes([first, second]).max() + 1
            is_crossed = pairs >= 1.5 * (max(first.max(), second.max()) + 1)
            if is_crossed and pairs >= most_pairs and (len(self.measures) == 1 or value == self.named_value):
                best, most_pairs = (keys, value), pairs + 1
        return best

    def column_keys(self, keys: list[int]) -> list[int]:
        """Return the keys that might name the variables, the likeliest first."""
        if len(named := [j for j in keys if self._names_a_measure(j)]) == 1:
            return named
        if len(keys) > 2:
            return sorted(keys, key=lambda j: -self.keys[j].max())
        has_header = self.evidence.file.table.names[keys[0]].strip()
        return [min(reversed(keys), key=lambda j: self.keys[j].max())] if has_header else keys[1:]

    def doubt(self, down: list[int], across: int, value: int) -> Doubt:
        rows, (columns, values) = self.evidence.names(down), self.evidence.names([across, value])
        pivot = {"rows": rows, "columns": columns, "values": values}
        cells = (joint_codes([self.keys[j] for j in down]).max() + 1) * (self.keys[across].max() + 1)
        ending = "?"
        if self.evidence.height < cells / 2:  # a record of what was seen, so the rest were not seen
            pivot["absent"], ending = "zero", ", with zeros where there is no value?"
        return Doubt(
            f"{listing([*rows, columns])} repeat, beside the values in {quoted(values)}. "
            f"Make a row for each {listing(rows)} and a column for each {quoted(columns)}{ending}",
            {"pivot": pivot},
        )

    def _codes(self, j: int) -> np.ndarray:
        return key_codes(self.evidence.file.table, j, self.rows)

    def _names_a_measure(self, j: int) -> bool:
        words = self.evidence.words(j)
        return bool(vocabulary.MEASURED.search(words) or vocabulary.SPECTRAL_AXIS.search(words))

    def _may_be_key(self, j: int, codes: np.ndarray) -> bool:
        """Rounded measurements repeat too, but the points of a grid repeat equally often."""
        counts = np.bincount(codes)
        if not 2 <= len(counts) <= 0.9 * len(codes):
            return False
        if j not in self.evidence.variables or self.evidence.profile.whole[j]:
            return True
        if len(codes) < self.evidence.height:  # in a sample, equal counts scatter as Poisson's do
            return bool(counts.var() < 1.5 * counts.mean() + (0.2 * counts.mean()) ** 2)
        return bool(np.median(counts) > 1 and np.mean(counts == np.median(counts)) > 0.8)

    def _layouts(self, count: int) -> Iterator[tuple[list[int], int]]:
        """Yield each set of keys that leaves one column of values."""
        for keys in map(list, combinations(self.keys, count)):
            if max(self.keys[j].max() for j in keys) < 2:
                continue
            # A column that one key settles, such as the latitude of a site, is no value.
            rest = [j for j in self.measures if not any((j, key) in self._settled for key in keys)]
            if self.named_value is not None and self.named_value in rest:
                yield keys, self.named_value
            elif len(rest) == 1 and not (
                rest[0] < keys[0] and rest[0] in self.keys and len(self.measures) > 1
            ):
                yield keys, rest[0]

    @cached_property
    def _settled(self) -> set[tuple[int, int]]:
        """The pairs of a variable and a key such that the variable has one value for each of the key's."""
        return {
            (j, key)
            for j, codes in self.measures.items()
            for key, groups in self.keys.items()
            if is_constant_within(codes, groups)
        }


def _are_twins(first: np.ndarray, second: np.ndarray) -> bool:
    return bool(first.max() == second.max()) and is_constant_within(first, second)


def _clashes(codes: np.ndarray) -> float:
    """Count the pairs of rows that have the same code."""
    counts = np.bincount(codes).astype(float)
    return float((counts * (counts - 1)).sum() / 2)


def _repeat_ratio(keys: list[np.ndarray]) -> float:
    """Compare how often the keys repeat together with how often chance would have them do so.

    The ratio is 0 where each combination comes once, and about 1 for unrelated measurements. It is
    infinite where chance would hardly repeat a combination either, so that nothing can be told.
    """
    pairs = len(keys[0]) * (len(keys[0]) - 1) / 2
    splits = [(keys[k], joint_codes(keys[:k] + keys[k + 1 :])) for k in range(len(keys))]
    expected = min(_clashes(one) * _clashes(rest) / pairs for one, rest in splits)
    return _clashes(joint_codes(keys)) / expected if expected >= EXPECTED_CLASHES else np.inf
