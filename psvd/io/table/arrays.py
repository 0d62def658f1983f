"""What the readers of arrays share: choosing among several, and checking a sparse one."""

from collections.abc import Callable, Mapping, Sequence
from math import prod
from typing import Any

import numpy as np
from scipy import sparse

from psvd.io import limits
from psvd.io.contents import StoredArray
from psvd.io.errors import ReadError
from psvd.io.options import Options
from psvd.io.reading import Reading
from psvd.io.table.cells import number_text
from psvd.matrix import to_dense
from psvd.wording import choice_notes

Shapes = Mapping[str, Sequence[int]]


def from_named_arrays(
    kind: str, shapes: Shapes, load: Callable[[str], Any], options: Options, texts: Shapes | None = None
) -> StoredArray:
    """Read one of several arrays: by default the largest matrix, with vectors of its length as labels.

    `shapes` lists the arrays of numbers, and `texts` those of strings.
    """
    if not shapes:
        raise ReadError("The file holds no array of numbers; save the matrix as a plain numeric array.")
    largest = max(shapes, key=lambda name: (sum(side > 1 for side in shapes[name]) > 1, prod(shapes[name])))
    chosen = options.choose_sheet(list(shapes), largest)
    limits.check_shape(shapes[chosen], stored=0)  # it may be sparse, so `load` counts the values
    reading = Reading(kind, sheet=chosen, sheets=tuple(shapes))
    matrix = StoredArray(load(chosen), reading=reading, notes=choice_notes("array", chosen, list(shapes)))
    rows, *rest = shapes[chosen] or (1,)
    for name, shape in {**shapes, **(texts or {})}.items():
        if name != chosen and prod(shape) == max(shape, default=0) > 1:
            if prod(shape) == rows:
                matrix.labels[name] = vector_text(load(name))
            if prod(shape) == prod(rest):
                matrix.column_labels[name] = vector_text(load(name))
    return matrix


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
