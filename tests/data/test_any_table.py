"""Whatever a table holds, checking it raises nothing, and every remedy that is offered can be followed."""

import json

import numpy as np
import pytest

import psvd
from psvd.io import ReadError
from tests.data.messy_layouts import MESSY

CELLS = ["", "NA", "0", "-999", "1e308", "inf", "<0.5", "4 - Often", "Total", "__x", "*", "gene", "nm", "3"]


def spoiled(text, rng):
    """Keep a random part of a table, and overwrite some cells, or a whole row or column."""
    separator = "\t" if "\t" in text else ","
    rows = [line.split(separator) for line in text.splitlines()][: rng.choice([2, 3, 7, 15, 40, 200])]
    width = rng.choice([2, 3, 5, 9, 100])
    rows = [row[:width] for row in rows]
    for _ in range(rng.integers(4)):
        cell, row, column = rng.choice(CELLS), rng.integers(len(rows)), rng.integers(min(width, 8))
        extent = rng.choice(["cell", "row", "column"])
        for i, cells in enumerate(rows):
            for j in range(len(cells)):
                if (i == row or (extent == "column" and i)) and (j == column or extent == "row"):
                    cells[j] = cell
    return "\n".join(map(separator.join, rows)).encode()


def follow(content, options, data, depth):
    assert len(data.doubts) <= 3
    for doubt in data.doubts if depth else []:
        mended = options | json.loads(json.dumps(doubt.remedy, allow_nan=False))
        assert mended != options, doubt
        follow(content, mended, psvd.read(content, **mended), depth - 1)


@pytest.mark.parametrize("layout", [name for name in MESSY if "for_each_sample" not in name])
def test_every_remedy_can_be_followed(layout, tries=3):
    for seed in range(tries):
        rng = np.random.default_rng([seed, len(layout)])
        content = spoiled(MESSY[layout](rng)[0], rng)
        try:
            data = psvd.read(content)
        except ReadError:
            continue
        follow(content, {}, data, depth=3)
