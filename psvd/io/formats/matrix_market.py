"""Matrix Market: sparse in its coordinate form, dense in its array form."""

import io

import scipy.io

from psvd.io import limits
from psvd.io.contents import Contents, StoredArray
from psvd.io.errors import damaged
from psvd.io.options import Options
from psvd.io.reading import Reading


def read(data: bytes, options: Options) -> Contents:
    data = data.rstrip() + b"\n"  # SciPy's parser can run past a last line that has no end
    rows, columns, entries, layout, _, _ = scipy.io.mminfo(io.BytesIO(data))
    limits.check_shape((rows, columns), stored=entries if layout == "coordinate" else None)
    if entries > 2 * len(data):  # even a symmetric matrix cannot list so many
        raise damaged("Matrix Market file")
    X = scipy.io.mmread(io.BytesIO(data), spmatrix=False)
    return StoredArray(X, reading=Reading("mtx"))
