"""Open HDF5 and load its arrays. HDF5 can point to other files, which is never followed."""

import io
from math import prod

import h5py
import numpy as np

from psvd.io import limits
from psvd.io.errors import ReadError, unsupported
from psvd.wording import quoted

ELSEWHERE = "The HDF5 file points to data in other files, which are never opened; save it as one file."


def open_file(data: bytes) -> h5py.File:
    """Open from memory, and refuse a file with any link that leads out of it."""
    file = h5py.File(io.BytesIO(data), "r")
    inside = (h5py.h5l.TYPE_HARD, h5py.h5l.TYPE_SOFT)
    if file.id.links.visit(lambda _, link: link.type not in inside or None, info=True):
        raise ReadError(ELSEWHERE)
    # Even asking for the shape of a virtual dataset can open its sources, so look before anything does.
    if file.visititems(lambda _, node: _is_elsewhere(node) or None):
        raise ReadError(ELSEWHERE)
    return file


def _is_elsewhere(node: h5py.HLObject) -> bool:
    return isinstance(node, h5py.Dataset) and bool(node.is_virtual or node.external)


def load(node: h5py.Dataset) -> np.ndarray:
    if _is_elsewhere(node):
        raise ReadError(ELSEWHERE)
    limits.check_values(prod(node.shape))
    limits.check_unpacked(prod(node.shape) * node.dtype.itemsize)
    plist = node.id.get_create_plist()
    for code, _, _, name in map(plist.get_filter, range(plist.get_nfilters())):
        if not h5py.h5z.filter_avail(code):
            compression = f"the compression {quoted(name.decode(errors='replace') or code)}"
            raise unsupported("HDF5 file", compression, "save it with gzip or without compression")
    return node[()]
