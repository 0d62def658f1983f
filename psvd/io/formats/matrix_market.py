"""Matrix Market: sparse in its coordinate form, dense in its array form.

SciPy's reader stops at the first character of a number that it does not expect, and takes 1.5D+03 for 1.5.
So the entries are read here with Arrow, which takes a number whole or not at all.
"""

import re
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv
from scipy import sparse

from psvd.io import limits
from psvd.io.contents import Contents, StoredArray
from psvd.io.errors import ReadError, unsupported
from psvd.io.options import Options
from psvd.io.reading import Reading
from psvd.io.text.aligned import squeezed
from psvd.io.text.encoding import to_utf8
from psvd.wording import printable

KIND = "Matrix Market file"
HEADER = re.compile(rb"\s*%%?MatrixMarket ?([^\n]*)\n(?:%[^\n]*\n|\n)*+([^\n]*)\n?", re.IGNORECASE)
KNOWN = [
    {"matrix"},
    {"coordinate", "array"},
    {"real", "double", "integer", "unsigned-integer", "pattern"},
    {"general", "symmetric", "skew-symmetric", "hermitian"},
]
LARGEST_EXACT = 2**53  # of the whole numbers in a float


def read(data: bytes, options: Options) -> Contents:
    text = squeezed(to_utf8(data, options.encoding)[0])
    header = HEADER.match(text)
    assert header
    words = header[1].decode().lower().split()
    if "complex" in words:
        raise ReadError(
            "The matrix is complex and psvd works on real numbers; save its real part or modulus."
        )
    if len(words) < len(KNOWN) or any(word not in known for word, known in zip(words, KNOWN, strict=False)):
        raise unsupported(KIND, f"the type {printable(' '.join(words))[:60]}", "save it as a real matrix")
    _, layout, field, symmetry = words[:4]
    sizes = [int(float(size)) for size in header[2].split()]
    shape = (sizes[0], sizes[1])
    body = text[header.end() :]
    if layout == "array":
        limits.check_shape(shape)
        X = _dense(body, shape, symmetry)
    else:
        limits.check_shape(shape, stored=sizes[2])
        X = _sparse(_entries(body, 2 if field == "pattern" else 3, sizes[2]), shape, symmetry)
    values: Any = X.data if sparse.issparse(X) else X
    if "integer" in field and (np.abs(values) <= LARGEST_EXACT).all() and (values % 1 == 0).all():
        X = X.astype(np.int64)
    return StoredArray(X, reading=Reading("mtx"))


def _entries(body: bytes, width: int, count: int) -> np.ndarray:
    """Return one row for each entry."""
    if b"%" in body:
        body = re.sub(rb" ?%[^\n]*", b"", body)
    body = body.translate(bytes.maketrans(b"Dd", b"ee"), delete=b"+")  # Fortran writes +1.5D+03
    entries = np.empty((0, width))
    if body.strip():
        names = [str(j) for j in range(width)]
        try:
            table = csv.read_csv(
                pa.py_buffer(body),
                csv.ReadOptions(column_names=names),
                csv.ParseOptions(delimiter=" "),
                csv.ConvertOptions(column_types=dict.fromkeys(names, pa.float64())),
            )
        except pa.ArrowInvalid as error:
            cause = printable(str(error)).rpartition("error")[2].strip(": ")[:100]
            raise ReadError(f"This {KIND} has an unreadable entry ({cause}); mend the line.") from error
        entries = np.array([column.to_numpy() for column in table.columns]).T
    if len(entries) != count:
        raise ReadError(f"This {KIND} declares {count:,} entries but holds {len(entries):,}; save it again.")
    return entries


def _dense(body: bytes, shape: tuple[int, int], symmetry: str) -> np.ndarray:
    """The values run down the columns. Of a symmetric matrix, only the lower triangle is listed."""
    body = re.sub(rb"%[^\n]*", b"", body).replace(b" ", b"\n")
    if symmetry == "general":
        return _entries(body, 1, shape[0] * shape[1]).reshape(shape, order="F")
    is_skew = symmetry == "skew-symmetric"
    columns, rows = np.triu_indices(shape[0], 1 if is_skew else 0)
    values = _entries(body, 1, len(rows)).ravel()
    X = np.zeros(shape)
    X[columns, rows] = -values if is_skew else values
    X[rows, columns] = values
    return X


def _sparse(entries: np.ndarray, shape: tuple[int, int], symmetry: str) -> sparse.csr_array:
    places = entries[:, :2]
    if not ((places >= 1) & (places <= shape)).all() or (np.floor(places) != places).any():
        raise ReadError(
            f"This {KIND} has an entry outside its {shape[0]:,} × {shape[1]:,} matrix; "
            "number the rows and columns from 1."
        )
    rows, columns = places.T.astype(np.int32) - 1
    values = entries[:, 2] if entries.shape[1] == 3 else np.ones(len(entries))
    X = sparse.csr_array((values, (rows, columns)), shape=shape)
    if symmetry == "general":
        return X
    mirror = (sparse.tril(X, -1) + sparse.triu(X, 1)).T.tocsr()
    # Some programs list both triangles, against the rule. An entry that is there already is not added again.
    mirror = mirror - mirror.multiply(X != 0)
    return X - mirror if symmetry == "skew-symmetric" else X + mirror
