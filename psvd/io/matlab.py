"""MATLAB's .mat files: versions 5 to 7 through SciPy, and 7.3, which is HDF5."""

import io
from math import prod
from typing import Any

import h5py
import scipy.io
from scipy import sparse

from psvd.dataset import Dataset
from psvd.io import hdf5, limits
from psvd.io.arrays import checked_sparse, from_named_arrays
from psvd.io.options import Options

INTEGERS = [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)]
NUMERIC = {"double", "single", "logical", "sparse", *INTEGERS}
# Column-major storage shows a stack of pictures as height × width × count.
STACK_NOTE = "Took the last of the array's dimensions for the samples, as is MATLAB's custom."


def read(data: bytes, options: Options) -> Dataset:
    if data[512:516] == b"\x89HDF":
        return _read_hdf5(data, options)
    found = {name: (shape, kind) for name, shape, kind in scipy.io.whosmat(io.BytesIO(data))}
    shapes = {name: shape for name, (shape, kind) in found.items() if kind in NUMERIC and name[:2] != "__"}

    def load(name: str) -> Any:
        if found[name][1] not in ("sparse", "logical"):  # a logical matrix may be sparse as well
            limits.check_count(prod(shapes[name]), limits.CELLS, "values")
        X = scipy.io.loadmat(io.BytesIO(data), variable_names=[name], spmatrix=False)[name]
        if sparse.issparse(X):
            X = X.tocsc()
            return checked_sparse("csc", (X.data, X.indices, X.indptr), X.shape)
        # MATLAB stores doubles that happen to be whole in the smallest integer type.
        return _samples_first(
            X.astype(float, copy=False) if found[name][1] == "double" and X.dtype.kind != "c" else X
        )

    return _read_variables(shapes, load, options)


def _read_hdf5(data: bytes, options: Options) -> Dataset:
    file = hdf5.open_file(data)
    nodes = {name: file[name] for name in file if _attribute(file[name], "MATLAB_class") in NUMERIC}
    shapes = {
        name: node.shape[::-1] if isinstance(node, h5py.Dataset) else _sparse_shape(node)
        for name, node in nodes.items()
        if "MATLAB_empty" not in node.attrs
    }

    def load(name: str) -> Any:
        node = nodes[name]
        if isinstance(node, h5py.Dataset):
            return _samples_first(hdf5.load(node).T)
        data, indices, pointers = (hdf5.load(node[part]) for part in ("data", "ir", "jc"))
        return checked_sparse("csc", (data, indices.astype(int), pointers.astype(int)), shapes[name])

    return _read_variables(shapes, load, options)


def _read_variables(shapes: dict[str, tuple[int, ...]], load: Any, options: Options) -> Dataset:
    turned = {name: shape[-1:] + shape[:-1] if len(shape) > 2 else shape for name, shape in shapes.items()}
    dataset = from_named_arrays("mat", turned, load, options)
    if dataset.reading and len(shapes[dataset.reading.sheet or ""]) > 2:
        dataset.notes.append(STACK_NOTE)
    return dataset


def _samples_first(X: Any) -> Any:
    return X.transpose(-1, *range(X.ndim - 1)) if X.ndim > 2 else X


def _sparse_shape(node: h5py.Group) -> tuple[int, ...]:
    return int(node.attrs["MATLAB_sparse"]), len(node["jc"]) - 1


def _attribute(node: h5py.HLObject, name: str) -> str:
    value = node.attrs.get(name, "")
    return value.decode() if isinstance(value, bytes) else str(value)
