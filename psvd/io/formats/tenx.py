"""A 10x Genomics matrix: matrix.mtx holds genes × cells, and two files beside it hold their names."""

from collections.abc import Mapping
from dataclasses import replace

from psvd.io.contents import Contents, StoredArray
from psvd.io.formats import archives
from psvd.io.formats.side_files import BARCODES, FEATURES, side_file_names
from psvd.io.text.encoding import to_utf8
from psvd.wording import quoted


def with_names(stored: Contents, matrix: str, members: Mapping[str, bytes]) -> Contents:
    """Name the rows and columns of the matrix after those of its side files that are among `members`."""
    if not isinstance(stored, StoredArray) or stored.reading.format != "mtx":
        return stored
    for kinds, axis in ((FEATURES, 0), (BARCODES, 1)):
        name = next((name for name in side_file_names(matrix, kinds) if name in members), None)
        if name is None:
            continue
        rows = _rows(members[name])
        length = stored.X.shape[axis]
        if len(rows) != length:
            note = (
                f"Left out {quoted(name)}, which has {len(rows):,} names where the matrix needs {length:,}."
            )
        else:
            note = f"Took the names of the {'cells' if axis else 'genes'} from {quoted(name)}."
            stored = replace(stored, columns=[row[0] for row in rows]) if axis else _with_genes(stored, rows)
        stored = replace(stored, notes=[*stored.notes, note], samples_in_columns=True)
    return stored


def _with_genes(stored: StoredArray, rows: list[list[str]]) -> StoredArray:
    """A row is the gene's identifier, its symbol, and since version 3 the kind of feature."""
    kinds = [row[2] if len(row) > 2 else "" for row in rows]
    labels = {"feature type": kinds} if len(set(kinds)) > 1 else {}
    return replace(stored, row_names=[row[1] if len(row) > 1 else row[0] for row in rows], labels=labels)


def _rows(data: bytes) -> list[list[str]]:
    if unpacked := archives.unpack(data):
        data = unpacked[0].data
    return [line.split("\t") for line in to_utf8(data, None)[0].decode().split("\n") if line.strip()]
