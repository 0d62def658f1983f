"""The methods of a PCAResult that give its arrays as DataFrames. pandas loads when one is first called."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

from psvd.data.dataset import Dataset, has_index

if TYPE_CHECKING:
    from pandas import DataFrame

OF_ROWS = ("cos2", "contributions")
OF_VARIABLES = ("correlations", "cos2", "contributions", "coordinates")


class LabelledTables:
    def scores_table(self) -> DataFrame:
        """Return the scores, after the rows' names and labels.

        Examples
        --------
        >>> import psvd
        >>> list(psvd.pca(psvd.datasets.load("iris")).scores_table().columns)
        ['species', 'PC1', 'PC2']
        """
        pca: Any = self
        return _by_row(pca, pca.scores)

    def loadings_table(self) -> DataFrame:
        """Return the loadings, with a row for each variable.

        Examples
        --------
        >>> import psvd
        >>> psvd.pca(psvd.datasets.load("iris")).loadings_table()["PC1"].idxmax()
        'petal length (cm)'
        """
        pca: Any = self
        return _tables().by_variable(names_of(pca), pca, pca.components.T)

    def variance_table(self) -> DataFrame:
        """Return each component's singular value, eigenvalue and share of the variance.

        Examples
        --------
        >>> import psvd
        >>> psvd.pca(psvd.datasets.load("iris")).variance_table()["cumulative %"].round(1).tolist()
        [92.5, 97.8]
        """
        return _tables().singular_values(self)

    def rows_table(self, measure: str = "cos2") -> DataFrame:
        """Return how well each component shows each row, or how much each row makes of it.

        Parameters
        ----------
        measure : {"cos2", "contributions"}
            See `row_cos2` and `row_contributions`.

        Examples
        --------
        >>> import psvd
        >>> int(psvd.pca(psvd.datasets.load("iris")).rows_table("contributions")["PC1"].idxmax())
        119
        """
        pca: Any = self
        _check_measure(measure, OF_ROWS)
        return _by_row(pca, pca.row_cos2() if measure == "cos2" else pca.row_contributions)

    def variables_table(self, measure: str = "correlations") -> DataFrame:
        """Return one measure of how each variable goes with each component.

        Parameters
        ----------
        measure : {"correlations", "cos2", "contributions", "coordinates"}
            See the attributes of those names. The first two end with the supplementary variables.

        Examples
        --------
        >>> import psvd
        >>> psvd.pca(psvd.datasets.load("iris")).variables_table("contributions").sum().round().tolist()
        [100.0, 100.0]
        """
        pca: Any = self
        _check_measure(measure, OF_VARIABLES)
        data, values = names_of(pca), getattr(pca, measure)
        if data.supplementary and measure in ("correlations", "cos2"):
            extra = pca.supplementary_correlations()
            values = np.vstack([values, extra if measure == "correlations" else extra**2])
            data = Dataset(None, data.columns + data.supplementary.columns)
        return _tables().by_variable(data, pca, values)


def names_of(pca: Any) -> Dataset:
    """Return the fitted data, or where that is not at hand, a stand-in with numbered rows and columns."""
    m, n = pca.scores.shape[0], pca.components.shape[1]
    return pca.data or Dataset(np.broadcast_to(np.nan, (m, n)), [f"x{j + 1}" for j in range(n)])


def _by_row(pca: Any, values: Any) -> DataFrame:
    data = names_of(pca)
    table = _tables().by_row(data, np.asarray(values), pca.component_names)
    return table.set_axis(data.index) if has_index(data) else table


def _tables() -> ModuleType:
    return import_module("psvd.analysis.tables")


def _check_measure(measure: str, among: tuple[str, ...]) -> None:
    if measure not in among:
        raise ValueError(f"measure={measure!r} is unknown; choose one of {', '.join(among)}.")
