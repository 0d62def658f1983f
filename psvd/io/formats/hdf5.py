"""HDF5 files: AnnData, or else plain arrays."""

import h5py

from psvd.io.contents import Contents
from psvd.io.errors import ReadError
from psvd.io.formats import anndata
from psvd.io.formats.hdf5_access import load, open_file
from psvd.io.options import Options
from psvd.io.table.arrays import from_named_arrays


def read(data: bytes, options: Options) -> Contents:
    file = open_file(data)
    if "obs" in file and "var" in file:
        return anndata.read(file, options)
    shapes: dict[str, tuple[int, ...]] = {}

    def collect(name: str, node: h5py.HLObject) -> None:
        if isinstance(node, h5py.Dataset) and node.shape and node.dtype.kind in "biufc":
            shapes[name] = node.shape

    file.visititems(collect)
    if any(name.endswith("indptr") for name in shapes):
        raise ReadError("This HDF5 file holds a sparse matrix but is not AnnData; save it as h5ad or mtx.")
    return from_named_arrays("hdf5", shapes, lambda name: load(file[name]), options)
