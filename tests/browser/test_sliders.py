"""Sliders that answer while dragged, and charts that update in place."""

import re
import time

import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.server import settle
from tests.browser.driving import plot, point, slider, type_in

expect.set_options(timeout=30_000)


def test_a_slider_acts_before_it_is_released(open_page):
    page = open_page()
    page.mouse.move(*point(slider(page, "r"), 0.35))
    page.mouse.down()
    page.mouse.move(*point(slider(page, "r"), 0.99), steps=5)
    expect(page.locator("[data-chart=spectrum]")).to_contain_text("100.00% at r = 4")


def test_the_last_position_wins_and_stale_ones_are_skipped(open_page):
    page = open_page("?data=wine&r=1")
    page.evaluate("""() => { const line = document.querySelector(".psvd-sliders").line, send = line.send;
        window.reports = new Set(); line.send = () => { send.call(line); reports.add(line.id); }; }""")
    slider(page, "r").evaluate("""range => { for (const value of [2, 9, 4, 13, 6, 11, 3, 7]) {
        range.value = value; range.dispatchEvent(new Event("input")); } }""")
    settle(page)
    expect(page.locator("[data-chart=spectrum]")).to_contain_text("at r = 7")
    assert slider(page, "r").input_value() == "7" and page.evaluate("reports.size") <= 2


def test_keyboard_typing_and_touch(open_page):
    page = open_page(has_touch=True)
    slider(page, "q").press("ArrowRight")
    type_in(page, "η", "0,02")
    expect(type_in(page, "itmax", 99999)).to_have_value("2000")
    expect(type_in(page, "r", "many")).to_have_value("2")
    page.touchscreen.tap(*point(slider(page, "r"), 0.97))
    expect(page).to_have_url(re.compile("r=4&eta=0.02&q=3&itmax=2000"))


def test_charts_keep_their_place_their_zoom_and_their_picture(open_page):
    page = open_page("?data=X_c")
    chart = page.locator("[data-chart=delta] .nsewdrag")
    page.mouse.move(*point(chart, 0.2))
    page.mouse.down()
    page.mouse.move(*point(chart, 0.6), steps=4)
    page.mouse.up()
    zoom = plot(page, "delta", "plot._fullLayout.xaxis.range")
    assert zoom[1] < 70
    page.evaluate("""() => {
        const cards = [...document.querySelectorAll(".psvd-card")];
        const look = (card) => [
            card.getBoundingClientRect().top,
            getComputedStyle(card.closest("[data-stale]")).opacity,
            Boolean(card.querySelector(".main-svg .xtick, .main-svg image")),
        ];
        const watch = () => { looks.add(JSON.stringify(cards.map(look))); requestAnimationFrame(watch); };
        window.looks = new Set();
        watch();
    }""")
    for itmax in (40, 200):  # through "not converged" and its buttons, and back
        type_in(page, "itmax", itmax)
        settle(page)
        assert page.get_by_role("button", name="Exact answer").count() == (itmax == 40)
    assert page.evaluate("looks.size") == 1
    assert plot(page, "delta", "plot._fullLayout.xaxis.range") == zoom


def test_the_camera_survives_a_new_run(open_page):
    page = open_page("pca?r=3")
    page.get_by_text("3D", exact=True).click()
    settle(page)
    canvas, camera = (
        page.locator("[data-chart=rows] .gl-container canvas"),
        "plot._fullLayout.scene._scene.getCamera().eye.x",
    )
    start = plot(page, "rows", camera)
    page.mouse.move(*point(canvas, 0.4))
    page.mouse.down()
    page.mouse.move(*point(canvas, 0.55), steps=5)
    page.wait_for_timeout(500)
    page.mouse.up()
    page.wait_for_timeout(500)
    turned = plot(page, "rows", camera)
    slider(page, "q").press("ArrowRight")
    settle(page)
    assert plot(page, "rows", camera) == pytest.approx(turned, abs=0.02) and abs(turned - start) > 0.1


ENDLESS = "?data=mnist&tol=1e-16&itmax=2000"


def test_delta_grows_live_and_a_move_abandons_the_run(open_page):
    page = open_page(ENDLESS + "&r=2")
    type_in(page, "r", 700)
    expect(page.get_by_text("Running: step")).to_be_visible()
    for _ in range(2):
        drawn = plot(page, "delta", "plot._fullData.at(-1).x.length")
        page.wait_for_function(
            """n => document.querySelector("[data-chart=delta] > .plot")._fullData.at(-1).x.length !== n""",
            arg=drawn,
        )
    expect(page.get_by_text("Running: step")).to_be_visible()
    type_in(page, "r", 1)
    expect(page.locator("[data-chart=spectrum]")).to_contain_text("at r = 1.")


def test_a_closed_tabs_work_stops(open_page, server):
    page, process = open_page(ENDLESS + "&r=2"), psutil.Process(server[1])
    type_in(page, "r", 750)  # minutes of work
    expect(page.get_by_text("Running: step")).to_be_visible()
    assert process.cpu_percent(0.5) > 20
    page.close()
    time.sleep(1)
    assert any(process.cpu_percent(0.5) < 10 for _ in range(20))


def test_even_a_change_too_small_to_see_is_drawn(open_page):
    # The second component, since the first is exact to rounding at either q and may not change at all.
    page, first_point = open_page(), "plot._fullData[0].y[0]"
    before = plot(page, "scatter", first_point)
    slider(page, "q").press("ArrowRight")
    settle(page)
    assert 1e-9 < abs(plot(page, "scatter", first_point) - before) < 1e-3
