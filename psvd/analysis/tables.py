"""Results as labelled tables, and as CSV that is safe to open in a spreadsheet."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from psvd.analysis.pca import PCAResult
from psvd.checks import Array
from psvd.data.dataset import Dataset

FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def component_names(r: int, centred: bool = True) -> list[str]:
    """Only the components of centred data are principal components."""
    return [f"PC{j + 1}" if centred else f"SV{j + 1}" for j in range(r)]


def by_row(data: Dataset, values: Any, columns: list[str], rows: np.ndarray | None = None) -> pd.DataFrame:
    """Put the names and labels of the rows (all, or those given) before `values`."""
    rows = np.arange(data.X.shape[0]) if rows is None else rows
    names = [data.row_names[i] for i in rows] if data.row_names else rows + 1
    table = pd.DataFrame(values, columns=columns, index=pd.Index(names, name="row"))
    for position, (name, label) in enumerate(data.labels.items()):
        while name in table.columns or name == "row":
            name += " (label)"
        table.insert(position, name, label[rows])
    return table


def by_variable(data: Dataset, pca: PCAResult, values: Array) -> pd.DataFrame:
    names = pca.component_names[: values.shape[1]]
    return pd.DataFrame(values, columns=names, index=pd.Index(data.columns, name="variable"))


def scores(data: Dataset, pca: PCAResult) -> pd.DataFrame:
    return by_row(data, pca.scores, pca.component_names)


def loadings(data: Dataset, pca: PCAResult) -> pd.DataFrame:
    return by_variable(data, pca, pca.components.T)


def singular_values(pca: PCAResult) -> pd.DataFrame:
    centred, share = pca.mean is not None, 100 * pca.explained_variance_ratio
    columns = {
        "singular value": pca.svd.s,
        **({"eigenvalue": pca.eigenvalues} if centred else {}),
        "variance %" if centred else "sum of squares %": share,
        "cumulative %": np.cumsum(share),
        "residual": pca.svd.residuals,
    }
    if pca.is_rotated:  # rotated components are no singular vectors
        del columns["singular value"], columns["residual"]
    return pd.DataFrame(columns, index=pd.Index(pca.component_names, name="component"))


def exports(data: Dataset, pca: PCAResult) -> dict[str, Callable[[], pd.DataFrame]]:
    """Name the tables that are taken away as files. Each is built only when it is called."""
    pca = pca.with_data(data)
    tables = {
        "scores": lambda: scores(data, pca),
        "loadings": lambda: loadings(data, pca),
        "singular_values": lambda: singular_values(pca),
    }
    if left_out := data.left_out:
        tables["left_out_scores"] = lambda: by_row(left_out, pca.left_out_scores(), pca.component_names)
    if extra := data.supplementary:
        tables["supplementary_correlations"] = lambda: by_variable(
            extra, pca, pca.supplementary_correlations()
        )
    return tables


def to_csv(table: pd.DataFrame) -> bytes:
    """Write UTF-8 with the byte-order mark that Excel needs, with no text that it would run as a formula."""
    table = table.reset_index(allow_duplicates=True)
    for j, dtype in enumerate(table.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            table.isetitem(j, table.iloc[:, j].map(_inert))
    table.columns = [_inert(name) for name in table.columns]
    return table.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def _inert(cell: Any) -> Any:
    risky = isinstance(cell, str) and (
        cell.lstrip().startswith(FORMULA_STARTS) or cell.startswith(("\t", "\r"))
    )
    return f"'{cell}" if risky else cell
