import pandas as pd
from PIL import Image
from playwright.sync_api import expect

from benchmarks.server import settle
from tests.browser.driving import download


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
