"""New pictures a second in a steady drag with the mouse, beside the page's own frame rate, in Chromium.

A chart cannot show more pictures than the slider takes positions, or than the page has frames. So where the
results are at hand, the mouse goes back and forth over about one position a frame. Beyond what has been
computed, it makes one pass in six seconds. Name cases on the command line to run only those.
"""

import asyncio
import sys
import time
from dataclasses import dataclass

from playwright.async_api import Page, async_playwright

from benchmarks.measure import table
from benchmarks.server import CHROMIUM_FLAGS, SETTLED, find_chromium, serving

POSITIONS_A_SECOND = 60
SECONDS = 4
BEYOND_SECONDS = 6
THUMB = 16  # pixels; the thumb's centre stops half of this short of each end


@dataclass(frozen=True)
class Case:
    address: str
    slider: str
    span: tuple[float, float]  # where the drag starts and turns, as shares of the track
    charts: tuple[str, ...]
    beyond: bool = False


MNIST = "data=mnist&prep=centred&r=30"
OVERVIEW = ("delta", "spectrum", "reconstruction")
CASES = {
    "iris-eta": Case("?data=iris", "eta", (0.8, 0.1), ("delta",)),
    "iris-q": Case("?data=iris", "q", (0, 1), ("delta",)),
    "tune-eta": Case("tune?data=iris", "eta", (0.8, 0.1), ("delta-in-detail", "gain")),
    "cancer-r": Case("?data=breast_cancer&r=30", "r", (1, 0), OVERVIEW),
    "mnist-r": Case(f"?{MNIST}", "r", (0.32, 0), OVERVIEW),
    "mnist-itmax": Case(f"?{MNIST}", "itmax", (0.67, 0), OVERVIEW),
    "digits-r": Case(f"reconstruct?{MNIST}", "r", (0.32, 0), ("ranks",)),
    "digit-code": Case(f"reconstruct?{MNIST}&view=code", "shift_0", (0.5, 0.95), ("decoded",)),
    "photo-rank": Case("reconstruct?data=photo", "shown_rank", (0, 1), ("wipe",)),
    "mnist-r-beyond": Case(f"?{MNIST}", "r", (0.33, 1), OVERVIEW, beyond=True),
    "digits-r-beyond": Case(f"reconstruct?{MNIST}", "r", (0.33, 1), ("ranks",), beyond=True),
    "mnist-itmax-beyond": Case("?data=mnist&r=100&itmax=20", "itmax", (0.2, 1), ("delta",), beyond=True),
    "mnist-eta-beyond": Case(f"?{MNIST}", "eta", (1, 0), OVERVIEW, beyond=True),
}

# Count the page's frames, and for each chart and for the slider the frames in which it changed.
COUNTER = """() => {
    window.counts = { page: 0 };
    const changed = new Set();
    addEventListener("psvd:drawn", (event) => changed.add(event.target.dataset.chart ?? "wipe"));
    addEventListener("input", () => changed.add("slider"));
    const tick = () => {
        for (const name of ["page", ...changed]) counts[name] = (counts[name] ?? 0) + 1;
        changed.clear();
        requestAnimationFrame(tick);
    };
    requestAnimationFrame(tick);
}"""


async def steady_drag(page: Page, case: Case) -> dict[str, float]:
    """Drag, and return each count a second, from the press of the button on."""
    track = page.locator(f"[data-name={case.slider}] [type=range]")
    box = await track.bounding_box()
    assert box is not None
    start, turn = (box["x"] + THUMB / 2 + share * (box["width"] - THUMB) for share in case.span)
    height = box["y"] + box["height"] / 2
    positions = await track.evaluate("(it) => (it.max - it.min) / it.step") * abs(case.span[1] - case.span[0])
    seconds = BEYOND_SECONDS if case.beyond else SECONDS
    one_pass = seconds if case.beyond else positions / POSITIONS_A_SECOND

    await page.mouse.move(start, height)
    await page.evaluate(COUNTER)
    await page.mouse.down()
    began = time.monotonic()
    async with asyncio.TaskGroup() as moves:  # a real mouse does not wait for the page to take each move
        while (elapsed := time.monotonic() - began) < seconds:
            along = 1 - abs(elapsed / one_pass % 2 - 1)  # there and back
            moves.create_task(page.mouse.move(start + along * (turn - start), height))
            await asyncio.sleep(1 / POSITIONS_A_SECOND)
        counts = await page.evaluate("counts")
        elapsed = time.monotonic() - began
    return {name: count / elapsed for name, count in counts.items()}


async def rates_in(url: str, case: Case) -> dict[str, float]:
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        page = await browser.new_page(viewport={"width": 1440, "height": 900})
        await page.goto(f"{url}/{case.address}")
        await page.wait_for_function(SETTLED, timeout=120_000)
        await page.wait_for_timeout(1000)
        return await steady_drag(page, case)


def row(url: str, name: str) -> list[str]:
    case = CASES[name]
    rates = asyncio.run(rates_in(url, case))
    pictures = ", ".join(f"{chart} {rates.get(chart, 0):.1f}" for chart in case.charts)
    return [
        name,
        pictures,
        f"{rates['slider']:.0f}",
        f"{rates['page']:.0f}",
        "≥ 3" if case.beyond else "≥ 30",
    ]


def main() -> None:
    names = sys.argv[1:] or list(CASES)
    if unknown := set(names) - set(CASES):
        sys.exit(f"There is no case {', '.join(sorted(unknown))}; choose from {', '.join(CASES)}.")
    with serving() as (url, _):
        header = ("a second", "new pictures", "slider positions", "the page's frames", "target")
        table(header, (row(url, name) for name in names))


if __name__ == "__main__":
    main()
