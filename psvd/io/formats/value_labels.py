"""Columns of codes that stand for words: the value labels of SPSS and Stata, and R's factors.

Such a column keeps both, the codes as its numbers and the words as its text, so either role suits it.
"""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from psvd.io.contents import StoredTable
from psvd.io.table.cells import Cells
from psvd.wording import listing

Codebook = Mapping[float, str]  # the word for each code
BATTERY = 3  # so many questions with the same answers are the items of a scale


def with_value_labels(
    stored: StoredTable, codebooks: Mapping[int, Codebook], unordered: Collection[int] = ()
) -> StoredTable:
    """Make labels of the coded columns, but for those whose codes are measurements.

    `codebooks` is by position, and `unordered` lists the columns that the file declares to be classes.
    """
    table = stored.table
    shared = Counter(frozenset(codebook.items()) for codebook in codebooks.values())
    roles = dict(stored.roles)
    scales = []
    for j, codebook in codebooks.items():
        codes = table.values[:, j]
        # Of an age or a scale from 0 to 10, only a few codes have words: "refused", or the two ends.
        has_bare_codes = not np.isin(codes[~np.isnan(codes)], list(codebook)).all()
        if j not in unordered and (has_bare_codes or shared[frozenset(codebook.items())] >= BATTERY):
            scales.append(table.names[j])
        else:
            roles[j] = "label"
    notes = list(stored.notes)
    if scales:
        notes.append(
            f"Used the codes of {listing(scales)} as numbers, since their value labels mark a scale; "
            'check that none is a code for "no answer", or set roles.'
        )
    cells = partial(_words, table.cells, table.values, dict(codebooks))
    return replace(stored, table=replace(table, cells=cells), roles=roles, notes=notes)


def _words(
    cells: Cells, values: np.ndarray, codebooks: Mapping[int, Codebook], j: int, rows: np.ndarray
) -> list[str]:
    texts = cells(j, rows)
    if j not in codebooks:
        return texts
    return [codebooks[j].get(code, text) for code, text in zip(values[rows, j].tolist(), texts, strict=True)]
