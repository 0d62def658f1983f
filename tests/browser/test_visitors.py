import io
import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

import psvd
from benchmarks.server import PSVD, serving, settle
from tests.browser.driving import download, go, type_in, upload


def test_a_reload_gives_the_same_view(open_page):
    page = open_page("?data=wine&q=3")
    go(page, "PCA")
    page.get_by_text("Variables", exact=True).click()
    expect(page).to_have_url(re.compile("/pca.*data=wine.*q=3.*view=variables"))
    page.reload()
    expect(page.locator("[data-chart=circle]")).to_contain_text("flavanoids", timeout=30_000)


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


TABLE = "width,height,depth\n" + "".join(f"{i * 1.5},{i * i % 7}.5,{i * 5 % 11}.25\n" for i in range(12))


def test_a_reload_brings_back_the_data_the_recipe_and_the_view_in_this_browser_only(open_page):
    page = open_page("?data=upload")
    upload(page, "plants.csv", TABLE)
    go(page, "Data")
    page.get_by_text("Transpose", exact=True).click()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("3 rows")
    go(page, "PCA")
    page.get_by_text("Variables", exact=True).click()
    expect(page).to_have_url(re.compile("view=variables.*kept="))
    page.reload()
    expect(page.locator("[data-chart=circle]")).to_be_visible(timeout=30_000)
    expect(page.get_by_test_id("stSidebar")).to_contain_text("3 rows")

    copied = page.url.split("/", 3)[3]
    expect(open_page(copied).get_by_text("Upload that file")).to_be_visible()

    go(page, "Data")
    page.get_by_role("button", name="Forget my data").click()
    expect(page.get_by_test_id("stSidebar")).not_to_contain_text("3 rows")
    page.goto(page.url.replace(page.url.split("/", 3)[3], copied))
    expect(page.get_by_text("Upload that file")).to_be_visible(timeout=30_000)


def test_a_tab_that_slept_until_its_session_ended_wakes_to_the_same_data(browser, monkeypatch):
    monkeypatch.setenv("STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL", "0")
    with serving() as (url, _), browser.new_context() as context:
        page = context.new_page()
        page.add_init_script(WATCH_SOCKETS)
        page.goto(f"{url}/?data=upload")
        settle(page)
        upload(page, "plants.csv", TABLE)
        type_in(page, "q", 3)
        go(page, "PCA")
        expect(page).to_have_url(re.compile("q=3.*kept="))
        address, run = page.url, page.evaluate("document.body.dataset.run")
        page.evaluate("sockets.at(-1).close(); const now = Date.now; Date.now = () => now() + 3600e3; 0")
        page.wait_for_function(f"document.body.dataset.run !== '{run}'")
        settle(page)
        type_in(page, "itmax", 77)
        expect(page).to_have_url(re.sub(r"itmax=\d+", "itmax=77", address), timeout=30_000)
        expect(page.get_by_test_id("stSidebar")).to_contain_text("12 rows")
        expect(page.locator("[data-chart=rows]")).to_be_visible()
        page.evaluate("sockets.at(-1).close()")
        page.wait_for_function("sockets.length > 2")
        first_session, second_session = page.evaluate("sockets.slice(1).map((socket) => socket.session)")[:2]
        assert first_session != second_session  # so the data did not simply last in Streamlit's session


# A socket that reconnects names the session that it had, as its last protocol.
WATCH_SOCKETS = """window.sockets = [];
window.WebSocket = class extends WebSocket {
  constructor(url, protocols) {
    super(url, protocols);
    this.session = protocols.at(-1);
    sockets.push(this);
  }
};"""


def test_uploads_are_freed_and_too_much_at_once_is_refused(browser, tmp_path):
    def files(count, seed, rows=50_000):  # 4 MB each
        paths = [tmp_path / f"part {seed} {k}.npy" for k in range(count)]
        for path in paths:
            np.save(path, np.random.default_rng(seed).normal(size=(rows, 10)))
        return paths

    with serving([*PSVD[:-1], "--memory", "0.015", "--port"]) as (url, _), browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{url}/data")
        for seed in range(5):  # 20 MB in all, which would not fit if they were kept
            settle(page)
            page.locator("input[type=file]").first.set_input_files(files(1, seed))
            expect(page.get_by_test_id("stMain")).to_contain_text(f"part {seed} 0.npy", timeout=30_000)
        settle(page)
        assert "UploadedFileManager" not in context.request.get(f"{url}/_stcore/metrics").text()
        page.locator("input[type=file]").first.set_input_files(files(4, 9))
        expect(page.get_by_text(re.compile("This needs .* MB"))).to_be_visible(timeout=30_000)
        expect(page.get_by_test_id("stMain")).to_contain_text("part 4 0.npy")

        with browser.new_context() as other:  # whose one file is too much beside the first visitor's
            (page := other.new_page()).goto(f"{url}/data")
            settle(page)
            page.locator("input[type=file]").first.set_input_files(files(1, 8, rows=100_000))
            expect(page.get_by_text("nearly filled the server")).to_be_visible(timeout=30_000)
            page.locator("input[type=file]").first.set_input_files(files(1, 7, rows=100))
            expect(page.get_by_test_id("stMain")).to_contain_text("part 7 0.npy", timeout=30_000)


def test_the_access_code_keeps_others_out_and_the_link_intact(browser):
    with serving([*PSVD[:-1], "--code", "tulip", "--port"]) as (url, _), browser.new_context() as context:
        with pytest.raises(InvalidStatus, match="403"):
            connect(url.replace("http", "ws") + "/_stcore/stream", proxy=None)
        page = context.new_page()
        page.goto(f"{url}/pca?data=wine&q=3")
        for guess in ("rose", "Tulip"):
            page.get_by_label("access code").fill(guess)
            page.keyboard.press("Enter")
            if guess == "rose":
                expect(page.get_by_text("That is not the access code")).to_be_visible()
        expect(page.locator("[data-chart=rows]")).to_be_visible(timeout=30_000)
        assert "data=wine" in page.url and "q=3" in page.url and "code" not in page.url

        with browser.new_context() as stranger:
            statuses = [stranger.request.get(f"{url}/?code={guess}").status for guess in range(11)]
            assert (statuses[0], statuses[-1]) == (403, 429)


def test_a_saved_analysis_opens_again_by_upload_and_from_the_command(open_page, browser, tmp_path):
    page = open_page("?data=upload")
    upload(page, "plants.csv", TABLE)
    type_in(page, "q", 3)
    go(page, "Data")
    page.get_by_text("Transpose", exact=True).click()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("3 rows")
    go(page, "PCA")
    page.get_by_text("Variables", exact=True).click()
    expect(page).to_have_url(re.compile("q=3.*view=variables"))
    settings = re.search(r"/pca\?.*view=variables", page.url)[0]
    go(page, "Data")
    saved = download(page, page.get_by_role("button", name="Save the analysis"))

    def assert_restored(other):
        expect(other.locator("[data-chart=circle]")).to_be_visible(timeout=30_000)
        expect(other.get_by_test_id("stSidebar")).to_contain_text("3 rows")
        expect(other).to_have_url(re.compile(re.escape(settings)))

    other = open_page("data")
    other.locator("input[type=file]").first.set_input_files(saved)
    assert_restored(other)
    with serving([*PSVD[:-1], str(saved), "--port"]) as (url, _), browser.new_context() as context:
        (other := context.new_page()).goto(url)
        assert_restored(other)


def test_explore_shows_a_data_frame_with_its_labels(browser):
    frame = pd.read_csv(io.StringIO(TABLE)).assign(soil=["clay", "sand"] * 6)
    dashboard = psvd.explore(frame, browser=False, wait=False)
    try:
        with browser.new_context() as context:
            (page := context.new_page()).goto(dashboard.url)
            expect(page.locator("[data-chart=scatter] .legend")).to_contain_text("clay", timeout=60_000)
    finally:
        dashboard.stop()
