"""Stack many files that hold one sample each, such as a spectrum or a list of counts."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

import numpy as np

from psvd.data.shaping.arrays import as_table
from psvd.data.shaping.file_table import FileTable, file_table
from psvd.data.shaping.overrides import Shaping
from psvd.io import limits
from psvd.io.contents import Contents, StoredArray, StoredTable
from psvd.io.errors import ReadError
from psvd.io.formats.detect import read_files
from psvd.io.options import Options
from psvd.io.source import File
from psvd.io.table.cells import Table, number_text, tidy, unique_names
from psvd.wording import counted, listing, natural_order, quoted

SAME_AXIS = 0.01  # of its span: two instruments, or two calibrations, seldom agree exactly
SHARED_KEYS = 0.5


@dataclass(frozen=True)
class Sample:
    """One file: the names of its values, and its columns of values."""

    keys: list[str]
    axis: np.ndarray | None  # the keys as numbers, if they rise or fall
    columns: dict[str, np.ndarray]

    def is_on_axis_of(self, other: "Sample") -> bool:
        if self.axis is None or other.axis is None or len(self.axis) != len(other.axis):
            return False
        return bool(np.abs(self.axis - other.axis).max() <= SAME_AXIS * np.ptp(other.axis))

    def is_like(self, other: "Sample") -> bool:
        shared = len(set(self.keys) & set(other.keys)) >= SHARED_KEYS * max(len(self.keys), len(other.keys))
        return len(self.columns) == len(other.columns) and (shared or self.is_on_axis_of(other))


def like_files(files: tuple[File, ...]) -> list[File]:
    """Return the files with the commonest ending, in the order of their names."""
    ending = Counter(_ending(file) for file in files).most_common(1)[0][0]
    return sorted((file for file in files if _ending(file) == ending), key=lambda f: natural_order(f.name))


def read_sample(file: File, options: Options, shaping: Shaping) -> Sample:
    contents = read_files([file], replace(options, sheet=None))
    if isinstance(contents, StoredArray):
        contents = as_table(contents)
    if not isinstance(contents, StoredTable):
        raise ReadError("A picture cannot be stacked with tables; set stack to false.")
    own = file_table(contents, Shaping(table=shaping.table, below_limit=shaping.below_limit))
    table, variables = own.table, own.with_role("variable")
    if not variables:
        raise ReadError("It holds no column of numbers; set separator, decimal or skip.")
    if len(table.values) == 1:
        return Sample([own.names[j] for j in variables], None, {"value": table.values[0, variables]})
    key = _key_column(own, variables)
    columns = {own.names[j]: table.values[:, j].copy() for j in variables if j != key}
    if key is None:
        return Sample([f"value {i + 1}" for i in range(len(table.values))], None, columns)
    axis = table.values[:, key].copy() if _is_monotonic(table.values[:, key]) else None
    return Sample(unique_names(table.column(key)), axis, columns)


def stacked(contents: Contents, options: Options, shaping: Shaping) -> StoredTable:
    """Return a table with a column for each file, for the usual steps to choose from and transpose."""
    if len(contents.siblings) < 2:
        raise ReadError("There is only one table to stack; give several files or an archive, or unset stack.")
    samples, failures = {}, {}
    for file in like_files(contents.siblings):
        try:
            samples[file.name] = read_sample(file, options, shaping)
        except ReadError as error:
            failures[file.name] = error
    if not samples:
        name, failure = next(iter(failures.items()))
        raise ReadError(f"Cannot stack {quoted(name)}: {failure}")
    model = sorted(samples.values(), key=lambda sample: len(sample.keys))[len(samples) // 2]
    samples = {name: sample for name, sample in samples.items() if sample.is_like(model)}
    column = shaping.stack if isinstance(shaping.stack, str) else next(iter(model.columns))
    if column not in model.columns:
        choices = listing(list(model.columns))
        raise ReadError(
            f"The files have no column of values {quoted(column)}; set stack to any of {choices}."
        )
    keys, values = _side_by_side(list(samples.values()), model, list(model.columns).index(column))
    notes = [f"Stacked the column {quoted(column)} of {counted(len(samples), 'file')}."]
    if shifted := [name for name, s in samples.items() if s.keys != model.keys and s.is_on_axis_of(model)]:
        notes.append(f"The axis of {listing(shifted)} differs a little; it was taken for that of the others.")
    if others := [file.name for file in contents.siblings if file.name not in samples]:
        notes.append(f"Left out {listing(others)} (unlike the other files).")
    names, folders = _names_and_folders(list(samples))
    return StoredTable(
        _table(["variable", *names], keys, values),
        above=[["folder", *folders]] if len(set(folders)) > 1 else [],
        roles={j: "variable" if j else "name" for j in range(len(names) + 1)},
        reading=replace(contents.reading, skip=options.skip, header=options.header, sheet=None, sheets=()),
        notes=notes,
    )


def _ending(file: File) -> str:
    return re.sub(r"\d+", "", PurePosixPath(file.name).suffix.lower())


def _is_monotonic(column: np.ndarray) -> bool:
    steps = np.diff(column)
    return bool((steps > 0).all() or (steps < 0).all())


def _key_column(file: FileTable, variables: list[int]) -> int | None:
    """An axis such as wavelength says more than the pixel number before it."""
    has_text_names = file.naming is not None and file.table.counts[1][file.naming] > 0
    if not has_text_names and len(variables) > 1 and _is_monotonic(file.table.values[:, variables[0]]):
        return variables[0]
    return file.naming


def _side_by_side(samples: list[Sample], model: Sample, column: int) -> tuple[list[str], np.ndarray]:
    """Match the values by their keys. A key that a file lacks gives a missing value."""
    own_keys = [model.keys if sample.is_on_axis_of(model) else sample.keys for sample in samples]
    places = {key: i for i, key in enumerate(dict.fromkeys(key for keys in own_keys for key in keys))}
    limits.check_table(len(places), len(samples))
    values = np.full((len(places), 1 + len(samples)), np.nan, order="F")
    for j, (sample, keys) in enumerate(zip(samples, own_keys, strict=True), 1):
        values[[places[key] for key in keys], j] = list(sample.columns.values())[column]
    return list(places), values


def _table(names: list[str], keys: list[str], values: np.ndarray) -> Table:
    words = np.zeros(values.shape, bool, order="F")
    words[:, 0] = True
    return Table(
        names, values, words, lambda j, rows: number_text(values[rows, j]) if j else [keys[i] for i in rows]
    )


def _names_and_folders(files: list[str]) -> tuple[list[str], list[str]]:
    """Name each sample by its file, or by its folder where the files are all called the same."""
    paths = [PurePosixPath(name.replace("\\", "/")) for name in files]
    folders = [path.parent.name for path in paths]
    if len({path.stem for path in paths}) == len(paths):
        return [tidy(path.stem) for path in paths], folders
    if len(set(folders)) == len(paths):
        return folders, []
    return [f"{path.parent.name}/{path.stem}" for path in paths], folders
