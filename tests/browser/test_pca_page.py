import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import psvd
from benchmarks.server import settle
from tests.browser.driving import download, go, plot, upload
from tests.browser.named_rows import assert_names_are_apart, choose_view, click_row, towns


def test_the_legend_stays_off_the_points_when_a_phone_is_turned(open_page):
    page = open_page("pca", (844, 390))
    page.set_viewport_size({"width": 390, "height": 844})
    page.wait_for_function(
        """() => {
            const box = (name) => document.querySelector(`.plot ${name}`).getBoundingClientRect();
            return box(".legend").bottom <= box(".nsewdrag").top + 1;
        }""",
        timeout=15_000,
    )


def test_a_lasso_lists_its_rows_and_outlasts_a_new_run(open_page):
    page = open_page("pca")
    box = page.locator("[data-chart=rows] .nsewdrag").bounding_box()
    corners = [
        (box["x"] + x * box["width"], box["y"] + y * box["height"])
        for x, y in [(0.02, 0.03), (0.25, 0.03), (0.25, 0.97), (0.02, 0.97)]
    ]
    page.mouse.move(*corners[0])
    page.mouse.down()
    for corner in corners[1:]:
        page.mouse.move(*corner, steps=6)
    page.mouse.up()
    expect(page.get_by_text("50 rows picked")).to_be_visible()
    page.get_by_role("slider", name="q power").press("ArrowRight")
    settle(page)
    assert (
        page.locator("[data-chart=rows] > .plot").evaluate("plot => plot._fullData[0].selectedpoints.length")
        == 50
    )
    table = pd.read_csv(download(page, page.get_by_role("button", name="These rows")))
    assert len(table) == 50 and set(table["species"]) == {"setosa"}


def test_a_click_on_a_digit_shows_it(open_page):
    page = open_page("pca?data=mnist&r=5&prep=centred")
    box = page.locator("[data-chart=rows] .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 0.4 * box["width"], box["y"] + 0.5 * box["height"])
    expect(page.locator(".hovertext")).to_contain_text("row")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("[data-chart=picked-images] image")).to_be_attached(timeout=30_000)


def test_named_rows_are_left_out_and_brought_back(open_page):
    page = open_page("pca?data=upload")
    upload(page, "towns.csv", towns().to_csv())
    assert_names_are_apart(page.locator("[data-chart=rows]"), 56)
    scales = plot(page, "rows", "[plot._fullLayout.xaxis._m, -plot._fullLayout.yaxis._m]")
    assert scales[0] == pytest.approx(scales[1], rel=1e-3)
    title = page.locator("[data-chart=rows] .xtitle")
    whole = title.text_content()

    click_row(page, "rows", "Far Haven")
    page.get_by_role("button", name="Leave out 1 row").click()
    expect(page.get_by_text("Left out:")).to_contain_text("Far Haven")
    refit = psvd.pca(towns().drop("Far Haven"), scale=True, method="krylov")
    expect(title).to_contain_text(f"{refit.explained_variance_ratio[0]:.1%}")
    assert title.text_content() != whole
    hollow = plot(page, "rows", "plot._fullData.find(({ name }) => name === 'left out')?.marker.symbol")
    assert hollow == ["circle-open"]
    page.get_by_role("button", name="Undo").click()
    expect(title).to_have_text(whole)

    choose_view(page, "Outliers")
    expect(page.locator(".st-key-reasons p").first).to_contain_text(re.compile(r"Far Haven.*rain high", re.S))
    expect(page.locator("[data-chart=outliers] .textpoint").first).to_have_text("Far Haven")
    click_row(page, "outliers", "Far Haven")
    page.get_by_role("button", name="Leave out 1 row").click()
    expect(page.get_by_text("Left out:")).to_contain_text("Far Haven")

    choose_view(page, "Variables")
    page.get_by_role("combobox", name="Supplementary variables").click()
    page.get_by_role("option", name="height").click()
    expect(page.get_by_text("Dashed lines are supplementary")).to_be_visible()
    kept = towns().drop("Far Haven")
    scores = psvd.pca(kept.drop(columns="height"), scale=True, method="krylov").scores
    tip = plot(page, "circle", "plot._fullData.find(({ name }) => name === 'supplementary').x[0]")
    assert tip == pytest.approx(np.corrcoef(kept["height"], scores[:, 0])[0, 1], abs=1e-3)


def test_names_keep_apart_when_the_window_changes(open_page):
    page = open_page("pca?data=upload")
    upload(page, "towns.csv", towns().drop("Far Haven").to_csv())
    page.set_viewport_size({"width": 1100, "height": 650})
    page.wait_for_function("document.querySelector('.plot')._fullLayout.height < 400")
    settle(page)
    assert_names_are_apart(page.locator("[data-chart=rows]"), 55)


def test_spectra_are_drawn_as_curves(open_page):
    nm = np.arange(400, 700, 5)
    peaks = np.exp(-(((nm - np.array([[450], [520], [640]])) / 20) ** 2))
    X = np.random.default_rng(0).random((12, 3)) * [4, 2, 1] @ peaks + 0.5
    page = open_page("pca?data=upload")
    upload(page, "spectra.csv", pd.DataFrame(X, [f"leaf {k}" for k in "abcdefghijkl"], nm).to_csv())
    choose_view(page, "Variables")
    x, y = plot(page, "curves", "[[...plot._fullData[0].x], [...plot._fullData[0].y]]")
    assert x == nm.tolist() and x[np.argmax(y)] == 450

    go(page, "Reconstruct")
    page.get_by_role("combobox", name="Row").click()
    page.get_by_role("option", name="leaf c").click()
    page.get_by_role("slider", name="Rank").press("Home")
    names = "document.querySelector('[data-chart=row] > .plot').data.map(({ name }) => name)"
    page.wait_for_function(f"{names} == 'leaf c,rank 1,residual'")
    row, copy, residual = np.array(plot(page, "row", "plot._fullData.map(({ y }) => [...y])"))
    assert_allclose([row, copy + residual], [X[2], X[2]])
    assert np.abs(residual).max() > 0.01


def test_a_column_named_like_a_template_keeps_its_name(open_page):
    page = open_page("pca?data=upload")
    upload(
        page,
        "odd.csv",
        "kind %{x},a %{x} $1$,b\n" + "".join(f"g%{{y}}{i % 2},{i}.5,{i * i % 7}.5\n" for i in range(9)),
    )
    expect(page.locator(".legendtitletext")).to_have_text("kind %{x}")
    expect(page.locator(".legendtext")).to_have_text(["g%{y}0", "g%{y}1"])
    choose_view(page, "Variables")
    expect(page.locator(".textpoint", has_text="a %{x} $1$")).to_be_visible()
