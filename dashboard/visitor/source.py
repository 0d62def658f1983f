"""Where the data comes from, and every choice that turns it into a matrix."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from dashboard.visitor import link
from psvd import Dataset, datasets
from psvd.analysis import recipe as stages
from psvd.analysis.recipe import Recipe
from psvd.data import advice
from psvd.data.cleaning import count_missing, labelled
from psvd.data.selecting import row_keys, row_numbers
from psvd.settings import Settings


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
        has_own_words = self.cleaning.keys() & {"sample_sheet", "groups", "name_parts"}
        return isinstance(self.origin, str) and not (self.edits or has_own_words)

    def recipe(
        self, preparation: Mapping[str, bool] | None = None, settings: Settings | None = None
    ) -> Recipe:
        """Return these choices as a Recipe. A built-in set's options are no part of it, but of the origin."""
        return Recipe(
            {} if isinstance(self.origin, str) else self.options,
            [(row, column, value) for (row, column), value in self.edits.items()],
            self.cleaning,
            dict(preparation or {}),
            asdict(settings) if settings else {},
        )

    def to_json(self) -> dict[str, Any]:
        """Return all but the visitor's files, as plain values."""
        built_in = {"built_in": self.origin, "design": self.options} if isinstance(self.origin, str) else {}
        return built_in | {"recipe": json.loads(self.recipe().to_json())}

    @classmethod
    def from_json(cls, stored: Any, files: Files | None = None) -> Source:
        """Undo `to_json`. What is stored may be a stranger's, so anything amiss is a ValueError."""
        if not isinstance(stored, Mapping):
            raise ValueError("The saved analysis has no recipe; save it again.")
        recipe = Recipe.from_json(stored.get("recipe", ""))
        edits = {(row, column): np.nan if value is None else value for row, column, value in recipe.edits}
        if files is not None:
            return cls(files, recipe.reading, edits, recipe.cleaning)
        return cls(
            str(stored.get("built_in")), _checked_design(stored.get("design", {})), edits, recipe.cleaning
        )

    def with_cleaning(self, **changes: Any) -> Source:
        """Change these keywords of `psvd.clean`. An empty value takes one out."""
        return replace(
            self, cleaning={name: value for name, value in (self.cleaning | changes).items() if value}
        )

    def read(self) -> Dataset:
        if isinstance(self.origin, str):
            return datasets.load(self.origin, **self.options)
        (name, content), *more = self.origin.contents
        if more:
            return stages.read(self.recipe(), self.origin.contents)
        return stages.read(self.recipe(), content, name)


@dataclass(frozen=True, eq=False)
class Loaded:
    source: Source
    parsed: Dataset  # as it was read
    table: Dataset  # with the edits
    data: Dataset  # and cleaned

    @property
    def nbytes(self) -> int:
        """The size of the values at every stage. Stages that change nothing share theirs."""
        matrices = {id(stage.X): stage.X for stage in (self.parsed, self.table, self.data)}
        return sum(X.data.nbytes for X in matrices.values())

    @cached_property
    def missing(self) -> int:
        """How many values the table lacks before cleaning."""
        return count_missing(self.table.X)

    @cached_property
    def labelled(self) -> Dataset:
        """The table with the labels that the visitor has added, and with all its rows and values."""
        choices = ("sample_sheet", "matches", "groups", "name_parts")
        return labelled(self.table, *map(self.source.cleaning.get, choices))

    @cached_property
    def offer(self) -> advice.Offer | None:
        """The normalisation that suits the table."""
        return advice.suited_to(self.table)

    def leaving_out(self, rows: Iterable[int]) -> Source:
        """Return the source with these rows of `data` left out too."""
        return self._with_left_out([*self._left_out_numbers, *row_numbers(self.data)[list(rows)]])

    def putting_back(self, rows: Iterable[int]) -> Source:
        """Return the source with these rows of `data.left_out` in the fit again."""
        return self._with_left_out(np.delete(self._left_out_numbers, list(rows)))

    @property
    def _left_out_numbers(self) -> np.ndarray:
        return row_numbers(self.data.left_out) if self.data.left_out else np.empty(0, dtype=int)

    def _with_left_out(self, numbers: Iterable[int]) -> Source:
        """A row goes by its name, which outlasts a new reading, unless another row has that name too."""
        keys = row_keys(self.table)
        uses = Counter(keys)
        return self.source.with_cleaning(
            leave_out=[keys[i - 1] if uses[keys[i - 1]] == 1 else int(i) for i in sorted(set(numbers))]
        )


def load(source: Source, earlier: Loaded | None = None) -> Loaded:
    """Read, edit and clean. If `earlier` was read the same way, nothing is read again."""
    if earlier and earlier.source.reading_key == source.reading_key:
        parsed = earlier.parsed
    else:
        parsed = source.read()
        if earlier and earlier.source.cleaning == source.cleaning:
            source = _still_fitting(source, earlier.parsed, parsed)
    recipe = source.recipe()
    table = stages.edited(recipe, parsed)
    return Loaded(source, parsed, table, stages.cleaned(recipe, table))


def _still_fitting(source: Source, before: Dataset, now: Dataset) -> Source:
    """After a new reading, forget the choices that name rows or columns which are gone."""
    was = source.cleaning
    same_rows = row_keys(before) == row_keys(now)
    rows = set(row_keys(now) if now.row_names or same_rows else ())  # mere numbers may mean other rows now
    gone = set(before.columns).union(before.labels).difference(now.columns, now.labels)
    groups = {}
    for label, typed in was.get("groups", {}).items():
        if same_rows:
            groups[label] = typed
        elif isinstance(typed, dict):  # by name; a list goes by an order that no longer holds
            groups[label] = {row: group for row, group in typed.items() if row in rows}
    return source.with_cleaning(
        leave_out=[row for row in was.get("leave_out", []) if same_rows or row in rows],
        supplementary=[name for name in was.get("supplementary", []) if name not in gone],
        groups={label: typed for label, typed in groups.items() if typed},
        name_parts=was.get("name_parts") if rows.intersection(before.row_names or ()) else None,
        image_shape=was.get("image_shape") if len(before.columns) == len(now.columns) else None,
    )


def _checked_design(design: Any) -> dict[str, Any]:
    """Hold a built-in set's options to the bounds that a link has."""

    def fits(name: str, value: Any) -> bool:
        if name not in link.DESIGN:
            return name == "matrix" and isinstance(value, str)
        low, high, _ = link.DESIGN[name]
        return value is None or (isinstance(value, int | float) and low <= value <= high)

    if not isinstance(design, Mapping) or not all(fits(name, value) for name, value in design.items()):
        raise ValueError("The saved analysis asks for built-in data that psvd cannot make; save it again.")
    return dict(design)
