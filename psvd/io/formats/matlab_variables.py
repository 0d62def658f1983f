"""List the arrays of a .mat file, also within structs and cells, under names such as "Problem.A" and "C{2}".

SciPy reads versions 4 to 7. Version 7.3 is HDF5, with every array transposed.
"""

import io
from collections.abc import Callable, Iterator
from functools import partial
from math import prod
from typing import Any, Literal, NamedTuple

import h5py
import numpy as np
import scipy.io
from scipy import sparse
from scipy.io.matlab import MatlabFunction, MatlabOpaque

from psvd.io import limits
from psvd.io.formats import hdf5_access
from psvd.io.table.arrays import checked_sparse

INTEGERS = [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)]
NUMERIC = {"double", "single", "logical", "sparse", *INTEGERS}
DEEPEST = 8  # structs and cells within each other
MOST_ELEMENTS = 100  # of a cell or struct array, for each to be listed


class Variable(NamedTuple):
    kind: Literal["numbers", "text", "object"]
    shape: tuple[int, ...] = ()
    load: Callable[[], Any] = tuple


Variables = Iterator[tuple[str, Variable]]


def in_version_5(data: bytes) -> Variables:
    """A matrix is listed from its header alone, so that its size can be refused before it is allocated."""
    for name, stream in _streams(data):
        try:
            [(_, shape, kind)] = [entry for entry in scipy.io.whosmat(stream) if entry[0] == name]
        except (TypeError, ValueError):  # SciPy finds no shape for MATLAB's own classes
            shape, kind = (), "opaque"
        if kind in NUMERIC:
            yield name, Variable("numbers", shape, partial(_load_5, stream, name, shape, kind))
        elif kind == "opaque":
            yield "an object" if name == "None" else name, Variable("object")
        elif kind != "function":
            limits.check_values(prod(shape))
            yield from _within_5(name, _variable(stream, name), DEEPEST)


def _streams(data: bytes) -> list[tuple[str, io.BytesIO]]:
    """Return a file for each variable, so that one which SciPy cannot list does not hide the others."""
    if not data.startswith(b"MATLAB"):  # version 4
        return [(name, io.BytesIO(data)) for name, _, _ in scipy.io.whosmat(io.BytesIO(data))]
    streams = scipy.io.matlab.varmats_from_mat(io.BytesIO(data))
    return [(name, stream) for name, stream in streams if name and not name.startswith("__")]


def _variable(stream: io.BytesIO, name: str) -> Any:
    return scipy.io.loadmat(stream, variable_names=[name], spmatrix=False)[name]


def _load_5(stream: io.BytesIO, name: str, shape: tuple[int, ...], kind: str) -> Any:
    if kind not in ("sparse", "logical"):  # a logical matrix may be sparse as well
        limits.check_values(prod(shape))
    X = _checked(_variable(stream, name))
    # MATLAB stores doubles that happen to be whole in the smallest integer type.
    return X.astype(float) if kind == "double" and X.dtype.kind in "iu" else X


def _checked(X: Any) -> Any:
    if not sparse.issparse(X):
        limits.check_values(X.size)
        return X
    X = X.tocsc()
    return checked_sparse("csc", (X.data, X.indices, X.indptr), X.shape)


def _within_5(name: str, value: Any, depth: int) -> Variables:
    if value is None or isinstance(value, MatlabFunction) or 0 in value.shape or not depth:
        return
    if isinstance(value, MatlabOpaque):
        yield name, Variable("object")
    elif value.dtype.kind in "biufc":
        yield name, Variable("numbers", value.shape, partial(_checked, value))
    elif value.dtype.kind == "U":  # a matrix of characters comes as its rows
        yield name, _texts(value.ravel().tolist())
    elif value.dtype.names:
        for field in value.dtype.names:
            # One field of a struct array is like a cell array.
            inner = value[field].item() if value.size == 1 else np.asarray(value[field])
            yield from _within_5(f"{name}.{field}", inner, depth - 1)
    elif value.dtype.kind == "O":
        cells = value.ravel(order="F").tolist()
        if all(cell is not None and (cell.dtype.kind == "U" or 0 in cell.shape) for cell in cells):
            yield name, _texts([" ".join(cell.ravel().tolist()) for cell in cells])
        elif len(cells) <= MOST_ELEMENTS:
            for k, cell in enumerate(cells):
                yield from _within_5(f"{name}{{{k + 1}}}", cell, depth - 1)


def _texts(texts: list[str]) -> Variable:
    return Variable("text", (len(texts),), lambda: np.array([text.rstrip("\0 ") for text in texts], object))


def in_version_7_3(data: bytes) -> Variables:
    file = hdf5_access.open_file(data)
    for name in file:
        if not name.startswith("#"):  # what cells and objects refer to
            yield from _within_7_3(name, file[name], DEEPEST)


def _within_7_3(name: str, node: Any, depth: int) -> Variables:
    kind = _class_of(node)
    if "MATLAB_empty" in node.attrs or kind == "function_handle" or not depth:
        return
    if "MATLAB_sparse" in node.attrs:
        shape = (int(node.attrs["MATLAB_sparse"]), len(node["jc"]) - 1)
        yield name, Variable("numbers", shape, partial(_sparse_7_3, node, shape))
    elif isinstance(node, h5py.Group):
        for field in node:
            yield from _within_7_3(f"{name}.{field}", node[field], depth - 1)
    elif kind in NUMERIC:
        yield name, Variable("numbers", node.shape[::-1], partial(_dense_7_3, node))
    elif kind == "char":
        yield name, _texts(_rows_of_characters(node))
    elif h5py.check_ref_dtype(node.dtype):  # a cell array, or one field of a struct array
        cells = [node.file[reference] for reference in hdf5_access.load(node).ravel()]
        if all(_class_of(cell) == "char" or "MATLAB_empty" in cell.attrs for cell in cells):
            yield name, _texts([" ".join(_rows_of_characters(cell)) for cell in cells])
        elif len(cells) <= MOST_ELEMENTS:
            for k, cell in enumerate(cells):
                yield from _within_7_3(f"{name}{{{k + 1}}}", cell, depth - 1)
    else:
        yield name, Variable("object")


def _dense_7_3(node: h5py.Dataset) -> np.ndarray:
    return _complex_if_paired(hdf5_access.load(node).T)


def _sparse_7_3(node: h5py.Group, shape: tuple[int, int]) -> sparse.csr_array:
    # A matrix of zeros has neither values nor row indices.
    values, rows = (hdf5_access.load(node[part]) if part in node else np.empty(0) for part in ("data", "ir"))
    pointers = hdf5_access.load(node["jc"])
    return checked_sparse("csc", (_complex_if_paired(values), rows.astype(int), pointers.astype(int)), shape)


def _complex_if_paired(values: np.ndarray) -> np.ndarray:
    return values["real"] + 1j * values["imag"] if values.dtype.names else values


def _rows_of_characters(node: h5py.Dataset) -> list[str]:
    if "MATLAB_empty" in node.attrs:
        return []
    codes = np.atleast_2d(hdf5_access.load(node).T)
    encoding = "utf-32-le" if codes.itemsize == 4 else "utf-16-le"
    codes = codes.astype("<u4" if codes.itemsize == 4 else "<u2")
    return [row.tobytes().decode(encoding, errors="replace") for row in codes]


def _class_of(node: h5py.HLObject) -> str:
    value = node.attrs.get("MATLAB_class", "")
    return value.decode() if isinstance(value, bytes) else str(value)
