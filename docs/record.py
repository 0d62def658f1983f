"""Record the README's animation and the guide's screenshot from the real app: `python -m docs.record`."""

import io
from collections.abc import Iterator

import numpy as np
from PIL import Image
from playwright.sync_api import Browser, Page

from benchmarks.server import chromium, serving, settle
from psvd.data.locations import ASSETS

WIDTH, HEIGHT = 1280, 720
MOVE_MS, PAUSE_MS = 90, 1500  # how long the animation shows a frame of a drag, and a page at rest
MOVES = 16  # in one drag

Frame = tuple[Image.Image, int]
Point = tuple[float, float]


def screenshot(page: Page) -> Image.Image:
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def at_rest(page: Page) -> Frame:
    settle(page)
    return screenshot(page), PAUSE_MS


def opened(browser: Browser, address: str) -> Page:
    page = browser.new_page(viewport={"width": WIDTH, "height": HEIGHT})
    page.goto(address)
    return page


def drag(page: Page, start: Point, end: Point) -> Iterator[Frame]:
    page.mouse.move(*start)
    page.mouse.down()
    for x, y in np.linspace(start, end, MOVES + 1)[1:]:
        page.mouse.move(x, y)
        page.wait_for_timeout(40)
        yield screenshot(page), MOVE_MS
    page.mouse.up()
    page.wait_for_timeout(500)
    yield at_rest(page)


def drag_slider(page: Page, name: str, to: float) -> Iterator[Frame]:
    """Drag a slider's thumb from where it is to this share of its track."""
    track = page.locator(f"[data-name={name}] [type=range]").first
    now = track.evaluate("it => (it.value - it.min) / (it.max - it.min)")
    box = track.bounding_box()
    assert box
    start, end = ((box["x"] + share * box["width"], box["y"] + box["height"] / 2) for share in (now, to))
    yield from drag(page, start, end)


def scenes(browser: Browser, url: str) -> Iterator[Frame]:
    # On iris η is too small, then large enough; then q rises until rounding breaks the run.
    page = opened(browser, f"{url}/?data=iris&prep=raw&r=4&eta=0.003&q=1")
    yield at_rest(page)
    yield from drag_slider(page, "eta", 0.8)
    yield from drag_slider(page, "q", 0.98)

    page = opened(browser, f"{url}/learn?view=svd")
    yield at_rest(page)
    ring = page.locator(".handle").last.bounding_box()
    assert ring
    x, y = ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2
    yield from drag(page, (x, y), (x - 280, y + 30))


def main() -> None:
    with serving() as (url, _), chromium() as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(f"{url}/?data=mnist&prep=centred&r=30")
        at_rest(page)[0].save(ASSETS / "overview.png", optimize=True)
        images, durations = zip(*scenes(browser, url), strict=True)
    first, *rest = (image.quantize(128, dither=Image.Dither.NONE) for image in images)
    first.save(ASSETS / "tuning.gif", save_all=True, append_images=rest, duration=list(durations), loop=0)


if __name__ == "__main__":
    main()
