import numpy as np
import pytest

import psvd
from psvd.matrix import base


@pytest.fixture
def iris():
    return psvd.datasets.load("iris").X


@pytest.fixture(scope="session")
def mnist():
    return psvd.datasets.load("mnist")


@pytest.fixture
def plant():
    """Build an m × n matrix with the given singular values."""

    def build(m, n, s, seed=0):
        rng = np.random.default_rng(seed)
        U, V = (np.linalg.qr(rng.standard_normal((side, len(s))))[0] for side in (m, n))
        return (U * s) @ V.T

    return build


@pytest.fixture(params=["power", "krylov", "krylov without a Gram matrix"])
def method(request, monkeypatch):
    """Both methods, and the Krylov method again as it runs when XᵀX is too large to hold."""
    if request.param.endswith("Gram matrix"):
        monkeypatch.setattr(base, "GRAM_LIMIT", 0)
    return request.param.split()[0]


@pytest.fixture(params=["with a Gram matrix", "without"])
def either_path(request, monkeypatch):
    if request.param == "without":
        monkeypatch.setattr(base, "GRAM_LIMIT", 0)


@pytest.fixture
def rng():
    return np.random.default_rng(7)
