"""What only a browser can show of the pages."""

import base64
import io
import re

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

import psvd
from benchmarks.server import settle

PAGES = ["", "tune", "pca", "reconstruct", "data", "learn", "paper"]


def download(page, locator):
    with page.expect_download() as waiting:
        locator.click()
    return waiting.value.path()


def upload(page, name, content):
    page.locator("input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": content.encode()}
    )
    expect(page.locator("[data-chart]").first).to_be_visible(timeout=30_000)
    settle(page)


def go(page, name):
    page.get_by_role("link", name=name).click()
    settle(page)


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


def test_a_reload_gives_the_same_view(open_page):
    page = open_page("?data=wine&q=3")
    go(page, "PCA")
    page.get_by_text("Variables", exact=True).click()
    expect(page).to_have_url(re.compile("/pca.*data=wine.*q=3.*view=variables"))
    page.reload()
    expect(page.locator("[data-chart=circle]")).to_contain_text("flavanoids", timeout=30_000)


def test_a_lesson_opens_its_setting(open_page):
    page = open_page("learn?view=gain&data=wine")
    page.get_by_role("button", name="Map every").click()
    expect(page.locator("[data-chart=map]")).to_contain_text("r = 5", timeout=30_000)
    expect(page.get_by_test_id("stSidebar").get_by_role("combobox").first).to_have_value("The paper's X_c")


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


def test_figures_are_saved_for_paper_even_from_a_dark_page(open_page):
    page = open_page("pca", color_scheme="dark")
    svg = download(page, page.get_by_label("Save this figure as SVG")).read_text("utf-8")
    assert svg.count('class="point') >= 150 and "rgb(31, 41, 51)" in svg and "rgb(230, 234, 240)" not in svg
    image = Image.open(download(page, page.get_by_label("Save this figure as PNG")))
    assert image.size == (2700, 1800) and image.convert("RGB").getpixel((0, 0)) == (255, 255, 255)


def test_the_report_draws_with_no_network(open_page, browser, tmp_path):
    page = open_page("pca?data=wine")
    page.get_by_role("button", name="Download").click()
    (tmp_path / "report.html").write_bytes(
        download(page, page.get_by_role("button", name="Report")).read_bytes()
    )
    offline = browser.new_page(offline=True)
    offline.goto((tmp_path / "report.html").as_uri())
    expect(offline.locator(".js-plotly-plot")).to_have_count(5)
    offline.close()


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


def test_users_text_stays_text_and_theirs_alone(open_page):
    names = ["<a href=/x>link</a>", "![i](/y) **b** www.example.com", "<img src=/z onerror=alert(1)>"]
    rows = "".join(f"{i + 0.5},{i * i % 7}.5,4.5,{names[2 * (i % 2)]}\n" for i in range(12))
    page = open_page("?data=upload")
    upload(page, "<b>*name*`.csv", f"{names[0]},b,{names[1]},kind\n{rows}")
    expect(page.locator("[data-chart=scatter] .legend")).to_contain_text(names[0])
    for name in ("PCA", "Reconstruct", "Data"):
        go(page, name)
        assert page.get_by_test_id("stMain").locator("a:not(.modebar-btn), img").count() == 0
    expect(page.get_by_test_id("stMain")).to_contain_text(names[1])
    expect(page.get_by_test_id("stMain")).to_contain_text("<b>*name*`.csv")
    expect(open_page("?data=upload").get_by_text("Bring your own data")).to_be_visible()
