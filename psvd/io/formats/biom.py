"""BIOM 1.0, the JSON in which microbiome tools keep their counts: taxa in rows, samples in columns."""

from typing import Any

import numpy as np
from scipy import sparse

from psvd.io import limits
from psvd.io.contents import StoredArray
from psvd.io.reading import Reading


def is_biom(document: Any) -> bool:
    return isinstance(document, dict) and {"rows", "columns", "data", "matrix_type"} <= document.keys()


def from_json(document: dict[str, Any]) -> StoredArray:
    taxa = [str(row["id"]) for row in document["rows"]]
    samples = [str(column["id"]) for column in document["columns"]]
    shape = (len(taxa), len(samples))
    limits.check_shape(shape, stored=len(document["data"]))
    values = np.array(document["data"], float)
    if document["matrix_type"] == "sparse":
        rows, columns, counts = values.reshape(-1, 3).T
        X = sparse.coo_array((counts, (rows.astype(int), columns.astype(int))), shape=shape)
    else:
        X = values.reshape(shape)
    facts = [column.get("metadata") or {} for column in document["columns"]]
    keys = dict.fromkeys(key for fact in facts for key in fact)
    labels = {key: [str(fact.get(key, "")) for fact in facts] for key in keys}
    return StoredArray(
        X, samples, taxa, column_labels=labels, reading=Reading("biom"), samples_in_columns=True
    )
