"""What docs/method.md says of the algorithm and of the paper's counts."""

import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import psvd
from psvd.solvers import power
from psvd.teaching import paper

PAGE = Path(__file__).parents[2] / "docs" / "method.md"


@pytest.mark.parametrize("small", [power.SMALL, 0], ids=["the compiled twin", "the Python loop"])
def test_the_literal_algorithm_takes_the_steps_of_svd(iris, monkeypatch, small):
    monkeypatch.setattr(power, "SMALL", small)
    literal = {}
    exec(re.search(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)[1], literal)
    result = psvd.svd(iris, 2)
    assert literal["t"] == result.n_iter
    assert_allclose(literal["d"], result.s, rtol=1e-12)
    assert_allclose(np.abs(literal["U"]), np.abs(result.U), atol=1e-12)


@pytest.mark.parametrize(("name", "q"), [("X_a", 4), ("X_b", 4), ("X_c", 2), ("X_c", 3), ("X_c", 4)])
def test_the_rows_of_counts_that_the_lessons_do_not_hold(name, q):
    printed = np.array(paper.ITERATIONS[q][name])
    ours = np.median(paper.iterations(name, q), axis=0)
    assert np.all(np.abs(ours - printed) <= np.maximum(2, 0.25 * printed))


def test_iris_at_the_highest_q_stops_by_chance():
    assert np.ptp(paper.iterations("iris", 4)) > 100
