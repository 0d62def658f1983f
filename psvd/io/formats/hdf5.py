"""HDF5 files: AnnData, the sparse matrices of 10x Genomics and BIOM, or else plain arrays and tables."""

from dataclasses import replace
from typing import Any

import h5py

from psvd.io import limits
from psvd.io.contents import Contents, StoredArray
from psvd.io.errors import damaged, unsupported
from psvd.io.formats import anndata
from psvd.io.formats.hdf5_access import load, open_file
from psvd.io.formats.named_arrays import read_named_arrays
from psvd.io.options import Options
from psvd.io.reading import Reading
from psvd.io.table.arrays import checked_sparse, vector_text
from psvd.io.table.columns import from_columns
from psvd.wording import choice_notes

SPARSE_PARTS = ("data", "indices", "indptr")


def read(data: bytes, options: Options) -> Contents:
    file = open_file(data)
    if "obs" in file and "var" in file:
        return anndata.read(file, options)
    if "observation/matrix" in file and "sample/ids" in file:
        return _counts(file["observation/matrix"], "csr", file["observation/ids"], file["sample/ids"], "biom")
    datasets: dict[str, h5py.Dataset] = {}
    file.visititems(lambda name, node: datasets.update({name: node}) if _has_values(node) else None)
    if groups := [node.parent for name, node in datasets.items() if name.endswith("indptr")]:
        return _read_sparse(groups, options)
    tables = {name: node for name, node in datasets.items() if node.dtype.names and node.ndim == 1}
    numbers = {name: node.shape for name, node in datasets.items() if node.dtype.kind in "biufc"}
    texts = {name: node.shape for name, node in datasets.items() if h5py.check_string_dtype(node.dtype)}
    sheets = (*numbers, *tables)
    has_matrix = any(len(shape) > 1 for shape in numbers.values())
    if options.sheet in tables or (tables and not has_matrix and options.sheet is None):
        name = options.sheet or max(tables, key=lambda name: tables[name].nbytes)
        stored: Contents = _read_records(tables[name], Reading("hdf5", sheet=name), options)
        stored = replace(stored, notes=choice_notes("table", name, sheets) + stored.notes)
    else:
        stored = read_named_arrays("hdf5", numbers, texts, lambda name: load(datasets[name]), options)
    return replace(stored, reading=replace(stored.reading, sheets=sheets))


def _has_values(node: h5py.HLObject) -> bool:
    return isinstance(node, h5py.Dataset) and bool(node.shape)


def _read_records(node: h5py.Dataset, reading: Reading, options: Options) -> Contents:
    limits.check_table(len(node), len(node.dtype.names))
    records = load(node)
    columns: list[tuple[str, Any]] = []
    for name in records.dtype.names or ():
        field = records[name].reshape(len(records), -1)
        for k, column in enumerate(field.T):
            columns.append((name if field.shape[1] == 1 else f"{name} {k + 1}", column))
    return from_columns(columns, reading, options)


def _read_sparse(groups: list[h5py.Group], options: Options) -> Contents:
    """Cell Ranger writes one group; before version 3, one for each genome."""
    named = {group.name.lstrip("/"): group for group in groups if "barcodes" in group}
    if not named:
        raise unsupported("HDF5 file", "a sparse matrix in a layout of its own", "save it as h5ad or mtx")
    name = options.choose_sheet(list(named), next(iter(named)))
    group = named[name]
    genes = group["features/name" if "features" in group else "gene_names"]
    stored = _counts(group, "csc", genes, group["barcodes"], "10x")
    reading = replace(stored.reading, sheet=name, sheets=tuple(named))
    return replace(stored, reading=reading, notes=choice_notes("matrix", name, list(named)))


def _counts(
    group: h5py.Group, layout: str, rows: h5py.Dataset, samples: h5py.Dataset, kind: str
) -> StoredArray:
    """Read a sparse matrix that has a column for each sample."""
    if rows.ndim != 1 or samples.ndim != 1:
        raise damaged("HDF5 file")
    values, indices, pointers = (load(group[part]) for part in SPARSE_PARTS)
    X = checked_sparse(layout, (values, indices, pointers), (len(rows), len(samples)))
    columns, row_names = vector_text(load(samples)), vector_text(load(rows))
    return StoredArray(X, columns, row_names, reading=Reading(kind), samples_in_columns=True)
