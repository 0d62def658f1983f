"""MATLAB's .mat files: versions 5 to 7 through SciPy, and 7.3, which is HDF5."""

import io
from collections.abc import Callable, Iterator
from math import prod
from typing import Any

import h5py
import scipy.io
from scipy import sparse

from psvd.io import limits
from psvd.io.contents import Contents
from psvd.io.formats import hdf5_access
from psvd.io.options import Options
from psvd.io.table.arrays import checked_sparse, from_named_arrays

INTEGERS = [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)]
NUMERIC = {"double", "single", "logical", "sparse", *INTEGERS}
# Column-major storage shows a stack of pictures as height × width × count.
STACK_NOTE = "Took the last of the array's dimensions for the samples, as is MATLAB's custom."


def read(data: bytes, options: Options) -> Contents:
    if data[512:516] == b"\x89HDF":
        return _read_hdf5(data, options)
    # Only the headers are read here, so that a size can be refused before it is allocated.
    listed = [entry for entry in scipy.io.whosmat(io.BytesIO(data)) if not entry[0].startswith("__")]
    kinds = {name: kind for name, _, kind in listed}
    shapes = {name: shape for name, shape, kind in listed if kind in NUMERIC}
    structs = [name for name, shape, kind in listed if kind == "struct" and prod(shape) == 1]
    fields = {key: X for name in structs for key, X in _fields(name, _variable(data, name))}

    def load(name: str) -> Any:
        if kinds.get(name) not in (None, "sparse", "logical"):  # a logical matrix may be sparse as well
            limits.check_values(prod(shapes[name]))
        X = fields[name] if name in fields else _variable(data, name)
        if sparse.issparse(X):
            X = X.tocsc()
            return checked_sparse("csc", (X.data, X.indices, X.indptr), X.shape)
        # MATLAB stores doubles that happen to be whole in the smallest integer type.
        return _samples_first(X.astype(float) if kinds.get(name) == "double" and X.dtype.kind in "iu" else X)

    return _read_variables(shapes | {name: X.shape for name, X in fields.items()}, load, options)


def _variable(data: bytes, name: str) -> Any:
    return scipy.io.loadmat(io.BytesIO(data), variable_names=[name], spmatrix=False)[name]


def _fields(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Yield the numeric arrays in a struct, under names such as "Problem.A"."""
    if value.dtype.kind in "biufc":
        yield name, value
    elif value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _fields(f"{name}.{field}", value[field].item())


def _read_hdf5(data: bytes, options: Options) -> Contents:
    file = hdf5_access.open_file(data)
    nodes = {name: file[name] for name in file if _attribute(file[name], "MATLAB_class") in NUMERIC}
    shapes = {
        name: node.shape[::-1] if isinstance(node, h5py.Dataset) else _sparse_shape(node)
        for name, node in nodes.items()
        if "MATLAB_empty" not in node.attrs
    }

    def load(name: str) -> Any:
        node = nodes[name]
        if isinstance(node, h5py.Dataset):
            return _samples_first(hdf5_access.load(node).T)
        data, indices, pointers = (hdf5_access.load(node[part]) for part in ("data", "ir", "jc"))
        return checked_sparse("csc", (data, indices.astype(int), pointers.astype(int)), shapes[name])

    return _read_variables(shapes, load, options)


def _read_variables(
    shapes: dict[str, tuple[int, ...]], load: Callable[[str], Any], options: Options
) -> Contents:
    turned = {name: shape[-1:] + shape[:-1] if len(shape) > 2 else shape for name, shape in shapes.items()}
    contents = from_named_arrays("mat", turned, load, options)
    if len(shapes[contents.reading.sheet or ""]) > 2:
        contents.closing_notes.append(STACK_NOTE)
    return contents


def _samples_first(X: Any) -> Any:
    return X.transpose(-1, *range(X.ndim - 1)) if X.ndim > 2 else X


def _sparse_shape(node: h5py.Group) -> tuple[int, ...]:
    return int(node.attrs["MATLAB_sparse"]), len(node["jc"]) - 1


def _attribute(node: h5py.HLObject, name: str) -> str:
    value = node.attrs.get(name, "")
    return value.decode() if isinstance(value, bytes) else str(value)
