"""A fitted decomposition with its names and its steps, to save, load again and apply to new rows."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import IO, Any

import numpy as np

from psvd.analysis import model_file
from psvd.analysis.autoencoder import Autoencoder, encode_complete
from psvd.analysis.labelled import names_of
from psvd.analysis.model_file import FORMAT_VERSION
from psvd.analysis.pca import PCAResult
from psvd.checks import Array, numeric_array
from psvd.data.alike import read_alike
from psvd.data.dataset import Dataset
from psvd.data.frames import is_frame, is_numbered, numbers_of
from psvd.data.steps import repeat
from psvd.data.steps.base import Transform
from psvd.data.steps.normalising import LogOnePlus
from psvd.matrix import is_sparse
from psvd.wording import counted, listing, printable

__all__ = ["FORMAT_VERSION", "Model"]

ROWS_CHECKED = 20  # when checking that some data is what was fitted
SAME_SCORES = 1e-4  # relative to the first component's standard deviation


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """All that is needed to place new rows in a fitted PCA. Make one with `Model.of` or `Model.load`.

    Parameters
    ----------
    U, s, Vt, mean, scale : ndarray
        (X − mean) / scale ≈ U·diag(s)·Vt, where X is the data after the steps.
    explained_variance_ratio : ndarray
        Each component's share of the variance.
    columns, row_names : list of str
        The names of the fitted variables and rows. The second is empty if the rows had none.
    log1p : bool
        Whether the values went through log(1 + x).
    converged : bool
        Whether the run did.
    steps : tuple
        What `psvd.clean` did to the values, with what each step learnt from the fitted rows.
    reading : dict, optional
        The overrides with which `psvd.read` read the fitted file.

    Examples
    --------
    >>> import psvd
    >>> iris = psvd.datasets.load("iris")
    >>> psvd.Model.of(psvd.pca(psvd.clean(iris, log1p=True)))
    Model of 2 components, with 98.2% of the variance
      takes 4 variables: "sepal length (cm)", "sepal width (cm)", "petal length (cm)" and "petal width (cm)"
      Each value x was replaced by log(1 + x).
    """

    U: Array
    s: Array
    Vt: Array
    mean: Array
    scale: Array
    explained_variance_ratio: Array
    columns: list[str]
    row_names: list[str]
    log1p: bool
    converged: bool
    steps: tuple[Transform, ...] = ()
    reading: dict[str, Any] | None = None

    @classmethod
    def of(cls, pca: PCAResult, data: Dataset | None = None, *, log1p: bool = False) -> Model:
        """Make the model of a PCA.

        Parameters
        ----------
        pca : PCAResult
        data : Dataset or DataFrame, optional
            What was fitted, if `pca` was given only its array.
        log1p : bool
            Say that the fitted matrix was log(1 + data.X), taken by hand. `psvd.clean` records its own.

        Warns
        -----
        UserWarning
            If `data` does not give the PCA's scores, so that some step must be missing from the model.

        Examples
        --------
        >>> import psvd
        >>> data = psvd.clean(psvd.datasets.load("iris"), log1p=True)
        >>> psvd.Model.of(psvd.pca(data.X), data).log1p
        True
        """
        data = numbers_of(data) if is_frame(data) else data
        if not isinstance(pca, PCAResult) or not isinstance(data, Dataset | None):
            raise ValueError("Model.of takes what psvd.pca returns, and then the Dataset that was fitted.")
        if pca.is_rotated:
            raise ValueError(
                "A model holds principal components; make it from the rotated result's .unrotated."
            )
        fitted = names_of(pca)
        data, n = data or fitted, len(fitted.columns)
        if len(data.columns) != n:
            raise ValueError(
                f"The PCA has {n} variables and the data {len(data.columns)}; pass the fitted data."
            )
        steps = fitted.steps or data.steps
        mean = np.zeros(n) if pca.mean is None else pca.mean
        scale = np.ones(n) if pca.scale is None else pca.scale
        U, s, Vt = pca.svd
        model = cls(
            U,
            s,
            Vt,
            mean,
            scale,
            pca.explained_variance_ratio,
            list(data.columns),
            list(data.row_names or []),
            bool(log1p) or any(isinstance(step, LogOnePlus) for step in steps),
            pca.svd.converged,
            steps,
            dict(data.overrides) or None,
        )
        if data is not fitted and not _gives_the_scores(model, data, pca):
            warnings.warn(
                "This data does not give the PCA's scores, so the model lacks a step that made the fitted "
                "matrix; take every step with psvd.clean, and pass what it returns.",
                stacklevel=2,
            )
        return model

    @property
    def inputs(self) -> list[str]:
        """The variables that new rows need. A row's total, for one, needs more than the fitted `columns`."""
        return next((step.columns for step in self.steps if step.columns), self.columns)

    def read(self, source: Any, name: str | None = None) -> Dataset:
        """Read a file of new rows as the fitted file was read: transposed or pivoted alike, for example.

        Parameters
        ----------
        source : path, bytes or binary file
        name : str, optional
            What to call the data.

        Examples
        --------
        >>> import psvd
        >>> data = psvd.read(b"gene,s1,s2,s3\\ng1,1,5,3\\ng2,4,2,2", transpose=True)
        >>> psvd.Model.of(psvd.pca(data)).read(b"gene,s4,s5\\ng1,7,1\\ng2,3,3").row_names
        ['s4', 's5']
        """
        return read_alike(source, self.reading or {}, self.inputs, name)

    def transform(self, data: Any) -> Array:
        """Return the scores of new rows, after every step that the fitted rows went through.

        Parameters
        ----------
        data : Dataset, DataFrame, path, bytes or array
            The rows as they were measured. Columns are matched by name, and others are passed over; an
            array must have the `inputs` in order. A Dataset skips the steps that it has been through.

        Returns
        -------
        ndarray
            A row with missing values gets NaN, unless the fit filled its own.

        Examples
        --------
        >>> import numpy as np, psvd
        >>> iris = psvd.datasets.load("iris")
        >>> p = psvd.pca(psvd.clean(iris, normalise="clr"))
        >>> np.allclose(psvd.Model.of(p).transform(iris), p.scores)
        True
        """
        X = repeat(self._all_steps, self._as_dataset(data), self.columns)
        return encode_complete(Autoencoder(self.Vt.T, self.mean, self.scale), X)

    def save(self, file: str | PathLike[str] | IO[bytes]) -> None:
        """Write an npz of plain arrays, which NumPy alone can open.

        Parameters
        ----------
        file : path or binary file
            A path is used exactly as given, with no ending added.

        Examples
        --------
        >>> import io, numpy as np, psvd
        >>> file = io.BytesIO()
        >>> psvd.Model.of(psvd.pca(psvd.datasets.load("iris"))).save(file)
        >>> np.load(io.BytesIO(file.getvalue()))["Vt"].shape
        (2, 4)
        """
        if isinstance(file, str | PathLike):
            with Path(file).open("wb") as stream:
                return self.save(stream)
        return model_file.write(file, self)

    @classmethod
    def load(cls, file: str | PathLike[str] | IO[bytes]) -> Model:
        """Open a model that this or an earlier release saved. No code in the file is run.

        Parameters
        ----------
        file : path or binary file

        Examples
        --------
        >>> import io, psvd
        >>> file = io.BytesIO()
        >>> psvd.Model.of(psvd.pca(psvd.datasets.load("iris"))).save(file)
        >>> psvd.Model.load(io.BytesIO(file.getvalue())).columns[0]
        'sepal length (cm)'
        """
        return cls(**model_file.read(file))

    def __repr__(self) -> str:
        title = (
            f"Model of {counted(len(self.s), 'component')}, with {self.explained_variance_ratio.sum():.1%} "
            f"of the variance{'' if self.converged else ', NOT converged'}"
        )
        inputs = f"takes {counted(len(self.inputs), 'variable')}: {listing(self.inputs)}"
        return "\n  ".join(map(printable, [title, inputs, *(step.describe() for step in self._all_steps)]))

    @property
    def _all_steps(self) -> tuple[Transform, ...]:
        """In format 1, and after a logarithm taken by hand, `log1p` is the only record of it."""
        is_recorded = any(isinstance(step, LogOnePlus) for step in self.steps)
        return (*self.steps, LogOnePlus([])) if self.log1p and not is_recorded else self.steps

    def _as_dataset(self, rows: Any) -> Dataset:
        if isinstance(rows, Dataset):
            return rows
        if isinstance(rows, str | bytes | PathLike) or hasattr(rows, "seek"):
            return self.read(rows)
        if is_frame(rows):
            data = numbers_of(rows)
            fit_had_no_names = self.inputs == [f"x{j + 1}" for j in range(len(self.inputs))]
            one_side_has_none = fit_had_no_names or is_numbered(rows.columns)
            if not (one_side_has_none and set(self.inputs).isdisjoint(data.columns)):
                return data
            rows = data.X
        X = rows.tocsr() if is_sparse(rows) else numeric_array(rows, "data")
        if X.shape[1] != len(self.inputs):
            raise ValueError(f"These rows have {X.shape[1]} columns; give the {len(self.inputs)} of the fit.")
        return Dataset(X, self.inputs)


def _gives_the_scores(model: Model, data: Dataset, pca: PCAResult) -> bool:
    """Try the first rows. Data of another length is there for its names only, and passes."""
    if np.shape(data.X)[:1] != pca.scores.shape[:1]:
        return True
    try:
        scores = model.transform(Dataset(data.X[:ROWS_CHECKED], data.columns, steps=data.steps))
    except ValueError:
        return False
    errors = np.abs(scores - np.asarray(pca.scores[:ROWS_CHECKED]))
    return not np.any(errors > SAME_SCORES * pca.standard_deviations[0])
