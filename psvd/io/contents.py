"""What a reader returns: what is in the file, before anyone decides which numbers are the matrix.

Contents can be pickled, since some readers run in a process of their own.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from psvd.io.reading import Reading, Role
from psvd.io.source import File
from psvd.io.table.cells import Table


@dataclass(frozen=True, kw_only=True)
class Stored:
    """What contents of every kind have."""

    reading: Reading
    notes: list[str] = field(default_factory=list)
    closing_notes: list[str] = field(default_factory=list)  # these follow the notes on shaping
    samples_in_columns: bool = False  # whether the format says so; this raises a doubt and turns nothing
    siblings: tuple[File, ...] = ()  # all the files that this one was chosen from, itself included


@dataclass(frozen=True)
class StoredTable(Stored):
    """Named columns whose cells may be numbers or words."""

    table: Table  # every row below the header
    above: list[list[str]] = field(default_factory=list)  # rows above the header, as wide as the table
    preamble: list[list[str]] = field(default_factory=list)  # the last lines above the header, as cells
    roles: dict[int, Role] = field(default_factory=dict)  # those that the format states, by position
    other_tables: list[tuple[int, str]] = field(default_factory=list)  # left out: the skip and header of each
    annotation_rows: int = 0  # how many of the first rows describe the columns, if the format states it
    free_form: bool = False  # text or a sheet, where units, remarks and totals may stand among the rows
    may_be_prose: bool = False  # text of many lines, which is no table if it yields hardly any numbers
    single_precision: bool = False  # whether the file stores all its numbers as float32


@dataclass(frozen=True)
class StoredArray(Stored):
    """An array of numbers, dense or sparse, with whatever the file says of its rows and columns."""

    X: Any
    columns: list[str] | None = None
    row_names: list[str] | None = None
    labels: dict[str, list[str]] = field(default_factory=dict)
    column_labels: dict[str, list[str]] = field(default_factory=dict)  # the labels, once transposed
    image_shape: tuple[int, int] | None = None
    row_notes: list[str] = field(default_factory=list)  # notes that matter only if the rows are the samples
    column_notes: list[str] = field(default_factory=list)  # and only if the columns are


@dataclass(frozen=True)
class StoredPhoto(Stored):
    """One picture, which is itself the matrix."""

    pixels: np.ndarray  # height × width, and × 3 in colour


Contents = StoredTable | StoredArray | StoredPhoto
