"""The sidebar, the verdict, the Overview and the Tune page."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import psvd


def test_it_opens_on_iris_with_psvds_own_result(visit, iris):
    visitor, result = visit(), psvd.pca(iris).svd
    assert set(visitor.figures) == {"delta", "spectrum", "scatter", "reconstruction"}
    assert f"Converged in {result.n_iter} steps" in visitor.words
    assert_allclose(visitor.trace("delta", "δ")["y"], result.delta)
    assert len(visitor.trace("spectrum", "LAPACK reference")["y"]) == 4
    estimate = psvd.Run(psvd.prepare(iris, center=True), itmax=1).finish().s
    assert_allclose(visitor.set(itmax=1).trace("spectrum", "psvd")["y"], estimate)


def test_ranges_follow_the_data_and_krylov_disables_what_it_ignores(visit):
    def sliders(visitor):
        return {slider["name"]: slider for data in visitor.components for slider in data.get("sliders", [])}

    visitor = visit(data="wine", r=13)
    assert sliders(visitor)["r"]["high"] == 13
    visitor.choose("Data", "X_a")
    assert (sliders(visitor)["r"]["high"], visitor["r"], visitor["prep"]) == (3, 3, "raw")
    assert [name for name, slider in sliders(visitor.set(method="krylov")).items() if slider["disabled"]] == [
        "eta",
        "q",
        "itmax",
    ]


@pytest.mark.parametrize("button", ["Set itmax", "Exact answer"])
def test_the_verdict_offers_what_helps(visit, button):
    visitor = visit(data="X_c", itmax=12)
    assert "too close" in visitor.app.warning[0].value
    assert visitor.click(button).app.success


def test_work_is_not_done_twice(visit, steps_taken):
    visitor = visit(data="X_c", itmax=60)
    for change in ({"itmax": 30}, {"itmax": 90}, {"itmax": 2000}, {"itmax": 500}):
        visitor.set(**change)
    assert len(steps_taken) == 101
    visitor.set(q=3)
    steps_taken.clear()
    visitor.set(q=2).open("pca:rows").choose("Biplot", True).open("tune:playback").open("reconstruct").set(
        shown_rank=1
    )
    visit(data="X_c")  # another visitor shares the run
    assert not steps_taken


def test_the_uncompiled_core_is_announced(visit, monkeypatch):
    monkeypatch.setattr(psvd, "compiled", False)
    assert "uncompiled" in visit().app.sidebar.warning[0].value


def test_false_convergence_is_plain_to_see(visit):
    visitor = visit(
        "tune:why", data="synthetic", decay=0.1, ratio=0.1, r=6, eta=1e-4, q=3, itmax=2000, tol=1e-4
    )
    assert visitor.trace("delta-in-detail", "δ")["y"][-1] < 1e-4
    assert visitor.trace("true-error", "worst value")["y"][-1] > 0.1
    assert "too small to move W" in visitor.words and "η holds the run back" in visitor.words


def test_the_predicted_slope_is_the_runs(visit):
    visitor = visit("tune:why", data="X_c")
    predicted, delta = (
        visitor.trace("delta-in-detail", "predicted"),
        visitor.trace("delta-in-detail", "δ")["y"],
    )
    assert np.diff(np.log(predicted["y"])) / np.diff(predicted["x"]) == pytest.approx(
        np.log(delta[-1] / delta[-2]), rel=0.01
    )


@pytest.mark.parametrize(
    ("link", "words", "button"),
    [
        ({"data": "mnist", "prep": "centred", "r": 3}, "η is large enough", "Try η"),
        ({"eta": 1e-7}, "η holds the run back", "Raise η"),
        ({"prep": "raw", "r": 4, "q": 6}, "Rounding may destroy", "Lower q"),
    ],
)
def test_the_explanation_offers_a_change_that_ends_it(visit, link, words, button):
    visitor = visit("tune:why", **link)
    assert words in visitor.words
    assert words not in visitor.click(button).words


def test_suggested_settings_are_applied_and_proved(visit):
    visitor = visit("tune:why", data="breast_cancer", prep="raw", r=10, q=3)
    assert visitor.app.warning
    assert visitor.click("Suggest").app.success and "A run proved them" in visitor.words


def test_a_large_map_waits_to_be_asked(visit):
    visitor = visit("tune:map", data="synthetic", rows=200, columns=70, rank=70, itmax=30)
    assert np.isnan(visitor.figures["map"]["data"][1]["z"]).all()
    assert np.isfinite(visitor.click("Fill the map").figures["map"]["data"][1]["z"]).any()


def test_up_to_six_runs_are_pinned(visit):
    visitor = visit("tune:compare")
    for q in range(1, 7):
        visitor.set(q=q).click("Pin this run")
    assert (
        list(visitor.app.dataframe[0].value["q"]) == [1, 2, 3, 4, 5, 6]
        and len(visitor.figures["pinned"]["data"]) == 6
    )
    assert visitor.set(r=3).app.button(key="pin").disabled
    assert list(visitor.click("Unpin 2").app.dataframe[0].value["q"]) == [1, 3, 4, 5, 6]


def test_the_race_fills_the_papers_three_columns(visit):
    table = visit("tune:race").click("Start the race").app.dataframe[0].value
    assert len(table) == 7 and (table["time (s)"] > 0).all() and (table["mean squared error"] < 1e-10).all()
    assert_allclose(table["reconstruction rate (%)"], 85.45, atol=0.01)


@pytest.mark.parametrize(("r", "words"), [(3, "Why 1 step"), (5, "wins them back from X")])
def test_a_krylov_run_is_explained_too(visit, r, words):
    visitor = visit("tune:why", data="X_c", method="krylov", r=r).assert_sound()
    residuals = psvd.svd(psvd.datasets.load("X_c").X, r, method="krylov").residuals
    assert words in visitor.words
    assert_allclose(visitor.trace("each-value", "residual")["y"], np.maximum(residuals, 1e-16))
    assert visitor.trace("each-value", "difference from LAPACK")["y"].max() < 1e-9
    assert "gain" in visitor.click("Switch to the paper's").figures
