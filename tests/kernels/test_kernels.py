"""Every compiled build against the same source run as plain Python."""

import os
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import psvd
from psvd import kernels
from psvd.kernels import dense as source
from psvd.solvers.orthogonal import random_start


@pytest.fixture(params=kernels.targets())
def build(request):
    if not psvd.compiled and not os.environ.get("CI"):
        pytest.skip("the kernels are not compiled; install a C++ compiler, then psvd again")
    return import_module(f"psvd.kernels._dense_{request.param}")


def test_the_fastest_build_is_the_one_in_use(build):
    assert psvd.compiled
    assert kernels.core.__name__.endswith(kernels.targets()[0])


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (3, 3), (7, 101)])
def test_gram_schmidt_and_delta(build, shape):
    start = np.random.default_rng(0).standard_normal(shape)

    def outputs(module):
        W, deltas = start.copy(), np.empty(len(start))
        kept = module.gram_schmidt_pass(W, module.lengths(W), 0)
        module.deltas(W, start, deltas)
        return np.r_[W.ravel(), kept, deltas]

    assert_allclose(outputs(build), outputs(source), atol=1e-12)


def test_a_cancelled_vector_is_replaced_alike(build):
    results = [np.array([[1.0, 0, 0], [2, 0, 0]]) for _ in range(2)]
    for module, W in zip((build, source), results, strict=True):
        assert module.gram_schmidt_pass(W, module.lengths(W), 4) == 0
    assert_allclose(*results)


def test_the_whole_loop(build, iris):
    Gs = np.array([np.eye(4) + eta * iris.T @ iris for eta in (1e-3, 1.0)])

    def outputs(module):
        Ws, steps, last = np.array([random_start(4, 3, 0).T] * 2), np.empty(2, dtype=np.int64), np.empty(2)
        module.iterate_each(Gs, Ws, 1e-8, 50, steps, last)
        return np.r_[Ws.ravel(), steps, last]

    assert_allclose(outputs(build), outputs(source), atol=1e-10)


def test_the_sources_are_ascii():
    """Pythran opens them in the locale's encoding, which on Windows is not UTF-8."""
    sources = list(Path(kernels.__file__).parent.glob("[!_]*.py"))
    assert sources
    assert [path.name for path in sources if not path.read_bytes().isascii()] == []
