"""A fitted decomposition with its names, to save, load again and apply to new rows."""

from __future__ import annotations

import zipfile
import zlib
from dataclasses import dataclass, fields
from os import PathLike
from pathlib import Path
from typing import IO, Any

import numpy as np

from psvd.analysis.autoencoder import Autoencoder
from psvd.analysis.pca import PCAResult
from psvd.checks import Array
from psvd.data.cleaning import log_one_plus
from psvd.data.dataset import Dataset

FORMAT_VERSION = 1  # docs/library.md lists the arrays


@dataclass(frozen=True, eq=False)
class Model:
    """(X − mean) / scale ≈ U·diag(s)·Vt, where X is the data, or log(1 + data) if `log1p`."""

    U: Array
    s: Array
    Vt: Array
    mean: Array
    scale: Array
    explained_variance_ratio: Array
    columns: list[str]
    row_names: list[str]  # empty if the rows had no names
    log1p: bool
    converged: bool

    @classmethod
    def of(cls, pca: PCAResult, data: Dataset, *, log1p: bool = False) -> Model:
        """Join a PCA to the names of the data that it was fitted to."""
        n = pca.components.shape[1]
        if len(data.columns) != n:
            raise ValueError(
                f"The PCA has {n} variables and the data {len(data.columns)}; pass the fitted data."
            )
        mean, scale = (
            np.zeros(n) if pca.mean is None else pca.mean,
            np.ones(n) if pca.scale is None else pca.scale,
        )
        U, s, Vt = pca.svd
        names = list(data.columns), list(data.row_names or [])
        return cls(U, s, Vt, mean, scale, pca.explained_variance_ratio, *names, log1p, pca.svd.converged)

    def transform(self, data: Dataset) -> Array:
        """Return the scores of new rows, matching columns by name. Rows with missing values give NaN."""
        position = {name: j for j, name in enumerate(data.columns)}
        if absent := [name for name in self.columns if name not in position]:
            listed = ", ".join(absent[:5]) + (", …" if len(absent) > 5 else "")
            raise ValueError(
                f"The new rows lack {len(absent)} of the fitted columns ({listed}); name them as in the fit."
            )
        X = data.X[:, [position[name] for name in self.columns]]
        X = log_one_plus(X) if self.log1p else X
        complete = np.flatnonzero(np.isfinite(np.asarray(X.sum(axis=1)).ravel()))
        scores = np.full((X.shape[0], len(self.s)), np.nan)
        if len(complete):
            scores[complete] = Autoencoder(self.Vt.T, self.mean, self.scale).encode(X[complete])
        return scores

    def save(self, file: str | PathLike[str] | IO[bytes]) -> None:
        """Write an npz of plain arrays, under exactly the name given."""
        if isinstance(file, str | PathLike):
            with Path(file).open("wb") as stream:
                return self.save(stream)
        arrays: dict[str, Any] = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays |= {name: np.array(arrays[name], dtype=str) for name in ("columns", "row_names")}
        return np.savez(file, psvd_model=FORMAT_VERSION, **arrays)

    @classmethod
    def load(cls, file: str | PathLike[str] | IO[bytes]) -> Model:
        try:
            with np.load(file, allow_pickle=False) as stored:
                version = int(stored["psvd_model"])
                arrays = {
                    field.name: stored[field.name] for field in fields(cls) if version <= FORMAT_VERSION
                }
        except OSError as error:
            raise ValueError(f"The model cannot be opened ({error.strerror}); check its path.") from error
        except (KeyError, ValueError, TypeError, EOFError, zipfile.BadZipFile, zlib.error) as error:
            raise ValueError("This is not a whole psvd model; save or download it again.") from error
        if version > FORMAT_VERSION:
            raise ValueError(
                f"This model has format {version}, and this psvd reads up to {FORMAT_VERSION}; upgrade psvd."
            )
        return cls(
            **arrays
            | {name: arrays[name].tolist() for name in ("columns", "row_names", "log1p", "converged")}
        )
