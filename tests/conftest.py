import numpy as np
import pytest

import psvd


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
