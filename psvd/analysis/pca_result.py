"""An SVD read as a PCA: scores, loadings, variances, and what they say of rows and variables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from psvd.analysis import interpret, summary
from psvd.analysis.autoencoder import Autoencoder, encode_complete
from psvd.analysis.labelled import LabelledTables
from psvd.checks import Array
from psvd.data.dataset import Dataset
from psvd.data.frames import is_frame, numbers_of
from psvd.matrix import Matrix, is_dask, is_sparse
from psvd.result import SVDResult

if TYPE_CHECKING:
    from psvd.analysis.varimax import RotatedPCA

NO_VARIANCE = 1e-14  # a standard deviation this far below the largest is rounding


@dataclass(frozen=True, eq=False, repr=False)
class PCAResult(LabelledTables):
    """The principal components of m rows and n variables, as `psvd.pca` returns them.

    Attributes are arrays, and the methods that end in ``_table`` give them with their names. If the matrix
    was not centred, read "variance" as "mean square".

    Parameters
    ----------
    svd : SVDResult
        The decomposition of the prepared matrix, with the evidence that it converged.
    scores : ndarray, m × r
        The rows' coordinates along the components.
    deviations : ndarray
        The standard deviation of each prepared variable.
    mean, scale : ndarray or None
        What was subtracted from each column, and what it was then divided by.
    source : Dataset, DataFrame or array, optional
        What was fitted; see `data`.

    References
    ----------
    H. Abdi and L. J. Williams (2010), "Principal component analysis", WIREs Computational Statistics 2(4),
    433–459, defines cos², contributions and supplementary rows and variables.

    Examples
    --------
    >>> import psvd
    >>> p = psvd.pca(psvd.datasets.load("iris"), 2, scale=True)
    >>> p.eigenvalues.round(3).tolist(), p.correlations[:, 0].round(2).tolist()
    ([2.918, 0.914], [0.89, -0.46, 0.99, 0.96])
    """

    is_rotated: ClassVar[bool] = False

    svd: SVDResult
    scores: Any
    deviations: Array
    mean: Array | None
    scale: Array | None
    source: Any = field(default=None, kw_only=True)

    @classmethod
    def of(cls, matrix: Matrix, svd: SVDResult, data: Dataset | None = None) -> PCAResult:
        """Read any SVD as a PCA.

        Parameters
        ----------
        matrix : Matrix
            From `psvd.prepare`.
        svd : SVDResult
            The decomposition of that matrix.
        data : Dataset, optional
            What the matrix was prepared from, for its names and labels.

        Examples
        --------
        >>> import psvd
        >>> iris = psvd.datasets.load("iris")
        >>> uncentred = psvd.prepare(iris.X)
        >>> psvd.PCAResult.of(uncentred, psvd.svd(uncentred), iris).component_names
        ['SV1', 'SV2']
        """
        if not isinstance(matrix, Matrix) or not isinstance(svd, SVDResult):
            raise ValueError(
                "PCAResult.of takes what psvd.prepare returns, and then its SVD; or call psvd.pca."
            )
        # Scores are X·V. For a tall matrix U was made from just that; for a wide one V was made from U.
        scores = matrix.times(svd.Vt.T) * matrix.unit if matrix.is_wide else svd.U * svd.s
        deviations = matrix.column_norms / np.sqrt(max(matrix.shape[0] - 1, 1)) * matrix.unit
        result = cls(svd, scores, deviations, matrix.mean, matrix.scale)
        return result if data is None else result.with_data(data)

    def with_data(self, data: Dataset) -> Self:
        """Return the same result, with the names and labels of the data that was fitted.

        Parameters
        ----------
        data : Dataset

        Examples
        --------
        >>> import psvd
        >>> iris = psvd.datasets.load("iris")
        >>> psvd.pca(iris.X).with_data(iris).data.columns[0]
        'sepal length (cm)'
        """
        m, n = self.scores.shape[0], self.components.shape[1]
        if not isinstance(data, Dataset) or data.X.shape != (m, n):
            raise ValueError(
                f"The PCA is of {m:,} rows and {n:,} variables; pass the Dataset that was fitted."
            )
        return self if data is self.source else replace(self, source=data)

    @property
    def is_named(self) -> bool:
        """Whether the variables have names of their own."""
        return isinstance(self.source, Dataset) or is_frame(self.source)

    @cached_property
    def data(self) -> Dataset | None:
        """What was fitted. An array's columns are called x1, x2 and so on. None if it is not at hand."""
        X = self.source
        if X is None or isinstance(X, Dataset):
            return X
        if is_frame(X):
            return numbers_of(X)
        if is_dask(X) or isinstance(X, Matrix):
            return None
        X = import_module("scipy.sparse").csr_array(X) if is_sparse(X) else np.asarray(X)
        return Dataset(X, [f"x{j + 1}" for j in range(X.shape[1])])

    @property
    def component_names(self) -> list[str]:
        """PC1, PC2 and so on. Only the components of centred data are principal, so others are SV1, SV2."""
        prefix = "SV" if self.mean is None else "PC"
        return [f"{'RC' if self.is_rotated else prefix}{j + 1}" for j in range(len(self.svd.s))]

    @property
    def components(self) -> Array:
        """r × n: the unit direction of each component, whose entries are the loadings."""
        return self.svd.Vt

    @property
    def standard_deviations(self) -> Array:
        """The standard deviation of each component's scores."""
        return self.svd.s / np.sqrt(max(self.scores.shape[0] - 1, 1))

    @property
    def eigenvalues(self) -> Array:
        """The variance of each component."""
        return self.standard_deviations**2

    @cached_property
    def explained_variance_ratio(self) -> Array:
        """Each component's share of the total variance, from 0 to 1."""
        size = self.deviations.max()  # dividing by this first keeps the squares from overflowing
        if size == 0:
            return np.zeros_like(self.svd.s)
        return (self.standard_deviations / size) ** 2 / np.sum((self.deviations / size) ** 2)

    @property
    def coordinates(self) -> Array:
        """n × r: each variable's loadings times the components' standard deviations."""
        return self.components.T * self.standard_deviations

    @property
    def correlations(self) -> Array:
        """n × r: each variable's correlation with each component; 0 for a constant variable."""
        varies = self.deviations > NO_VARIANCE * self.deviations.max()
        return np.clip(self.coordinates / np.where(varies, self.deviations, np.inf)[:, None], -1, 1)

    @property
    def cos2(self) -> Array:
        """n × r: the share of each variable's variance that each component shows."""
        return self.correlations**2

    @property
    def contributions(self) -> Array:
        """n × r: each variable's share of each component in percent; every column sums to 100."""
        return 100 * self.components.T**2

    @property
    def row_contributions(self) -> Array:
        """m × r: each row's share of each component's variance in percent; every column sums to 100."""
        return 100 * (self.scores / np.where(self.svd.s > 0, self.svd.s, np.inf)) ** 2

    @property
    def autoencoder(self) -> Autoencoder:
        """Projects new rows onto the components, and rebuilds rows from their scores."""
        data = self.data if self.is_named else None
        names, steps = (data.columns, data.steps) if data else (None, ())
        return Autoencoder(self.components.T, self.mean, self.scale, names, steps)

    def row_cos2(self) -> Array:
        """Return the share of each row's squared distance from the centre that each component shows, m × r.

        A row with a small sum over the plotted components lies far from the plane of the plot.

        Examples
        --------
        >>> import psvd
        >>> psvd.pca(psvd.datasets.load("iris"), scale=True).row_cos2()[0].round(3).tolist()
        [0.954, 0.043]
        """
        if self.data is None:
            raise ValueError("The rows' cos² needs the data, which this result lacks; call with_data first.")
        return interpret.row_cos2(self.data.X, self)

    def left_out_scores(self) -> Array:
        """Return the scores of the rows in ``data.left_out``, with NaN for any that has missing values.

        Examples
        --------
        >>> import psvd
        >>> data = psvd.clean(psvd.datasets.load("iris"), leave_out=[1, 2, 3])
        >>> psvd.pca(data).left_out_scores().shape
        (3, 2)
        """
        if not (self.is_named and self.data and self.data.left_out):
            return np.empty((0, len(self.svd.s)))
        return encode_complete(self.autoencoder, self.data.left_out.X)

    def supplementary_correlations(self) -> Array:
        """Return the correlation of each variable in ``data.supplementary`` with each component.

        Rows in which the variable is missing are passed over.

        Examples
        --------
        >>> import psvd
        >>> data = psvd.clean(psvd.datasets.load("iris"), supplementary=["sepal width (cm)"])
        >>> psvd.pca(data, scale=True).supplementary_correlations().round(2).tolist()
        [[-0.32, 0.46]]
        """
        if not (self.is_named and self.data and self.data.supplementary):
            return np.empty((0, len(self.svd.s)))
        return interpret.correlations_with(self.data.supplementary.X, self)

    def drivers(self, signs: Sequence[float] | Array | None = None) -> list[str]:
        """Return a sentence for each component on the variables that drive it.

        Parameters
        ----------
        signs : list of 1 or -1, optional
            One for each component: -1 describes it as a mirrored picture shows it.

        Examples
        --------
        >>> import psvd
        >>> psvd.pca(psvd.datasets.load("iris"), scale=True).drivers()[1]
        'PC2 (22.9%) rises with "sepal width (cm)".'
        """
        return interpret.drivers(self, signs)

    def varimax(self, k: int | None = None) -> RotatedPCA:
        """Rotate the first components, so that each variable leans on as few of them as it can.

        Together they explain what they did before, but share it out more evenly. This is Kaiser's varimax,
        on the `coordinates` and with his normalisation, as R's ``varimax`` does it.

        Parameters
        ----------
        k : int, optional
            How many components to rotate and keep; all by default.

        Returns
        -------
        RotatedPCA
            It reads like a PCAResult, with components called RC1, RC2 and so on.

        Examples
        --------
        >>> import psvd
        >>> rotated = psvd.pca(psvd.datasets.load("iris"), scale=True).varimax()
        >>> rotated.correlations[1].round(2).tolist()
        [-0.14, 0.99]
        """
        return import_module("psvd.analysis.varimax").rotated(self, k)

    def __repr__(self) -> str:
        return summary.as_text(self)

    def _repr_html_(self) -> str:
        return summary.as_html(self)

    def __getstate__(self) -> dict[str, Any]:
        """A bare array has no names to keep, and would only make the pickle large."""
        state = {name: value for name, value in vars(self).items() if name != "data"}
        return state if self.is_named else state | {"source": None}
