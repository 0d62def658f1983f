"""The verdict's three levels, and the settings that data opens on."""

import io
import re

import numpy as np
import pytest

import psvd
from dashboard.visitor.source import Files, Source, load
from dashboard.visitor.state import BUILT_IN


def npy(X):
    np.save(file := io.BytesIO(), X)
    return file.getvalue()


def planted(values, rows=60):
    """A centred matrix with those singular values."""
    rng = np.random.default_rng(0)
    noise = rng.standard_normal((rows, len(values)))
    U, V = (np.linalg.qr(A)[0] for A in (noise - noise.mean(axis=0), rng.standard_normal((len(values),) * 2)))
    return U * values @ V.T


def line(visitor):
    app = visitor.app
    shown = {"quiet": [c for c in app.caption if "check_circle" in c.value], "calm": app.info}
    shown |= {"green": app.success, "amber": app.warning}
    ((level, words),) = [(level, it.value) for level, kind in shown.items() for it in kind]
    return level, words


@pytest.fixture
def near_tie(visit):
    """Components 3 and 4 are 0.15% apart, and still mix after 40 steps."""
    X = planted([10, 6, 3, 2.9955, 1, 0.5])
    return visit(data="upload", prep="centred", r=4, itmax=40).upload("x.npy", npy(X)), X


def test_a_run_that_is_out_of_steps_but_right_is_calm_and_names_what_mixes(near_tie):
    visitor, X = near_tie
    level, words = line(visitor)
    assert level == "calm" and "Components 3 and 4 still mix" in words
    found = psvd.Run(psvd.prepare(X, center=True), 4, itmax=40).finish().s
    true_percent = 100 * np.abs(found / [10, 6, 3, 2.9955] - 1).max()
    assert true_percent <= float(re.search(r"right to ([\d.]+)%", words)[1]) <= 0.1


def test_the_verdict_speaks_of_what_is_drawn(near_tie):
    visitor, _ = near_tie
    level, words = line(visitor.open("pca:rows"))
    assert level == "quiet" and "Components 1 and 2, drawn here" in words
    level, words = line(visitor.open("reconstruct:table"))
    assert level == "quiet" and "the least that rank 4 allows" in words
    assert line(visitor.set(eta=1e-9))[0] == "amber"
    assert line(visitor.set(method="krylov"))[0] == "quiet"


def test_a_run_that_stops_at_its_random_start_is_amber_even_if_its_values_are_right(visit):
    X = planted([1.0012e-4, 1e-4])
    visitor = visit(data="upload", prep="centred", r=2, eta=1).upload("x.npy", npy(X))
    result = psvd.Run(psvd.prepare(X, center=True)).finish()
    assert result.n_iter == 1 and result.mixed
    assert line(visitor)[0] == "amber"
    assert line(visitor.click("Exact answer"))[0] == "green"


def test_the_remedy_may_be_any_eta(visit):
    visitor = visit(data="upload", prep="centred", eta=1).upload("x.npy", npy(1e-6 * planted([3, 2, 1])))
    assert line(visitor.click("Set η"))[0] == "green" and visitor["eta"] > 1e20


def test_an_old_link_to_mnist_keeps_its_meaning_and_does_not_cry_wolf(visit):
    visitor = visit(data="mnist")
    assert (visitor["prep"], visitor["r"], visitor["itmax"]) == ("raw", 50, 200)
    assert line(visitor) == (
        "calm",
        "**Out of steps, with every value right to 0.0002%.** Every direction is within 2°.",
    )


@pytest.mark.parametrize("name", BUILT_IN)
def test_choosing_a_built_in_set_opens_on_a_run_of_the_papers_method_that_converges(visit, name):
    visitor = visit(data="wine" if name == "iris" else "iris", eta=1e-30, q=6, itmax=1).choose("Data", name)
    assert line(visitor)[0] == "green" and visitor["method"] == "power"
    if name == "mnist":
        assert "prep=centred" in visitor.link and "r=30&eta=1.0&q=2&itmax=200" in visitor.link
        assert "Converged in 181 steps" in visitor.words


@pytest.mark.parametrize("factor", [1e-9, 1, 1e9])
def test_an_upload_opens_converged_at_any_scale(visit, factor):
    visitor = visit(data="upload").upload("x.npy", npy(factor * planted([10, 9.9, 9, 8, 7, 6])))
    assert line(visitor)[0] == "green" and (visitor["method"], visitor["prep"]) == ("power", "centred")


def test_what_the_papers_method_cannot_do_opens_on_the_exact_one_and_says_so(visit):
    visitor = visit(data="upload").upload("x.npy", npy(planted([1e7, 1, 0.9, 0.5])))
    assert (
        visitor["method"] == "krylov" and visitor.app.success and "opens on the exact method" in visitor.words
    )
    assert visitor.choose("Data", "iris")["method"] == "power"


def test_a_visitors_own_choices_are_not_tuned_away(visit):
    assert visit(method="krylov").choose("Data", "wine")["method"] == "krylov"
    linked = visit(data="upload", q=5, itmax=3).upload("x.npy", npy(planted([3, 2, 1])))
    assert (linked["q"], linked["itmax"]) == (5, 3)


def test_cleaning_an_upload_finds_settings_again_until_the_visitor_has_tuned(visit):
    visitor = visit(data="upload").upload("x.npy", npy(planted([3, 2, 1])))
    shrunk = Source(Files([("x.npy", npy(1e-9 * planted([3, 2, 1])))]))
    visitor["own"]["upload"] = load(shrunk)
    assert line(visitor.run())[0] == "green" and visitor["eta"] > 1
    visitor.set(eta=1.0)["own"]["upload"] = load(Source(Files([("y.npy", npy(1e-8 * planted([3, 2, 1])))])))
    assert line(visitor.run())[0] == "amber" and visitor["eta"] == 1
