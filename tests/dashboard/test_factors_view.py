import base64
from urllib.parse import parse_qs

import numpy as np
import pytest
from numpy.testing import assert_allclose

import psvd


def shown(visitor):
    """What the Factors card was sent, with its matrices unpacked."""
    data = next(data for data in visitor.components if "Vt" in data)
    for name in ("X", "U", "Vt"):
        data[name] = np.frombuffer(base64.b64decode(data[name]["entries"])).reshape(-1, data[name]["width"])
    return data


def type_in(visitor, text):
    visitor.app.text_area(key="typing_text").set_value(text)
    return visitor.click("Decompose")


@pytest.mark.parametrize(
    ("data", "view", "opens_on"),
    [
        ("X_a", "", "factors"),
        ("X_a", ":table", "table"),
        ("iris", "", "table"),
        ("iris", ":factors", "factors"),
    ],
)
def test_small_matrices_open_on_the_factors_unless_a_link_names_another_view(visit, data, view, opens_on):
    assert f"view={opens_on}" in visit(f"reconstruct{view}", data=data).link


def test_choosing_a_small_matrix_later_also_opens_on_the_factors(visit):
    visitor = visit("reconstruct")
    assert "view=factors" in visitor.choose("Data", "X_b").link
    assert "view=table" in visitor.choose("Data", "wine").link


@pytest.mark.parametrize(("data", "prep"), [("X_a", "raw"), ("X_c", "centred"), ("iris", "standardised")])
def test_the_factors_multiply_to_x_whatever_the_sidebars_run(visit, data, prep):
    card = shown(visit("reconstruct:factors", data=data, prep=prep, r=1, itmax=1))
    X = psvd.datasets.load(data).X
    X = (
        X
        if prep == "raw"
        else (X - X.mean(axis=0)) / (X.std(axis=0, ddof=1) if prep == "standardised" else 1)
    )
    assert card["complete"] and (card["entries"] is not None) == (prep == "raw")
    assert_allclose([card["X"], card["U"] * card["s"] @ card["Vt"]], [X, X], atol=1e-12)
    assert_allclose(card["U"].T @ card["U"], np.eye(X.shape[1]), atol=1e-12)


def test_a_large_matrix_shows_the_sidebars_run_and_names_the_reference(visit):
    visitor = visit("reconstruct:factors", data="photo", r=5, method="krylov").set(factors_facts=True)
    card = shown(visitor)
    assert not card["complete"] and card["shape"] == [427, 1920] and card["Vt"].shape == (5, 180)
    assert "even sample" in visitor.words and "LAPACK reference" in visitor.words


def test_a_typed_matrix_travels_in_the_link_with_its_fractions(visit):
    link = parse_qs(type_in(visit("reconstruct:factors"), "1\t1/3\n0\t2\n").link)
    assert (link["data"], link["matrix"]) == (["typed"], ["1 1/3; 0 2"])
    card = shown(visit("reconstruct", data="typed", matrix=link["matrix"][0]))
    assert card["entries"] == [["1", "1/3"], ["0", "2"]]
    assert_allclose(card["s"], np.linalg.svd([[1, 1 / 3], [0, 2]])[1])


def test_changing_the_size_keeps_the_entries(visit):
    visitor = visit("reconstruct", data="typed", matrix="1 1/3; 0 2").choose("Columns", 3).choose("Rows", 3)
    assert visitor["matrix"] == "1 1/3 0; 0 2 0; 0 0 0"
    assert visitor.choose("Rows", 1).choose("Columns", 1)["matrix"] == "1"
    assert shown(visitor)["s"] == [1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1 2\n3", "Row 2 has 1 number"), ("1 1/0", "is not a number"), ("1 " * 13, "12 × 12")],
)
def test_a_mistake_is_named_and_nothing_is_lost(visit, text, cause):
    visitor = type_in(visit("reconstruct", data="X_a"), text)
    assert cause in visitor.app.error[0].value and visitor.app.text_area(key="typing_text").value == text
    assert visitor["data"] == "X_a" and len(shown(visitor)["s"]) == 3
    assert not type_in(visitor, "1 2\n3 4").app.error


def test_the_folded_figures(visit):
    visitor = visit("reconstruct", data="typed", matrix="3 0; 0 4; 0 0", r=1).set(factors_facts=True)
    figures = ["Rank | $2$", "2-norm | $4$", "Frobenius norm | $5$", "Condition number | $1.33333$"]
    assert all(figure in visitor.words for figure in [*figures, "| 2-norm | $3$ | $d_{2} = 3$ |"])
    assert r"0.3333 & 0 & 0 \\ 0 & 0.25 & 0" in visitor.app.latex[0].value


def test_the_numpy_text_runs(visit):
    visitor = visit("reconstruct", data="X_b").set(factors_text=True, option_factors_language="NumPy")
    exec(visitor.app.code[0].value, names := {})
    assert_allclose(names["U"] @ names["D"] @ names["Vt"], psvd.datasets.load("X_b").X, atol=1e-12)


def test_any_step_of_the_sidebars_run(visit):
    visitor = visit("reconstruct", data="X_a", r=2, eta=0.5, q=1).set(factors_steps=True, factors_step=4)
    lines = " ".join(line.value for line in visitor.app.latex)
    delta = psvd.svd(psvd.datasets.load("X_a").X, 2, eta=0.5, q=1).delta[3]
    assert r"G = I + 0.5 \cdot S^{1}" in lines and rf"\|W_{{4}} - W_{{3}}\|^2 = {delta:.4g}" in lines


@pytest.mark.parametrize(
    "matrix", ["0", "0 0; 0 0", "1 2 3", "1; 2; 3", "1e140 1; 2 1e139", "1e-140 0; 0 1e-141"]
)
@pytest.mark.parametrize("method", ["power", "krylov"])
def test_awkward_matrices_with_every_fold_open(visit, matrix, method):
    visitor = visit("reconstruct", data="typed", matrix=matrix, method=method)
    visitor.set(factors_facts=True, factors_text=True, factors_steps=True)
    assert not visitor.app.error and visitor.app.code
    assert "nan" not in visitor.words + " ".join(line.value for line in visitor.app.latex)
