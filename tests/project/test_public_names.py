"""`help()` is enough to use the library. pytest runs the docstrings' examples as doctests."""

import inspect
import subprocess
import sys

import pytest

import psvd

PUBLIC = {
    **{name: getattr(psvd, name) for name in psvd.__all__},
    **{f"tuning.{name}": getattr(psvd.tuning, name) for name in psvd.tuning.__all__},
    **{f"plot.{name}": getattr(psvd.plot, name) for name in psvd.plot.__all__},
    **{f"datasets.{name}": getattr(psvd.datasets, name) for name in ("load", "synthetic")},
}
CALLABLES = [name for name, value in PUBLIC.items() if callable(value)]
FUNCTIONS = [name for name in CALLABLES if inspect.isfunction(PUBLIC[name])]


@pytest.mark.parametrize("name", CALLABLES)
def test_there_is_an_example(name):
    assert "Examples\n--------\n" in inspect.getdoc(PUBLIC[name]) and ">>> " in inspect.getdoc(PUBLIC[name])


@pytest.mark.parametrize("name", [*FUNCTIONS, "Run", "PowerPCA", "PowerSVD"])
def test_every_parameter_is_explicit_and_described(name):
    described = inspect.getdoc(PUBLIC[name]).partition("Parameters\n----------\n")[2]
    heads = {word for line in described.splitlines() for word in line.partition(" :")[0].split(", ")}
    assert set(inspect.signature(PUBLIC[name]).parameters) <= heads


def test_dir_shows_the_lazy_names_without_loading_them():
    code = "import psvd, sys; print(set(psvd.__all__) <= set(dir(psvd)), 'pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["True", "False"]
