import os

import pytest

from benchmarks.server import chromium, find_chromium, serving, settle


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        reason = "no Chromium or Chrome on the PATH; install one, or set PSVD_CHROMIUM to its path"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    log = tmp_path_factory.mktemp("server") / "log"
    with log.open("wb") as stream, serving(log=stream, cwd=log.parent) as running:  # away from the checkout
        yield running
    assert "Traceback" not in log.read_text("utf-8")


@pytest.fixture
def open_page(browser, server):
    """Open an address of the app. No page may raise an error, open a dialog, or call another host."""
    contexts, faults = [], []

    def only_ours(request):
        if not request.url.startswith((server[0], "blob:", "data:")):
            faults.append(request.url)

    def open_(address="", size=(1440, 900), **options):
        contexts.append(browser.new_context(viewport={"width": size[0], "height": size[1]}, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("request", only_ours)
        page.goto(f"{server[0]}/{address}")
        settle(page)
        return page

    yield open_
    for context in contexts:
        context.close()
    assert not faults
