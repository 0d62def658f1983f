"""Look for every kind of sign, and keep the weightiest doubts."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

import numpy as np
from scipy import sparse

from psvd.data.doubts import Doubt
from psvd.data.doubts.axis import INSPECTED_POINTS, axis_doubts, is_steady
from psvd.data.doubts.blocks import block_doubts
from psvd.data.doubts.evidence import Evidence
from psvd.data.doubts.families import family_doubts
from psvd.data.doubts.leading_rows import leading_row_doubts
from psvd.data.doubts.long_tables import long_doubts
from psvd.data.doubts.odd_rows import flag_doubts, summary_doubts
from psvd.data.doubts.odd_values import demotion_doubts, grade_doubts, placeholder_doubts
from psvd.data.doubts.orientation import orientation_doubts
from psvd.data.doubts.several import other_table_doubts, stack_doubts, table_doubts
from psvd.data.shaping.arrays import as_table
from psvd.data.shaping.file_table import FileTable, file_table
from psvd.data.shaping.overrides import Shaping
from psvd.data.shaping.roles import only_in_file
from psvd.io.contents import Contents, StoredArray, StoredTable
from psvd.io.options import Options

MOST_DOUBTS = 3
MOST_BLOCKS = 2
LARGEST_ARRAY = 5_000_000  # values; looking closely at an array takes a copy of it


def about_files(contents: Contents, options: Options, shaping: Shaping) -> list[Doubt]:
    """These doubts come alone, since the others are about just one of the files."""
    return list(stack_doubts(contents, options, shaping))


def about_table(stored: StoredTable, file: FileTable, shaping: Shaping) -> list[Doubt]:
    if shaping.pivot:
        return []
    with _quietly():
        return list(islice(_weightiest_first(Evidence(stored, file, shaping)), MOST_DOUBTS))


def about_array(matrix: StoredArray, shaping: Shaping) -> list[Doubt]:
    """An array has few names to go by. Only its format, or an axis in its first column, raises a doubt."""
    if matrix.samples_in_columns and not shaping.transpose:
        question = (
            "This format keeps its samples in columns. Transpose the matrix, so that they are the rows?"
        )
        return [Doubt(question, {"transpose": True})]
    is_selected = shaping.keep_columns or shaping.drop_rows or shaping.drop_where
    if sparse.issparse(matrix.X) or matrix.X.ndim != 2 or matrix.image_shape or is_selected:
        return []
    with _quietly():
        if matrix.X.size > LARGEST_ARRAY or not is_steady(matrix.X[:INSPECTED_POINTS, 0].astype(float)):
            return []
        stored = as_table(matrix)
        file = file_table(stored, shaping)
        if not shaping.transpose:
            file = file.with_roles(only_in_file(shaping.roles, [], file.names), "roles")
        return list(axis_doubts(Evidence(stored, file, shaping)))


def _weightiest_first(evidence: Evidence) -> Iterator[Doubt]:
    """The layout of the whole file weighs most, then which columns and rows are data, then single values."""
    yield from table_doubts(evidence)
    if other_kind := list(grade_doubts(evidence)) or list(long_doubts(evidence)):
        yield from other_kind
    else:
        axes = list(axis_doubts(evidence))
        columns = axes or list(family_doubts(evidence)) or list(islice(block_doubts(evidence), MOST_BLOCKS))
        yield from leading_row_doubts(evidence)
        yield from columns
        yield from summary_doubts(evidence)
        if not axes:
            yield from orientation_doubts(evidence)
    yield from placeholder_doubts(evidence)
    yield from flag_doubts(evidence)
    yield from demotion_doubts(evidence)
    yield from other_table_doubts(evidence)


@contextmanager
def _quietly() -> Iterator[None]:
    """Empty and constant columns give NaN, which no test takes for a sign."""
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        yield
