"""NumPy's npy and npz, and the npz of scipy.sparse.save_npz."""

import io
import warnings
import zipfile
from dataclasses import dataclass
from math import prod
from typing import IO

import numpy as np
from numpy.lib import format as npy_format
from scipy import sparse

from psvd.io import limits
from psvd.io.contents import Contents, StoredArray
from psvd.io.errors import ReadError, damaged, unsupported
from psvd.io.options import Options
from psvd.io.reading import Reading
from psvd.io.table.arrays import checked_sparse, from_named_arrays
from psvd.io.table.columns import from_columns
from psvd.wording import quoted

SIGNATURE = b"\x93NUMPY"
PICKLED = "The array holds Python objects, which can run code when loaded; save it with a numeric dtype."


@dataclass(frozen=True)
class Header:
    shape: tuple[int, ...]
    dtype: np.dtype


def read_npy(data: bytes, options: Options) -> Contents:
    header = _header(io.BytesIO(data))
    limits.check_shape(header.shape)
    array = _load(io.BytesIO(data), len(data))
    if array.dtype.names and array.ndim == 1:
        columns = [(name, array[name]) for name in array.dtype.names]
        return from_columns(columns, Reading("npy"), options)
    return StoredArray(array, reading=Reading("npy"))


def read_npz(archive: zipfile.ZipFile, options: Options) -> Contents:
    members = {member.filename.removesuffix(".npy"): member for member in archive.infolist()}

    def load(name: str) -> np.ndarray:
        return _load(archive.open(members[name]), members[name].file_size)

    if {"format", "shape", "data"} <= members.keys():
        parts = {name: load(name) for name in members}
        return StoredArray(_sparse(parts), reading=Reading("sparse npz"))
    headers = {name: _header(archive.open(member)) for name, member in members.items()}
    shapes = {name: h.shape for name, h in headers.items() if h.dtype.kind in "biufc"}
    texts = {name: h.shape for name, h in headers.items() if h.dtype.kind in "SU"}
    if not shapes and any(header.dtype.hasobject for header in headers.values()):
        raise ReadError(PICKLED)
    contents = from_named_arrays("npz", shapes, load, options, texts)
    if pickled := sum(header.dtype.hasobject for header in headers.values()):
        contents.closing_notes.append(
            f"Left out the arrays of Python objects ({pickled}), which are never loaded."
        )
    return contents


def _header(stream: IO[bytes]) -> Header:
    major, _ = npy_format.read_magic(stream)
    read = npy_format.read_array_header_1_0 if major == 1 else npy_format.read_array_header_2_0
    with warnings.catch_warnings(action="ignore"):  # of headers written by Python 2
        shape, _, dtype = read(stream)
    return Header(shape, dtype)


def _load(stream: IO[bytes], size: int) -> np.ndarray:
    """NumPy allocates what the header declares, so first see that the file is long enough to fill it."""
    header = _header(stream)
    if header.dtype.hasobject:
        raise ReadError(PICKLED)
    limits.check_values(prod(header.shape))
    if prod(header.shape) * max(1, header.dtype.itemsize) > size:
        raise damaged("NumPy file")
    stream.seek(0)
    with warnings.catch_warnings(action="ignore"):
        return npy_format.read_array(stream, allow_pickle=False)


def _sparse(parts: dict[str, np.ndarray]) -> sparse.sparray:
    """Do what scipy.sparse.load_npz does, with the checks that it leaves out."""
    layout, shape = parts["format"].astype(str).item(), parts["shape"].tolist()
    limits.check_shape(shape, stored=parts["data"].size)
    if layout in ("csr", "csc"):
        return checked_sparse(layout, (parts["data"], parts["indices"], parts["indptr"]), shape)
    if layout == "coo":
        coords = parts["coords"] if "coords" in parts else (parts["row"], parts["col"])
        return sparse.coo_array((parts["data"], tuple(coords)), shape=tuple(shape))
    if layout == "dia":
        return sparse.dia_array((parts["data"], parts["offsets"]), shape=tuple(shape)).tocsr()
    raise unsupported(
        "NumPy file", f"the sparse layout {quoted(layout)}", "convert it with tocsr() and save it"
    )
