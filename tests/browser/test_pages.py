"""What only a browser can show of the pages."""

import base64
import io
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import psvd
from benchmarks.server import settle
from tests.browser.driving import plot, point, slider

PAGES = ["", "tune", "pca", "reconstruct", "data", "learn", "paper"]


@pytest.mark.parametrize(
    ("address", "size"),
    [
        ("", (1440, 900)),
        ("?data=mnist", (1440, 900)),
        ("?data=photo", (1440, 900)),
        ("", (1366, 650)),
        ("?data=mnist", (1366, 650)),
        ("?data=X_c&itmax=3", (1366, 650)),
        ("?data=mnist&present=1", (1280, 720)),
    ],
)
def test_the_first_page_fits_without_scrolling(open_page, address, size):
    page = open_page(address, size)
    bottoms = page.locator(".psvd-card, [data-name=itmax]").evaluate_all(
        "parts => parts.map((part) => part.getBoundingClientRect().bottom)"
    )
    assert len(bottoms) == 5 and max(bottoms) <= size[1]
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollHeight <= main.clientHeight + 1")


@pytest.mark.parametrize("address", PAGES)
def test_every_page_fits_a_phone_in_the_dark(open_page, address):
    page = open_page(address, (390, 844), color_scheme="dark", is_mobile=True)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    fills = page.locator(".g-xtitle text").evaluate_all("titles => titles.map((title) => title.style.fill)")
    assert set(fills) <= {"rgb(230, 234, 240)"} and (
        fills or address in ("reconstruct", "data", "learn", "paper")
    )


def test_playback_is_rearranged_when_a_phone_is_turned(open_page):
    page = open_page("tune?view=playback", (390, 844))
    scatter_width = "document.querySelector('.plot')._fullLayout.xaxis.domain[1]"
    assert page.evaluate(scatter_width) == 1
    page.set_viewport_size({"width": 844, "height": 390})
    page.wait_for_function(f"{scatter_width} < 0.5")


def test_clicking_a_cell_of_the_map_sets_the_sliders(open_page):
    page = open_page("tune?view=map")
    box = page.locator("[data-chart=map] .nsewdrag").bounding_box()
    page.mouse.click(box["x"] + box["width"] * 22.5 / 25, box["y"] + box["height"] * 2.5 / 6, delay=150)
    expect(page.get_by_label("Type a value for η")).to_have_value("10")
    expect(page.get_by_label("Type a value for q")).to_have_value("4")


def test_playback_plays_pauses_steps_and_scrubs(open_page):
    page = open_page("tune?view=playback&data=X_c")
    label, first = page.locator("output"), page.locator(".scatterlayer .point").first
    start = first.get_attribute("transform")
    page.get_by_label("Step forward").click()
    expect(label).to_contain_text("step 1:")
    expect(first).not_to_have_attribute("transform", start)
    page.get_by_role("button", name="Play", exact=True).click()
    expect(label).to_contain_text(re.compile(r"step \d\d:"))
    page.get_by_role("button", name="Pause").click()
    paused = label.inner_text()
    page.wait_for_timeout(500)
    assert label.inner_text() == paused
    page.get_by_label("Step of the run").press("End")
    expect(label).to_contain_text("step 101:")


def test_the_photo_is_shown_without_loss_and_can_be_wiped(open_page):
    page = open_page("reconstruct?data=photo")
    file = page.get_by_alt_text("original").evaluate(
        "async (image) => (await (await fetch(image.src)).bytes()).toBase64()"
    )
    pixels = np.asarray(Image.open(io.BytesIO(base64.b64decode(file))))
    assert np.array_equal(np.hstack(pixels.transpose(2, 0, 1)), psvd.datasets.load("photo").X)
    page.get_by_role("slider", name="Rank").press("Home")
    page.get_by_role("slider", name="Wipe between").press("End")
    expect(page.get_by_alt_text("rank 1")).to_have_css("clip-path", "inset(0px 0px 0px 100%)")


def test_a_phone_shows_a_slider_and_its_chart_together(open_page):
    page = open_page("", (390, 844), is_mobile=True, has_touch=True)
    dock = page.locator(".psvd-dock")
    dock.get_by_role("button", name="η").tap()
    track, chart = slider(dock, "η"), page.locator("[data-chart=delta]").bounding_box()
    assert chart["y"] + chart["height"] <= dock.bounding_box()["y"] < track.bounding_box()["y"] < 844
    page.touchscreen.tap(*point(track, 0.45))
    settle(page)
    assert plot(page, "delta", "plot._fullData.at(-1).y.length") > 20  # it was 6


def test_a_chart_fills_the_screen_with_a_slider_at_hand_and_comes_back(open_page):
    page = open_page()
    card = page.locator("[data-chart=spectrum]")
    card.get_by_label("Fill the screen").click()
    page.wait_for_function("document.querySelector('[data-chart=spectrum] .plot')._fullLayout.width > 1300")
    slider(card, "r").press("End")
    expect(card).to_contain_text("at r = 4")
    page.keyboard.press("Escape")
    page.wait_for_function("document.querySelector('[data-chart=spectrum] .plot')._fullLayout.width < 700")
    assert not page.locator(".psvd-dock").count()
