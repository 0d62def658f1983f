"""Singular value decomposition by Dembélé's power method."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from psvd import _moved, tuning
from psvd.analysis.autoencoder import Autoencoder, compression_rate, reconstruction_rate
from psvd.analysis.model import Model
from psvd.analysis.pca import PCAResult, pca
from psvd.analysis.recipe import Recipe
from psvd.data import datasets
from psvd.data.cleaning import clean
from psvd.data.dataset import Dataset
from psvd.kernels import compiled
from psvd.matrix import prepare
from psvd.result import ConvergenceWarning, SVDResult
from psvd.solvers.classical import power_method
from psvd.solvers.driver import Run, svd
from psvd.solvers.orthogonal import gram_schmidt

if TYPE_CHECKING:
    from psvd import plot
    from psvd.analysis.estimators import PowerPCA, PowerSVD
    from psvd.cli.explore import explore
    from psvd.data.reader import read

__version__ = "0.2.0"

# These need pandas, scikit-learn or Plotly, which take a second to import, so they load on first use.
_LAZY = {
    "PowerPCA": "psvd.analysis.estimators",
    "PowerSVD": "psvd.analysis.estimators",
    "explore": "psvd.cli.explore",
    "read": "psvd.data.reader",
}

__all__ = [
    "Autoencoder",
    "ConvergenceWarning",
    "Dataset",
    "Model",
    "PCAResult",
    "PowerPCA",
    "PowerSVD",
    "Recipe",
    "Run",
    "SVDResult",
    "clean",
    "compiled",
    "compression_rate",
    "datasets",
    "explore",
    "gram_schmidt",
    "pca",
    "plot",
    "power_method",
    "prepare",
    "read",
    "reconstruction_rate",
    "svd",
    "tuning",
]


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(_LAZY[name]), name)
    if name in ("io", "plot", *_moved.MOVED):
        return import_module(f"psvd.{name}")
    raise AttributeError(f"module 'psvd' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
