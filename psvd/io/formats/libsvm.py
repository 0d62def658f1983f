"""LIBSVM's sparse text: on each line a target, and then pairs such as 3:0.5."""

import io

from scipy import sparse
from sklearn.datasets import load_svmlight_file

from psvd.io import limits
from psvd.io.contents import Contents, StoredArray
from psvd.io.errors import ReadError
from psvd.io.options import Options
from psvd.io.reading import Reading
from psvd.io.table.arrays import vector_text
from psvd.io.text.encoding import to_utf8
from psvd.wording import printable


def read(data: bytes, options: Options) -> Contents:
    text, encoding, notes = to_utf8(data, options.encoding)
    limits.check_values(text.count(b":"))
    try:
        X, targets, queries = load_svmlight_file(io.BytesIO(text), multilabel=True, query_id=True)
    except (ValueError, OverflowError) as error:
        raise ReadError(
            f"This is not valid LIBSVM text ({printable(str(error))[:100]}); "
            "write each line as a target and pairs such as 3:0.5, in rising order."
        ) from error
    limits.check_shape(X.shape, stored=X.nnz)
    labels = {"target": [",".join(f"{target:.15g}" for target in row) for row in targets]}
    if len(queries) == X.shape[0]:
        labels["qid"] = vector_text(queries)
    return StoredArray(sparse.csr_array(X), labels=labels, reading=Reading("libsvm", encoding), notes=notes)
