"""What a person does on a page."""

import re

from playwright.sync_api import expect

from benchmarks.server import settle


def download(page, locator):
    with page.expect_download() as waiting:
        locator.click()
    return waiting.value.path()


def upload(page, name, content):
    page.locator("input[type=file]").first.set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": content.encode()}
    )
    expect(page.locator("[data-chart]").first).to_be_visible(timeout=30_000)
    settle(page)


def go(page, name):
    page.get_by_role("link", name=name).click()
    settle(page)


def slider(page, symbol):
    return page.get_by_role("slider", name=re.compile(f"^{symbol} "))


def type_in(page, symbol, value):
    box = page.get_by_label(f"Type a value for {symbol}", exact=True)
    box.fill(str(value))
    box.press("Enter")
    return box


def point(locator, across):
    box = locator.bounding_box()
    return box["x"] + across * box["width"], box["y"] + box["height"] / 2


def plot(page, name, expression):
    return page.locator(f"[data-chart={name}] > .plot").evaluate(f"plot => {expression}")
