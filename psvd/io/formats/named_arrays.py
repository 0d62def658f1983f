"""What MATLAB and HDF5 files share: a matrix among other arrays, some of which name its columns."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from psvd.io.contents import StoredArray
from psvd.io.options import Options
from psvd.io.table.arrays import Shapes, from_named_arrays


def read_named_arrays(
    kind: str, numbers: Shapes, texts: Shapes, load: Callable[[str], Any], options: Options
) -> StoredArray:
    """Read the chosen matrix. A list of distinct texts that fits only its columns names them."""
    stored = from_named_arrays(kind, numbers, load, options, texts)
    for name, words in stored.column_labels.items():
        if name in texts and name not in stored.labels and len(set(words)) == len(words):
            return replace(stored, columns=words)
    return stored
