"""The IDX format, in which MNIST is published."""

import struct
from math import prod

import numpy as np

from psvd.io import limits
from psvd.io.contents import Contents, StoredArray
from psvd.io.errors import damaged
from psvd.io.options import Options
from psvd.io.reading import Reading

DTYPES = {0x08: "u1", 0x09: "i1", 0x0B: ">i2", 0x0C: ">i4", 0x0D: ">f4", 0x0E: ">f8"}


def is_idx(data: bytes) -> bool:
    """The file opens with two zero bytes, the type and the number of dimensions."""
    return len(data) >= 4 and data[:2] == b"\0\0" and data[2] in DTYPES and 1 <= data[3] <= 4


def read(data: bytes, options: Options) -> Contents:
    dtype, start = np.dtype(DTYPES[data[2]]), 4 + 4 * data[3]
    if len(data) < start:
        raise damaged("IDX file")
    shape = struct.unpack(f">{data[3]}I", data[4:start])
    limits.check_shape(shape)
    if len(data) != start + prod(shape) * dtype.itemsize:
        raise damaged("IDX file")
    array = np.frombuffer(data, dtype, offset=start).reshape(shape).copy()
    return StoredArray(array, reading=Reading("idx"))
