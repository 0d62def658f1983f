import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from benchmarks.server import settle
from tests.browser.driving import download, upload
from tests.browser.named_rows import assert_names_are_apart, towns

PREVIEW_HAS = "(words) => decodeURIComponent(document.querySelector('.psvd-export img')?.src).includes(words)"


def open_dialog(page):
    page.get_by_label("Export this figure").first.click()
    page.wait_for_function(PREVIEW_HAS, arg="<svg")


def enter(page, label, value, shows):
    box = page.get_by_label(label, exact=True)
    box.fill(str(value))
    box.press("Enter")
    page.wait_for_function(PREVIEW_HAS, arg=shows)


def save(page, button):
    return download(page, page.get_by_role("button", name=button))


@pytest.fixture
def open_offline(browser, tmp_path):
    page = browser.new_page(offline=True)

    def open_(name, file):
        (tmp_path / name).write_bytes(file.read_bytes())
        page.goto((tmp_path / name).as_uri())
        return page

    yield open_
    page.close()


def test_figures_are_saved_for_paper_even_from_a_dark_page(open_page):
    page = open_page("pca", color_scheme="dark")
    page.locator(".legend .traces", has_text="setosa").click()
    page.wait_for_function("document.querySelector('.plot').data[0].visible === 'legendonly'")
    open_dialog(page)
    enter(page, "Width (mm)", 127, 'width="127mm"')
    svg = save(page, "SVG").read_text("utf-8")
    assert svg.count('class="point ') == 100 and "setosa" not in svg
    assert "rgb(31, 41, 51)" in svg and "rgb(230, 234, 240)" not in svg
    for dpi in (300, 600):
        image = Image.open(save(page, f"PNG at {dpi} dpi"))
        assert image.size == (5 * dpi, round(120 / 25.4 * dpi))
        assert image.info["dpi"] == pytest.approx((dpi, dpi), abs=0.02)
        assert image.convert("RGB").getpixel((0, 0)) == (255, 255, 255)


def test_the_export_and_the_report_are_as_they_were_set_up(open_page, open_offline):
    page = open_page("pca?data=upload")
    upload(page, "towns.csv", towns().drop("Far Haven").assign(side=[*"NS" * 27, "N"]).to_csv())
    open_dialog(page)
    enter(page, "Width (mm)", 150, 'width="150mm"')
    enter(page, "Font size (pt)", 7.5, "font-size: 10px")
    enter(page, "Title", "Towns <b> & %{x}", "Towns")
    drawing = open_offline("figure.svg", save(page, "SVG")).locator("svg")
    assert_names_are_apart(drawing, 55)
    expect(drawing.locator(".gtitle")).to_have_text("Towns <b> & %{x}")
    assert drawing.bounding_box()["width"] == pytest.approx(150 / 25.4 * 96, abs=1)

    page.keyboard.press("Escape")
    page.wait_for_url("**width=150*")
    settle(page)
    page.get_by_role("button", name="Download").click()
    report = open_offline("report.html", save(page, "Report"))
    expect(report.locator(".js-plotly-plot")).to_have_count(5)
    scatter = report.locator(".js-plotly-plot").first
    expect(scatter.locator(".gtitle")).to_have_text("Towns <b> & %{x}")
    assert_names_are_apart(scatter, 55, ".annotation-text")
    expect(report.locator(".methods")).to_contain_text("divided by its standard deviation")


def test_a_large_scatter_is_in_the_png(open_page):
    page = open_page("pca?data=mnist&r=2&prep=centred")
    open_dialog(page)
    pixels = np.asarray(Image.open(save(page, "PNG at 300 dpi")).convert("RGB")).astype(int)
    coloured = np.ptp(pixels, axis=2) > 60
    assert coloured.mean() > 0.1
