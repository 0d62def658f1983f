"""Several tables in one file, and like files in one archive."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from psvd.data.doubts import Doubt, vocabulary
from psvd.data.doubts.evidence import Evidence
from psvd.data.shaping.overrides import Shaping
from psvd.data.shaping.parts import LEAST_ROWS
from psvd.data.shaping.stacking import Sample, like_files, read_sample
from psvd.io.contents import Contents
from psvd.io.errors import ReadError
from psvd.io.options import Options
from psvd.io.table.roles import plain_words
from psvd.wording import counted, quoted

OFFERED = 2
LEAST_FILES = 3
LARGEST_SAMPLE = 20_000_000  # bytes
MOST_COLUMNS = 12  # in a file that holds one sample


def afresh(shaping: Shaping, roles_changed: bool) -> dict[str, Any]:
    """Return overrides that take back the choices of rows and columns, which fit only the present table."""
    choices = ("keep_columns", "drop_rows", "drop_where", "label_rows", "pivot")
    remedy: dict[str, Any] = {name: None for name in choices if getattr(shaping, name)}
    return remedy | ({"roles": None, "file_roles": None} if roles_changed else {})


def table_doubts(evidence: Evidence) -> Iterator[Doubt]:
    file, shaping = evidence.file, evidence.shaping
    if shaping.table:
        return
    reset = afresh(shaping, bool(file.changed_roles))
    if len(file.parts) > 1:
        sign = f"A header comes again: {counted(len(file.parts), 'table')} were read as one."
        tables = [(n, part) for n, part in enumerate(file.parts, 1) if part.end - part.header > LEAST_ROWS]
        for number, part in tables[:OFFERED]:
            title = f", {quoted(part.title)}" if part.title else ""
            yield Doubt(f"{sign} Read only table {number}{title}?", reset | {"table": number})


def other_table_doubts(evidence: Evidence) -> Iterator[Doubt]:
    """A table of another width was left out by the reader, so it is reached by skipping to it."""
    reset = afresh(evidence.shaping, bool(evidence.file.changed_roles))
    for skip, header in evidence.stored.other_tables[:OFFERED]:
        place = f"at line {skip + 1:,}, which begins {quoted(header)}"
        question = f"The file holds another table {place}. Read that one instead?"
        yield Doubt(question, reset | {"skip": skip})


def stack_doubts(contents: Contents, options: Options, shaping: Shaping) -> Iterator[Doubt]:
    """Compare two of the files. They hold one sample each if they have the same keys and other values."""
    if shaping.stack or len(contents.siblings) < LEAST_FILES:
        return
    files = like_files(contents.siblings)
    if len(files) < max(LEAST_FILES, len(contents.siblings) / 3):
        return
    two = files[len(files) // 2 :][:2]
    if max(len(file.data) for file in two) > LARGEST_SAMPLE:
        return
    try:
        first, second = (read_sample(file, options, shaping) for file in two)
    except ReadError:
        return
    if len(first.columns) > MOST_COLUMNS or not first.is_like(second):
        return
    sign = f"There are {counted(len(files), 'file')} of the same layout, and only one was read."
    reset = afresh(shaping, roles_changed=False) | ({"transpose": False} if shaping.transpose else {})
    for column in _likeliest_columns(first, second)[:OFFERED]:
        taken = f", from its column {quoted(column)}" if len(first.columns) > 1 else ""
        remedy = reset | {"stack": column if taken else True}
        yield Doubt(f"{sign} Make a row of each file{taken}?", remedy)


def _likeliest_columns(first: Sample, second: Sample) -> list[str]:
    """A column that is the same in both files, such as the length of each gene, measures no sample."""
    pairs = zip(first.columns.items(), second.columns.values(), strict=True)
    differing = [name for (name, own), other in pairs if not np.array_equal(own, other, equal_nan=True)]
    return sorted(differing, key=lambda name: vocabulary.rank_as_quantity(plain_words(name)))
