"""New pictures a second in a steady drag of each lesson, beside the page's own frame rate, in Chromium.

A picture counts only if it differs from the one before. So a slider is swung over about one of its
positions a frame, as in benchmarks/drag.py.
"""

import asyncio
import time

from playwright.async_api import Page, async_playwright

from benchmarks.drag import COUNTER
from benchmarks.measure import table
from benchmarks.server import CHROMIUM_FLAGS, SETTLED, find_chromium, serving

SECONDS = 3
MOUSE_RATE = 125  # reports a second, as from an ordinary USB mouse

# The page, what is dragged, how far it swings across and up in pixels, and how many swings it makes a second.
DRAGS = {
    "1. a column of A": ("learn?view=svd", "[data-handle=column-2]", 150, 60, 0.5),
    "2. a point": ("learn?view=pca", "[data-handle=point-14]", 150, 100, 0.5),
    "3. the start": ("learn?view=power", "[data-handle=start]", 0, 200, 0.5),
    "4. the start": ("learn?view=gram-schmidt", "[data-handle=start]", -250, 80, 0.5),
    "5. η": ("learn?view=gain", "[data-name=lesson_gain_eta] [type=range]", 95, 0, 2),
    "6. the layers": ("learn?view=low-rank", "[data-name=lesson_low-rank_layers] [type=range]", 280, 0, 0.5),
    "7. the start": ("learn?view=gradient", "[data-handle=start]", -150, 60, 0.5),
    "8. the cut": ("learn?view=solve", "[data-handle=cut]", 50, 0, 1),
    "the rank in the photo's factors": (
        "reconstruct?view=factors&data=photo&r=60&method=krylov",
        "[data-name=factors_rank] [type=range]",
        300,
        0,
        0.5,
    ),
}


async def swing(page: Page, selector: str, across: int, up: int, rate: float) -> tuple[float, float]:
    """Return the new pictures a second, and the page's frames a second."""
    box = await page.locator(selector).bounding_box()
    assert box is not None
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    await page.mouse.move(x, y)
    await page.mouse.down()
    await page.evaluate(COUNTER)
    began = time.monotonic()
    async with asyncio.TaskGroup() as moves:  # a real mouse does not wait for the page to take each move
        while (elapsed := time.monotonic() - began) < SECONDS:
            along = 1 - abs((4 * rate * elapsed + 1) % 4 - 2)  # between −1 and 1 at an even speed, from 0
            moves.create_task(page.mouse.move(x + across * along, y - up * abs(along)))
            await asyncio.sleep(1 / MOUSE_RATE)
        counts = await page.evaluate("counts")
        elapsed = time.monotonic() - began
    pictures = sum(count for name, count in counts.items() if name not in ("page", "slider"))
    return pictures / elapsed, counts["page"] / elapsed


async def measure(url: str) -> list[list[str]]:
    rows = []
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        for name, (address, selector, across, up, rate) in DRAGS.items():
            page = await browser.new_page(viewport={"width": 1280, "height": 720})
            await page.goto(f"{url}/{address}&present=1")
            await page.wait_for_function(SETTLED, timeout=120_000)
            await page.wait_for_timeout(500)
            pictures, frames = await swing(page, selector, across, up, rate)
            await page.close()
            rows.append([name, f"{pictures:.0f}", f"{frames:.0f}", "≥ 30"])
    return rows


def main() -> None:
    with serving() as (url, _):
        rows = asyncio.run(measure(url))
    table(("a second", "new pictures", "the page's frames", "target"), rows)


if __name__ == "__main__":
    main()
