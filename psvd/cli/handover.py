"""Write data that is in memory as a saved analysis, so that the dashboard reads it as it reads any file."""

import io
from collections.abc import Callable
from typing import Any

import h5py
import numpy as np
import pandas as pd
from PIL import Image
from scipy import sparse

from psvd.analysis.recipe import Recipe
from psvd.analysis.saved import SavedAnalysis
from psvd.checks import numeric_array
from psvd.data.dataset import Dataset
from psvd.data.frames import as_dataset, is_frame
from psvd.io.table.cells import unique_names


def as_saved_analysis(data: Any) -> SavedAnalysis:
    if sparse.issparse(data):
        return SavedAnalysis(Recipe(), [("data.npz", _written(sparse.save_npz, sparse.csr_array(data)))])
    if not (isinstance(data, Dataset) or is_frame(data)):
        values = data.astype(float).filled(np.nan) if np.ma.is_masked(data) else data
        return SavedAnalysis(Recipe(), [("data.npy", _written(np.save, numeric_array(values, "data")))])
    data = as_dataset(data, "explore")
    name = data.name or "data"
    if data.channels and data.X.dtype == np.uint8:
        picture = Image.fromarray(np.dstack(np.hsplit(data.X, 3)) if data.channels == 3 else data.X)
        return SavedAnalysis(Recipe({"colour": data.channels == 3}), [(name, _written(picture.save, "PNG"))])
    cleaning = {"image_shape": data.image_shape} if data.image_shape else {}
    if sparse.issparse(data.X):
        return SavedAnalysis(Recipe(cleaning=cleaning), [(name, _written(_write_anndata, data))])
    table, roles = _as_table(data)
    return SavedAnalysis(Recipe({"roles": roles}, cleaning=cleaning), [(name, _written(table.to_parquet))])


def _written(write: Callable[..., object], *arguments: Any) -> bytes:
    write(stream := io.BytesIO(), *arguments)
    return stream.getvalue()


def _as_table(data: Dataset) -> tuple[pd.DataFrame, dict[str, str]]:
    """Every column's role is stated, since the reader would otherwise guess again."""
    text = dict(data.labels)
    roles = ["variable"] * len(data.columns) + ["label"] * len(text)
    names, columns = [*data.columns, *text], list(text.values())
    if data.row_names:
        names.append("row")
        roles.append("name")
        columns.append(np.array(data.row_names))
    table = pd.concat([pd.DataFrame(data.X), *map(pd.Series, columns)], axis=1)
    table.columns = unique_names(names)
    return table, dict(zip(table.columns, roles, strict=True))


def _write_anndata(stream: io.BytesIO, data: Dataset) -> None:
    """Of the formats that psvd reads, this one holds a sparse matrix together with its names."""
    X = sparse.csr_array(data.X)
    row_names = data.row_names or [str(i + 1) for i in range(X.shape[0])]
    # A slash would be read as a step in an HDF5 path.
    labels: dict[str, Any] = {name.replace("/", " "): values for name, values in data.labels.items()}
    with h5py.File(stream, "w") as file:
        file.create_group("X").attrs.update({"encoding-type": "csr_matrix", "shape": X.shape})
        file["X"].update({"data": X.data, "indices": X.indices, "indptr": X.indptr})
        for group, index, columns in (("obs", row_names, labels), ("var", data.columns, {})):
            for name, words in {"_index": index, **columns}.items():
                file.create_dataset(f"{group}/{name}", data=list(map(str, words)), dtype=h5py.string_dtype())
            file[group].attrs.update({"_index": "_index", "column-order": list(columns)})
