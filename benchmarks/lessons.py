"""Frames a second in a steady drag of each lesson, beside the page's own frame rate, in Chromium."""

import math
import time

from playwright.sync_api import Browser

from benchmarks.measure import table
from benchmarks.server import chromium, serving, settle

SECONDS = 3
MOUSE_RATE = 120  # moves a second, at most
PROJECTOR = {"width": 1280, "height": 720}

# What is dragged: the page, the element, and how far the pointer swings across and up, in pixels.
DRAGS = {
    "1. a column of A": ("learn?view=svd", "[data-handle=column-2]", 150, 60),
    "2. a point": ("learn?view=pca", "[data-handle=point-14]", 150, 100),
    "3. the start": ("learn?view=power", "[data-handle=start]", 0, 180),
    "4. the start": ("learn?view=gram-schmidt", "[data-handle=start]", 60, 120),
    "5. η": ("learn?view=gain", "[data-name=lesson_gain_eta] [type=range]", 90, 0),
    "6. the layers": ("learn?view=low-rank", "[data-name=lesson_low-rank_layers] [type=range]", 280, 0),
    "7. the start": ("learn?view=gradient", "[data-handle=start]", 60, 90),
    "8. the cut": ("learn?view=solve", "[data-handle=cut]", 90, 0),
    "Factors of the photo: rank": (
        "reconstruct?view=factors&data=photo&r=60&method=krylov",
        "[data-name=factors_rank] [type=range]",
        280,
        0,
    ),
}

# Count the frames that the page paints, and those among them in which the picture was drawn anew.
COUNTER = """() => {
    const counts = (window.counts = { painted: 0, drawn: 0 });
    let isNew = false;
    addEventListener("psvd:drawn", () => (isNew = true));
    const tick = () => {
        counts.painted += 1;
        counts.drawn += isNew;
        isNew = false;
        requestAnimationFrame(tick);
    };
    tick();
}"""


def rates(browser: Browser, url: str, selector: str, across: int, up: int) -> tuple[float, float]:
    """Return the new pictures a second, and the page's frames a second, while the pointer swings."""
    page = browser.new_page(viewport=PROJECTOR)  # type: ignore[arg-type]
    page.goto(f"{url}&present=1")
    settle(page)
    box = page.locator(selector).bounding_box()
    assert box is not None
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.evaluate(COUNTER)
    start = time.monotonic()
    while (elapsed := time.monotonic() - start) < SECONDS:
        swing = 2 / math.pi * math.asin(math.sin(2 * math.pi * elapsed))  # to and fro at an even speed
        page.mouse.move(x + across * swing, y - up * abs(swing))
        time.sleep(max(0, elapsed + 1 / MOUSE_RATE - (time.monotonic() - start)))
    counts = page.evaluate("window.counts")
    page.close()
    return counts["drawn"] / elapsed, counts["painted"] / elapsed


def main() -> None:
    rows = []
    with serving() as (server, _), chromium() as browser:
        for name, (address, selector, across, up) in DRAGS.items():
            drawn, painted = rates(browser, f"{server}/{address}", selector, across, up)
            rows.append([name, f"{drawn:.0f}", f"{painted:.0f}", f"{drawn / painted:.2f}"])
    table(["dragged", "pictures a second", "the page's frames", "ratio"], rows)


if __name__ == "__main__":
    main()
