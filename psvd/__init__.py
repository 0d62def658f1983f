"""Singular value decomposition by Dembélé's power method."""

from importlib import import_module
from typing import Any

from psvd import datasets, tuning
from psvd.autoencoder import Autoencoder, compression_rate, reconstruction_rate
from psvd.classical import power_method
from psvd.cleaning import clean
from psvd.components import PCAResult, pca
from psvd.dataset import Dataset
from psvd.driver import Run, svd
from psvd.kernels import compiled
from psvd.matrix import prepare
from psvd.model import Model
from psvd.orthogonal import gram_schmidt
from psvd.result import ConvergenceWarning, SVDResult

# These need pandas or scikit-learn, which take a second to import, so they load on first use.
_LAZY = {"read": "psvd.io", "PowerPCA": "psvd.estimators", "PowerSVD": "psvd.estimators"}

__all__ = [
    "Autoencoder",
    "ConvergenceWarning",
    "Dataset",
    "Model",
    "PCAResult",
    "PowerPCA",
    "PowerSVD",
    "Run",
    "SVDResult",
    "clean",
    "compiled",
    "compression_rate",
    "datasets",
    "gram_schmidt",
    "pca",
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
    raise AttributeError(f"module 'psvd' has no attribute {name!r}")
