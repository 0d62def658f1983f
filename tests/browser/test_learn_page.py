"""The lessons under a mouse, a finger and a keyboard."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.server import settle
from dashboard.views.learn.lessons import LESSONS
from psvd.teaching import demonstrations, plane
from tests.browser.driving import download, type_in

PROJECTOR = (1280, 720)
PHONE = {"size": (390, 844), "is_mobile": True, "has_touch": True}


def note(page):
    return page.locator(".psvd-stage footer p")


def handle(page, name):
    return page.locator(f"[data-handle={name}]")


def centre(locator):
    box = locator.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def drag(page, name, by, *, release=True):
    start = centre(handle(page, name))
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*(start + by), steps=6)
    if release:
        page.mouse.up()


def typed(page, symbol):
    return page.get_by_label(f"Type a value for {symbol}", exact=True)


def test_a_lesson_opens_its_setting(open_page):
    page = open_page("learn?view=gain&data=wine")
    page.get_by_role("button", name="Map every").click()
    expect(page.locator("[data-chart=map]")).to_contain_text("r = 5", timeout=30_000)
    expect(page.get_by_test_id("stSidebar").get_by_role("combobox").first).to_have_value(
        re.compile("matrix c")
    )


def test_a_column_follows_the_mouse_and_the_keys_with_no_server(open_page):
    page = open_page("learn?view=svd")
    unit = centre(handle(page, "column-1"))[1] - centre(handle(page, "column-2"))[1]
    page.context.set_offline(True)
    drag(page, "column-2", [0, unit])
    expect(note(page)).to_contain_text("rank 1")
    expect(typed(page, "a₂₂")).to_have_value("0")
    page.keyboard.press("Shift+ArrowDown")
    d1, d2 = np.linalg.svd([[1.5, 1], [0, -0.5]])[1]
    expect(note(page)).to_have_text(f"The half-axes are d₁ = {d1:.2f} and d₂ = {d2:.2f}. The F is mirrored.")
    A, U, D, Vt = np.reshape(
        [float(text.replace("−", "-")) for text in page.locator(".entries span").all_inner_texts()], (4, 2, 2)
    )
    assert np.abs(U @ D @ Vt - A).max() < 0.03


def test_the_three_moves_play(open_page):
    page = open_page("learn?view=svd")
    page.get_by_role("button", name="Play the three moves").click()
    for words in ("Move 1", "Move 2", "Move 3", "The half-axes"):
        expect(note(page)).to_contain_text(words, timeout=20_000)
    expect(typed(page, "Moves")).to_have_value("3")


def test_the_best_angle_is_kept_back_until_the_student_has_tried(open_page):
    def best():
        return int(re.search(r"at (\d+)°", note(page).inner_text())[1])

    page = open_page("learn?view=pca")
    expect(page.get_by_role("button", name="Check my line")).to_be_disabled()
    drag(page, "line", [40, 10])
    expect(note(page)).to_contain_text("Can you keep more?")
    expect(page.locator(".psvd-stage")).not_to_contain_text("PC1")
    page.get_by_role("button", name="Check my line").click()
    expect(note(page)).to_contain_text("PC1, at 32°")

    page.get_by_role("button", name="Add an outlier").click()
    expect(note(page)).to_contain_text("PC1, at 51°")
    drag(page, "point-15", [-250, 0])
    expect(note(page)).not_to_contain_text("at 51°")
    outlier = handle(page, "point-15").get_attribute("aria-valuetext").replace("−", "-").split(",")
    cloud = np.vstack([plane.few_points(), np.array(outlier, dtype=float)])
    assert best() == pytest.approx(demonstrations.shadow(cloud, 0, center=True).best_degrees, abs=3)
    page.keyboard.press("Delete")
    expect(note(page)).to_contain_text("PC1, at 32°")

    place = centre(handle(page, "point-1")) + np.array([0, -250])
    page.mouse.dblclick(*place)
    expect(handle(page, "point-15")).to_be_focused()
    assert np.abs(centre(handle(page, "point-15")) - place).max() < 2
    page.wait_for_timeout(400)
    page.mouse.dblclick(*place)
    expect(handle(page, "point-15")).to_have_count(0)

    page.get_by_role("radio", name="Standardised").click()
    expect(note(page)).not_to_contain_text("°")


def test_a_finger_drags_the_start_to_where_the_method_fails(open_page):
    page = open_page("learn?view=power", **PHONE)
    x, y = start = centre(handle(page, "start"))
    touch = page.context.new_cdp_session(page)
    for kind, down in [("touchStart", 0), *(("touchMove", step) for step in (10, 25, 40, 60))]:
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y + down}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(note(page)).to_contain_text("the method fails")
    expect(typed(page, "θ₀")).to_have_value("90")
    assert centre(handle(page, "start"))[1] > start[1]


def test_a_step_is_multiply_and_then_straighten(open_page):
    page = open_page("learn?view=gram-schmidt")
    page.get_by_role("button", name="Multiply").click()
    expect(typed(page, "t")).to_have_value("1.5")
    expect(note(page)).to_contain_text("the right angle is lost")
    expect(page.locator(".board")).not_to_contain_text("90° apart")
    page.get_by_role("button", name="Straighten").click()
    expect(note(page)).to_contain_text("After 2 steps")
    expect(page.locator(".board")).to_contain_text("90° apart")


def test_the_two_ways_to_fail(open_page):
    page = open_page("learn?view=gain")
    expect(note(page)).to_contain_text("Converged in 101 steps")
    type_in(page, "r", 5)
    type_in(page, "q", 6)
    expect(note(page)).to_contain_text("Breakdown")
    type_in(page, "q", 3)
    page.get_by_text("Shrink by 1000").click()
    expect(note(page)).to_contain_text("False convergence")


def test_the_cut_is_dragged_from_wreck_to_rescue(open_page):
    page = open_page("learn?view=solve")
    drag(page, "cut", [400, 0])
    expect(note(page)).to_contain_text("With 80 components, the error is 280 times")
    type_in(page, "k", 44)
    expect(note(page)).to_contain_text("the error is 6.1%")


def test_a_clicker_goes_through_lessons_that_all_fit_a_projector(open_page):
    page = open_page("learn?present=1", PROJECTOR)
    expect(page.get_by_test_id("stSidebar")).to_have_count(0)
    for name in LESSONS:
        expect(page.locator(f"[data-lesson={name}][data-draws]")).to_be_visible(timeout=30_000)
        settle(page)
        for part in (".st-key-stage", ".st-key-lesson_words"):
            assert (
                page.locator(part).evaluate("part => part.getBoundingClientRect().bottom") <= PROJECTOR[1]
            ), name
        assert page.locator(".board").bounding_box()["height"] > PROJECTOR[1] / 2
        page.get_by_role("slider").last.press("PageDown")  # the focus is where the last drag left it
    page.locator("h2").click()
    page.keyboard.press("ArrowLeft")
    expect(page.locator("[data-lesson=gradient]")).to_be_visible()
    expect(typed(page, "t")).to_have_value("1")
    page.get_by_text("Presentation mode").click()
    expect(page.locator("html")).to_have_css("font-size", "15px")


def test_a_picture_fills_the_screen_with_its_sliders_and_can_be_saved(open_page):
    page = open_page("learn?view=gradient", PROJECTOR)
    page.get_by_label("Fill the screen").click()
    page.wait_for_function(f"document.querySelector('.board').clientWidth > {0.9 * PROJECTOR[0]}")
    expect(typed(page, "η")).to_be_in_viewport()
    saved = ElementTree.parse(download(page, page.get_by_label("Save this picture as SVG")))
    assert "Eckart–Young floor" in "".join(saved.getroot().itertext())
    assert download(page, page.get_by_label("Save this picture as PNG")).read_bytes().startswith(b"\x89PNG")
    page.keyboard.press("PageDown")
    expect(page.locator(".psvd-filling [data-lesson=solve]")).to_be_visible(timeout=15_000)
    page.get_by_label("Fill the screen").click()
    expect(page.locator(".psvd-filling")).to_have_count(0)


def test_the_overview_has_the_algorithm_with_the_current_settings(open_page):
    page = open_page("?eta=0.25&q=3")
    lines = page.locator(".psvd-formula")
    expect(lines.locator("[data-value]")).to_have_text(["0.25", "3", "10−8"])
    type_in(page, "q", 4)
    expect(lines.locator("[data-value=q]")).to_have_text("4")
    for symbol, words in {"δ": "how far W moved", "G": "multiplies by", "η": "step size"}.items():
        page.mouse.move(*centre(lines.locator("mi", has_text=symbol).first))
        expect(lines.get_by_role("tooltip")).to_contain_text(words)


@pytest.mark.parametrize("view", ["svd", "pca", "gain"])
def test_a_lesson_fits_a_phone(open_page, view):
    page = open_page(f"learn?view={view}", **PHONE)
    assert page.locator(".psvd-stage").evaluate("card => card.scrollWidth <= card.clientWidth")
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
