"""What the server sends while one of the sidebar's sliders is in hand."""

import json

import numpy as np
import pytest
import streamlit as st
from numpy.testing import assert_allclose, assert_array_equal

import psvd
from dashboard.components import sliders
from dashboard.compute import work
from dashboard.compute.sharing import Cores
from dashboard.views import drag
from psvd.tuning.recording import PowerRecording
from tests.dashboard.conftest import unpacked
from tests.dashboard.test_every_page import AWKWARD


@pytest.fixture
def take(monkeypatch):
    """Take a slider, move it to a value, and return the frames that come for each chart. No page follows."""

    def take_(visitor, slider, value):
        with monkeypatch.context() as patch:
            patch.setattr(sliders, "hand", lambda key: sliders.Hand(slider, tape=0.5))
            patch.setattr(work, "CORES", Cores())
            patch.setattr(drag, "PATIENCE_SECONDS", 0)
            patch.setattr("dashboard.views.verdict.solve", lambda *_: st.stop())
            visitor.set(**{slider: value})
        frames = {}
        for batch in (data["charts"] for data in visitor.components if "charts" in data):
            for chart, by_value in batch.items():
                for key, frame in by_value.items():
                    frames.setdefault(chart, {}).setdefault(key, []).append(
                        json.loads(frame, object_hook=unpacked)
                    )
        return frames

    return take_


def sliders_of(visitor):
    return {slider["name"]: slider for data in visitor.components for slider in data.get("sliders", [])}


@pytest.mark.parametrize(("slider", "value"), [("eta", 0.01), ("q", 3), ("itmax", 4), ("r", 2)])
def test_every_frame_on_small_data_is_the_librarys_run(visit, take, iris, slider, value):
    visitor = visit(r=3)
    track = sliders_of(visitor)[slider]
    frames = take(visitor, slider, value)
    for stop in track["stops"] or range(1, track["high"] + 1):
        result = psvd.Run(psvd.prepare(iris, center=True), **{"r": 3, slider: stop}).finish()
        (delta,), (values,) = (frames[chart][str(stop)][-1]["sketch"] for chart in ("delta", "spectrum"))
        assert_allclose(delta["y"], np.maximum(result.delta, 1e-33), rtol=1e-6, atol=1e-28)
        assert_allclose(values["y"], result.s, rtol=1e-6)


def test_lowering_r_or_itmax_on_mnist_takes_no_new_run_and_no_pass_over_its_rows(
    visit, take, steps_taken, monkeypatch
):
    visitor = visit(data="mnist", prep="centred", r=8)
    monkeypatch.setattr(PowerRecording, "result", lambda *_: pytest.fail("the rows were read"))
    steps_taken.clear()
    frames = take(visitor, "r", 5)
    assert not steps_taken
    assert set(frames["reconstruction"]) == {str(r) for r in range(1, 9)}
    assert len({frame[-1]["sketch"][0]["source"] for frame in frames["reconstruction"].values()}) == 8


def test_raising_r_keeps_the_columns_that_are_there(visit, take, steps_taken, monkeypatch):
    visitor = visit(data="mnist", prep="centred", r=8, itmax=60)
    before = visitor.trace("spectrum", "psvd")["y"]
    monkeypatch.setattr("dashboard.compute.drafts.WORK_SECONDS", 0)  # one step for each frame
    first, *_, last = take(visitor, "r", 12)["spectrum"]["12"]
    assert_allclose(first["sketch"][0]["y"][:8], before, rtol=1e-9)
    assert_allclose(last["sketch"][0]["y"], visitor.run().trace("spectrum", "psvd")["y"], rtol=1e-9)


def test_the_delta_chart_keeps_its_axes_and_the_run_before(visit):
    visitor, ranges = visit(), set()
    before = visitor.trace("delta", "δ")["y"]
    for eta in (1e-4, 1e-9, 0.01):
        layout = visitor.set(eta=eta).figures["delta"]["layout"]
        ranges.add((*layout["xaxis"]["range"], *layout["yaxis"]["range"]))
        assert_array_equal(visitor.trace("delta", "the run before")["y"], before)
        before = visitor.trace("delta", "δ")["y"]
    assert len(ranges) == 1
    assert "the run before" not in str(visitor.set(prep="raw").figures["delta"])


@pytest.mark.parametrize("data", ["iris", "mnist", "photo"])
def test_etas_track_runs_from_broken_to_its_best_at_each_q(visit, data):
    visitor = visit(data=data, r=3, itmax=300)
    lowest = []
    for q in (1, 2):
        eta = sliders_of(visitor.set(q=q))["eta"]
        assert len(eta["outlook"]) == len(eta["stops"]) and 1.0 in eta["stops"]
        assert 0.2 < eta["outlook"].count("q") / len(eta["stops"]) < 0.8
        lowest.append(eta["stops"][0])
    assert lowest[1] < lowest[0]
    assert visitor.set(eta=lowest[1]).app.warning and f"eta={lowest[1]}" in visitor.link


def test_r_is_logarithmic_on_large_data():
    stops = sliders.log_stops(784)
    assert stops[:20] == list(range(1, 21)) and stops[-1] == 784 and stops == sorted(set(stops))
    assert sum(stop <= 50 for stop in stops) > 0.4 * len(stops)
    assert sliders.log_stops(4) == [1, 2, 3, 4]


def test_the_map_has_the_sliders_range_and_prints_its_counts(visit, iris):
    visitor = visit("tune:map", q=3)
    stops, cells = sliders_of(visitor)["eta"]["stops"], visitor.figures["map"]["data"][1]
    assert_allclose(10 ** cells["x"][[0, -1]], [stops[0], stops[-1]])
    assert cells["text"][2][-1] == str(psvd.pca(iris, eta=stops[-1], q=3).svd.n_iter)


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_can_be_dragged(visit, take, name):
    visitor = visit(data="upload", itmax=5).upload("file", AWKWARD[name])
    for page, chart in (("overview", "delta"), ("tune:why", "delta-in-detail")):
        for slider, value in (("r", 1), ("q", 1), ("itmax", 7)):
            assert str(value) in take(visitor.open(page), slider, value)[chart]
    assert "1" in take(visitor.set(method="krylov").open("overview"), "r", 1)["spectrum"]


@pytest.mark.parametrize(
    ("data", "view", "chart"),
    [
        ("photo", "compare", "wipe"),
        ("mnist", "ranks", "ranks"),
        ("mnist", "code", "decoded"),
        ("mnist", "denoise", "denoise"),
    ],
)
def test_the_pictures_of_reconstruct_follow_itmax(visit, take, data, view, chart):
    frames = take(visit(f"reconstruct:{view}", data=data, r=4, itmax=5), "itmax", 6)[chart]
    assert frames["1"][-1]["sketch"][-1]["source"] != frames["6"][-1]["sketch"][-1]["source"]
