"""What only a browser can show of the pages."""

import base64
import io
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import psvd

PAGES = ["", "tune", "pca", "reconstruct", "data", "learn", "paper"]


@pytest.mark.parametrize(
    ("address", "size"),
    [
        ("", (1440, 900)),
        ("?data=mnist", (1440, 900)),
        ("?data=photo", (1440, 900)),
        ("?data=mnist&present=1", (1280, 720)),
    ],
)
def test_the_first_page_fits_without_scrolling(open_page, address, size):
    bottoms = (
        open_page(address, size)
        .locator(".psvd-card")
        .evaluate_all("cards => cards.map((card) => card.getBoundingClientRect().bottom)")
    )
    assert len(bottoms) == 4 and max(bottoms) <= size[1]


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
    page.mouse.click(box["x"] + box["width"] * 24.5 / 33, box["y"] + box["height"] * 2.5 / 6, delay=150)
    expect(page.get_by_label("Type a value for η")).to_have_value("100")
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
