import numpy as np
import pytest

from psvd.matrix import base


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
