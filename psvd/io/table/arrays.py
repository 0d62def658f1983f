"""Build a Dataset from a format that stores an array of numbers, dense or sparse."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import prod
from typing import Any

import numpy as np
from scipy import sparse

from psvd.data.dataset import Dataset, Reading
from psvd.io import limits
from psvd.io.errors import ReadError
from psvd.io.options import Options
from psvd.io.table.assemble import renaming_notes, role_notes, settle_roles, text_columns, without_infinities
from psvd.io.table.cells import number_text, unique_names
from psvd.io.table.roles import COUNTER, FEW_ROWS, VARIABLE, Guess
from psvd.matrix import to_dense
from psvd.wording import choice_notes, listing

Shapes = Mapping[str, Sequence[int]]


@dataclass(frozen=True)
class StoredArray:
    """An array as a file holds it, with whatever the file says of its rows and columns."""

    X: Any
    columns: list[str] | None = None
    row_names: list[str] | None = None
    labels: dict[str, list[str]] = field(default_factory=dict)
    column_labels: dict[str, list[str]] = field(default_factory=dict)  # the labels, once transposed
    image_shape: tuple[int, int] | None = None
    notes: list[str] = field(default_factory=list)


def from_matrix(matrix: StoredArray, reading: Reading, options: Options) -> Dataset:
    """Keep every column as a variable unless `roles` says otherwise: an array has no names to go by."""
    matrix = _two_dimensional(replace(matrix, X=_real(matrix.X)))
    if options.transpose:
        matrix = _transposed(matrix)
    X, infinite = _finite(matrix.X)
    width, prefix = X.shape[1], "pixel" if matrix.image_shape else "column"
    given = matrix.columns or [f"{prefix} {j + 1}" for j in range(width)]
    names = unique_names([*given, *matrix.labels])
    guesses = [VARIABLE] * width + [Guess("label", "stored with the matrix")] * len(matrix.labels)
    if not sparse.issparse(X) and len(X) >= FEW_ROWS and _counts_rows(X[:, 0]):
        guesses[0] = Guess("variable", COUNTER)
    roles = settle_roles(names, guesses, options.roles)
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
        reading=replace(reading, transpose=options.transpose, roles=roles),
    )


def from_named_arrays(
    kind: str, shapes: Shapes, load: Callable[[str], Any], options: Options, texts: Shapes | None = None
) -> Dataset:
    """Read one of several arrays: by default the largest matrix, with vectors of its length as labels.

    `shapes` lists the arrays of numbers, and `texts` those of strings.
    """
    if not shapes:
        raise ReadError("The file holds no array of numbers; save the matrix as a plain numeric array.")
    largest = max(shapes, key=lambda name: (sum(side > 1 for side in shapes[name]) > 1, prod(shapes[name])))
    chosen = options.choose_sheet(list(shapes), largest)
    limits.check_shape(shapes[chosen], stored=0)  # it may be sparse, so `load` counts the values
    matrix = StoredArray(load(chosen), notes=choice_notes("array", chosen, list(shapes)))
    rows, *rest = shapes[chosen] or (1,)
    for name, shape in {**shapes, **(texts or {})}.items():
        if name != chosen and prod(shape) == max(shape, default=0) > 1:
            if prod(shape) == rows:
                matrix.labels[name] = vector_text(load(name))
            if prod(shape) == prod(rest):
                matrix.column_labels[name] = vector_text(load(name))
    return from_matrix(matrix, Reading(kind, sheet=chosen, sheets=tuple(shapes)), options)


def vector_text(vector: Any) -> list[str]:
    """Write a vector of any type as labels."""
    vector = to_dense(vector).ravel()
    if vector.dtype.kind == "f":
        return number_text(vector)
    return [
        item.decode(errors="replace") if isinstance(item, bytes) else str(item) for item in vector.tolist()
    ]


def checked_sparse(layout: str, parts: tuple[Any, Any, Any], shape: Sequence[int]) -> sparse.csr_array:
    """Build from data, indices and pointers. SciPy's C code trusts them, so they are checked in full."""
    limits.check_shape(shape, stored=len(parts[0]))
    X = {"csr": sparse.csr_array, "csc": sparse.csc_array}[layout](parts, shape=tuple(shape))
    if (np.diff(X.indptr) < 0).any():  # check_format passes over this when no value is stored
        raise ValueError("pointers must not decrease")
    X.check_format(full_check=True)
    return X.tocsr()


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
    return StoredArray(X, matrix.row_names, matrix.columns, matrix.column_labels, notes=notes)


def _finite(X: Any) -> tuple[Any, list[str]]:
    if not sparse.issparse(X):
        return without_infinities(X)
    X = sparse.csr_array(X)
    X.sum_duplicates()
    X.data, notes = without_infinities(X.data)
    return X, notes


def _counts_rows(column: np.ndarray) -> bool:
    return column[0] in (0, 1) and np.array_equal(column, int(column[0]) + np.arange(len(column)))
