"""Build a Dataset from an array of numbers, dense or sparse, or from a photo."""

from dataclasses import fields, replace
from typing import Any

import numpy as np
from scipy import sparse

from psvd.data.dataset import Dataset
from psvd.data.shaping.former_names import former_names, with_present_names
from psvd.data.shaping.overrides import Shaping
from psvd.data.shaping.patterns import matches_of, picked, place_of
from psvd.data.shaping.roles import guessed_roles, renaming_notes, role_notes, settle_roles, text_columns
from psvd.data.shaping.tables import without_infinities
from psvd.io import limits
from psvd.io.contents import Stored, StoredArray, StoredPhoto, StoredTable
from psvd.io.errors import ReadError
from psvd.io.reading import Role
from psvd.io.table.arrays import vector_text
from psvd.io.table.cells import Table, number_text, unique_names
from psvd.io.table.roles import COUNTER, FEW_ROWS, VARIABLE, Guess
from psvd.wording import counted, listing


def from_array(matrix: StoredArray, shaping: Shaping) -> Dataset:
    """Keep every column as a variable unless `roles` says otherwise: an array has no names to go by."""
    notes = matrix.notes + (matrix.column_notes if shaping.transpose else matrix.row_notes)
    matrix = _two_dimensional(replace(matrix, X=_real(matrix.X), notes=notes))
    if shaping.keep_columns or shaping.drop_rows or shaping.drop_where:
        matrix = _selected(matrix, shaping)
    if shaping.transpose:
        matrix = _transposed(matrix)
    X, infinite = _finite(matrix.X)
    width = X.shape[1]
    names = unique_names([*_column_names(matrix), *matrix.labels])
    guesses = [VARIABLE] * width + [Guess("label", "stored with the matrix")] * len(matrix.labels)
    if not sparse.issparse(X) and len(X) >= FEW_ROWS and _counts_rows(X[:, 0]):
        guesses[0] = Guess("variable", COUNTER)
    former = former_names(matrix.reading.format, names[:width], names[:width]) if matrix.columns else {}
    roles = settle_roles(guessed_roles(names, guesses), with_present_names(shaping, former).roles)
    if text := [name for name in names[width:] if roles[name] == "variable"]:
        raise ReadError(f'{listing(text)} is not part of the matrix; give it the role "label" or "ignore".')
    labels = list(matrix.labels.values())
    row_names, kept = text_columns(
        roles, lambda j: vector_text(X[:, [j]]) if j < width else labels[j - width]
    )
    variables = [j for j in range(width) if roles[names[j]] == "variable"]
    return Dataset(
        X if len(variables) == width else X[:, variables],
        [names[j] for j in variables],
        row_names or matrix.row_names,
        kept,
        matrix.notes + infinite + renaming_notes(matrix.columns or []) + role_notes(roles, guesses),
        image_shape=matrix.image_shape if len(variables) == width else None,
        reading=replace(matrix.reading, roles=roles),
        former_names=former,
    )


def from_photo(photo: StoredPhoto, shaping: Shaping) -> Dataset:
    """Put the channels of a photo in colour side by side."""
    pixels = photo.pixels.swapaxes(0, 1) if shaping.transpose else photo.pixels
    limits.check_shape(pixels.shape)
    prefixes = ["red", "green", "blue"] if pixels.ndim == 3 else ["x"]
    columns = [f"{prefix} {j + 1}" for prefix in prefixes for j in range(pixels.shape[1])]
    X = np.hstack(list(np.moveaxis(pixels, 2, 0))) if pixels.ndim == 3 else pixels
    reading = replace(photo.reading, transpose=shaping.transpose)
    return Dataset(X, columns, notes=photo.notes, channels=len(prefixes), reading=reading)


def needs_table(shaping: Shaping) -> bool:
    """Tell whether some override works on tables alone."""
    return bool(shaping.file_roles or shaping.label_rows or shaping.pivot or shaping.missing_values)


def as_table(matrix: StoredArray) -> StoredTable:
    """Lay a dense array out as a table, followed by its row names and labels."""
    if sparse.issparse(matrix.X):
        raise ReadError(
            "A sparse matrix cannot be shaped in this way; set only roles, transpose, keep_columns, "
            "drop_rows or drop_where."
        )
    matrix = _two_dimensional(replace(matrix, X=_real(matrix.X)))
    height, width = matrix.X.shape
    texts = ({"name": matrix.row_names} if matrix.row_names else {}) | matrix.labels
    limits.check_table(height, width + len(texts))
    values = np.full((height, width + len(texts)), np.nan, order="F")
    values[:, :width] = matrix.X
    words = np.zeros(values.shape, bool, order="F")
    words[:, width:] = True
    columns = list(texts.values())

    def cells(j: int, rows: np.ndarray) -> list[str]:
        return number_text(values[rows, j]) if j < width else [columns[j - width][i] for i in rows]

    roles: dict[int, Role] = {j: "variable" if j < width else "label" for j in range(values.shape[1])}
    if matrix.row_names:
        roles[width] = "name"
    return StoredTable(
        Table([*(matrix.columns or [""] * width), *texts], values, words, cells),
        roles=roles,
        single_precision=matrix.X.dtype == np.float32,
        **{field.name: getattr(matrix, field.name) for field in fields(Stored)},
    )


def _column_names(matrix: StoredArray) -> list[str]:
    prefix = "pixel" if matrix.image_shape else "column"
    return matrix.columns or [f"{prefix} {j + 1}" for j in range(matrix.X.shape[1])]


def _selected(matrix: StoredArray, shaping: Shaping) -> StoredArray:
    """Leave out rows and columns. Rows with no names go by their numbers, from 1."""
    height, width = matrix.X.shape
    names = _column_names(matrix)
    row_names = matrix.row_names or [str(i + 1) for i in range(height)]
    dropped = set(picked(shaping.drop_rows, row_names, "row", "drop_rows"))
    for label, values in shaping.drop_where.items():
        place_of(label, list(matrix.labels), "drop_where")
        dropped.update(*matches_of(values, matrix.labels[label]).values())
    rows = [i for i in range(height) if i not in dropped]
    if not rows:
        raise ReadError("No rows are left; set drop_rows or drop_where to leave out fewer.")
    columns = picked(shaping.keep_columns, names, "column", "keep_columns") or list(range(width))
    X = sparse.csr_array(matrix.X) if sparse.issparse(matrix.X) else matrix.X
    note = f"Left out {counted(len(dropped), 'row')} and {counted(width - len(columns), 'column')} (as set)."
    return replace(
        matrix,
        X=X[rows][:, columns],
        columns=[names[j] for j in columns],
        row_names=[row_names[i] for i in rows],
        labels={name: [cells[i] for i in rows] for name, cells in matrix.labels.items()},
        column_labels={name: [cells[j] for j in columns] for name, cells in matrix.column_labels.items()},
        image_shape=matrix.image_shape if len(columns) == width else None,
        notes=[*matrix.notes, note],
    )


def _real(X: Any) -> Any:
    if X.dtype.kind == "c":
        raise ReadError(
            "The matrix is complex and psvd works on real numbers; save its real part or modulus."
        )
    if X.dtype.kind not in "biuf":
        raise ReadError("The array holds text or objects, not numbers; set sheet, or save a numeric array.")
    if 0 in X.shape:
        raise ReadError(f"The array is empty, with shape {X.shape}; set sheet, or check how it was saved.")
    if X.dtype.kind == "b":
        return X.astype(np.uint8)
    if X.dtype.kind == "f" and X.dtype.itemsize not in (4, 8):  # LAPACK has no other precisions
        with np.errstate(over="ignore", invalid="ignore"):
            return X.astype(np.float32 if X.dtype.itemsize < 4 else np.float64)
    return X if X.dtype.isnative else X.astype(X.dtype.newbyteorder("="))


def _two_dimensional(matrix: StoredArray) -> StoredArray:
    X = matrix.X
    if X.ndim <= 2:
        return matrix if X.ndim == 2 else replace(matrix, X=X.reshape(-1, 1))
    sides = [side for side in X.shape[1:] if side > 1]
    note = f"Flattened the {' × '.join(map(str, X.shape))} array to one row for each of its {len(X):,} items."
    image_shape = (sides[0], sides[1]) if len(sides) == 2 else None
    return replace(matrix, X=X.reshape(len(X), -1), image_shape=image_shape, notes=[*matrix.notes, note])


def _transposed(matrix: StoredArray) -> StoredArray:
    X = matrix.X.T
    limits.check_shape(X.shape, X.nnz if sparse.issparse(X) else None)
    notes = [*matrix.notes, "Transposed the matrix: its columns are now the rows."]
    if lost := [name for name in matrix.labels if name not in matrix.column_labels]:
        notes.append(f"Left out {listing(lost)}, which labelled the rows before transposing.")
    return StoredArray(
        X, matrix.row_names, matrix.columns, matrix.column_labels, reading=matrix.reading, notes=notes
    )


def _finite(X: Any) -> tuple[Any, list[str]]:
    if not sparse.issparse(X):
        return without_infinities(X)
    X = sparse.csr_array(X)
    X.sum_duplicates()
    X.data, notes = without_infinities(X.data)
    return X, notes


def _counts_rows(column: np.ndarray) -> bool:
    return column[0] in (0, 1) and np.array_equal(column, int(column[0]) + np.arange(len(column)))
