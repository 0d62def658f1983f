"""AnnData's h5ad, in the encodings of its versions 0.6 to 0.12."""

from typing import Any

import h5py
import numpy as np

from psvd.io import limits
from psvd.io.contents import Contents, StoredArray
from psvd.io.errors import ReadError, damaged
from psvd.io.formats.hdf5_access import load
from psvd.io.options import Options
from psvd.io.reading import Reading
from psvd.io.table.arrays import checked_sparse, vector_text
from psvd.wording import choice_notes, listing

MOST_CODES = 50  # whole numbers with more values than this are measurements


def read(file: h5py.File, options: Options) -> Contents:
    paths = {"X": "X"} | {name: f"layers/{name}" for name in file.get("layers", ())} | {"raw/X": "raw/X"}
    paths = {name: path for name, path in paths.items() if path in file}
    if not paths:
        raise ReadError("The AnnData file has neither X nor a layer; save it with its matrix.")
    chosen = options.choose_sheet(list(paths), next(iter(paths)))
    X = _matrix(file[paths[chosen]])
    cells, cell_labels, cell_numbers = _frame(file["obs"], X.shape[0])
    genes, gene_labels, gene_numbers = _frame(file["raw/var" if chosen == "raw/X" else "var"], X.shape[1])
    return StoredArray(
        X,
        genes,
        cells,
        cell_labels,
        gene_labels,
        row_notes=_unused_notes(cell_numbers),
        column_notes=_unused_notes(gene_numbers),
        reading=Reading("h5ad", sheet=chosen, sheets=tuple(paths)),
        notes=choice_notes("matrix", chosen, list(paths)),
    )


def _unused_notes(names: list[str]) -> list[str]:
    return [f"Left out the annotations {listing(names)} (measurements, not classes)."] if names else []


def _matrix(node: h5py.Dataset | h5py.Group) -> Any:
    if isinstance(node, h5py.Dataset):
        limits.check_shape(node.shape)
        return load(node)
    encoding = _text(node.attrs.get("encoding-type", node.attrs.get("h5sparse_format")))
    layout = encoding.removesuffix("_matrix")
    shape = node.attrs.get("shape", node.attrs.get("h5sparse_shape"))
    limits.check_shape(shape, stored=node["data"].size)
    return checked_sparse(layout, (load(node["data"]), load(node["indices"]), load(node["indptr"])), shape)


def _frame(node: h5py.Dataset | h5py.Group, length: int) -> tuple[list[str], dict[str, list[str]], list[str]]:
    """Return the index, the columns that can serve as labels, and the names of the others."""
    if isinstance(node, h5py.Dataset):  # before 0.7: one array of records
        records = load(node)
        columns = {}
        for name in records.dtype.names or ():
            categories = node.file.get(f"uns/{name}_categories")
            columns[name] = records[name] if categories is None else _decoded(records[name], categories)
    else:
        names = [node.attrs["_index"], *node.attrs.get("column-order", ())]
        columns = {name: _column(node, name) for name in map(_text, names)}
    if any(column.shape != (length,) for column in columns.values()):
        raise damaged("AnnData file")
    index = vector_text(columns.pop(next(iter(columns))))
    labels = {name: vector_text(column) for name, column in columns.items() if _is_label(column)}
    return index, labels, [name for name in columns if name not in labels]


def _column(frame: h5py.Group, name: str) -> np.ndarray:
    node = frame[name]
    if isinstance(node, h5py.Dataset):
        categories = frame.get(f"__categories/{name}")
        return load(node) if categories is None else _decoded(load(node), categories)
    if "codes" in node:
        return _decoded(load(node["codes"]), node["categories"])
    values, mask = load(node["values"]), load(node["mask"])
    if values.dtype.kind in "iuf":
        return np.where(mask, np.nan, values)
    return np.where(mask, "", np.array(vector_text(values), dtype=object))


def _decoded(codes: np.ndarray, categories: h5py.Dataset | h5py.Group) -> np.ndarray:
    values = load(categories if isinstance(categories, h5py.Dataset) else categories["values"])
    return np.array([*vector_text(values), ""], dtype=object)[codes]  # the code -1 means missing


def _is_label(column: np.ndarray) -> bool:
    if column.dtype.kind not in "iuf":
        return True
    levels = np.unique(column[np.isfinite(column)])
    return len(levels) <= min(MOST_CODES, len(column) / 2) and bool((levels % 1 == 0).all())


def _text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
