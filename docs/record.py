"""Record the README's animation and the guide's screenshot from the real app: `python -m docs.record`."""

import io

from PIL import Image
from playwright.sync_api import Page

from benchmarks.server import chromium, serving, settle
from psvd.data.locations import ASSETS

# On iris: η too small, then large enough; then q up, until rounding breaks the run.
MOVES = [("eta", "ArrowRight")] * 12 + [("q", "ArrowRight")] * 5 + [("q", "ArrowLeft")] * 3


def frame(page: Page) -> Image.Image:
    settle(page)
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def main() -> None:
    with serving() as (url, _), chromium() as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(f"{url}/?data=mnist&prep=centred&itmax=1000")
        frame(page).save(ASSETS / "overview.png", optimize=True)

        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(f"{url}/tune?data=iris&prep=raw&r=4&eta=0.001&q=1")
        frames = [frame(page)]
        for name, key in MOVES:
            page.locator(f"[data-name={name}] [type=range]").press(key)
            frames.append(frame(page))
    durations = [1500] + [350 if name == "eta" else 900 for name, _ in MOVES]
    first, *rest = (image.quantize(128, dither=Image.Dither.NONE) for image in frames)
    first.save(ASSETS / "tuning.gif", save_all=True, append_images=rest, duration=durations, loop=0)


if __name__ == "__main__":
    main()
