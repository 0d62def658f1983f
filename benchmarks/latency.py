"""From a key press on a slider to redrawn charts, in Chromium, against a minimal Streamlit app."""

import sys
from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks.measure import table
from benchmarks.server import chromium, serving, settle

# The minimal app runs under this project's .streamlit/config.toml, so it has the same tuning.
MINIMAL = (
    sys.executable,
    "-m",
    "streamlit",
    "run",
    "benchmarks/minimal_app.py",
    "--server.headless=true",
    "--server.port",
)
MOVES = 18
BACK_AND_FORTH = (["ArrowRight"] * 2 + ["ArrowLeft"] * 3 + ["ArrowRight"]) * 3  # from r = 2

# Note when the key went down, and when each later drawing, and the end of the page, reached the screen.
STOPWATCH = """() => {
    const mark = (name) => window.marks?.push([name, performance.now() - start]);
    const painted = (name) => requestAnimationFrame(() => setTimeout(mark, 0, name));
    const restart = () => Object.assign(window, { start: performance.now(), marks: [] });
    for (const event of ["keydown", "pointerup"]) addEventListener(event, restart, true);
    addEventListener("psvd:drawn", (event) => painted(event.target.dataset.chart ?? "picture"));
    const onDone = new MutationObserver(() => painted("done"));
    onDone.observe(document.body, { attributeFilter: ["data-run"] });
    let title;
    new MutationObserver(() => {
        const now = document.querySelector(".gtitle")?.textContent;
        if (now && now !== title && window.marks) painted("minimal");
        title = now ?? title;
    }).observe(document.body, { subtree: true, childList: true, characterData: true });
}"""


def _open(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.goto(url)
    page.evaluate(STOPWATCH)
    return page


def minimal(browser: Browser, url: str) -> float:
    page = _open(browser, url)
    page.wait_for_selector(".gtitle")
    page.wait_for_timeout(1000)
    box, times = page.locator("[data-testid=stSlider]").bounding_box(), []
    assert box is not None
    # Streamlit delays a slider's key presses, but not its clicks, so a click is the fair measure.

    thumb = page.locator(
        "[data-testid=stSlider] [role=slider], [data-testid=stSlider] input"
    ).first.bounding_box()
    assert thumb is not None
    for move in range(MOVES + 1):
        page.mouse.click(box["x"] + 40 + 30 * move, thumb["y"] + thumb["height"] / 2)
        page.wait_for_function("marks.length")
        page.wait_for_timeout(300)
        times.append(page.evaluate("marks[0][1]"))
    page.close()
    return median(times[1:])


def moves(
    browser: Browser, url: str, slider: str, keys: list[str], seeds: bool = False
) -> list[list[tuple[str, float]]]:
    """Press each key on the slider, and return what was drawn after each. No setting comes twice."""
    page, drawn = _open(browser, url), []
    settle(page)
    page.get_by_text("Tolerance and seed").click()
    for move, key in enumerate(keys):
        if seeds:  # r has few values on iris, so a new seed keeps every run new
            page.get_by_label("seed", exact=True).fill(str(move))
            page.keyboard.press("Enter")
            settle(page)
        page.locator(f"[data-name={slider}] [type=range]").press(key)
        page.wait_for_function("marks.length")
        settle(page)
        drawn.append(page.evaluate("marks"))
    page.close()
    return drawn


def main() -> None:
    with serving(MINIMAL) as (yardstick, _), serving() as (url, _), chromium() as browser:
        base = minimal(browser, yardstick)
        iris_eta = moves(browser, f"{url}/?data=iris&eta=0.001", "eta", ["ArrowRight"] * MOVES)
        iris_r = moves(browser, f"{url}/?data=iris", "r", BACK_AND_FORTH, seeds=True)
        mnist = moves(browser, f"{url}/?data=mnist&r=50&eta=1e-16", "eta", ["ArrowRight"] * MOVES)
        photo = moves(browser, f"{url}/reconstruct?data=photo", "shown_rank", ["ArrowLeft"] * MOVES)
    rows = [
        ("iris, η: charts redrawn", median(marks[-1][1] for marks in iris_eta), 2),
        ("iris, r: charts redrawn", median(marks[-1][1] for marks in iris_r), 2),
        (
            "MNIST, r=50: first new δ points",
            median(next(t for name, t in marks if name == "delta") for marks in mnist),
            3,
        ),
        ("MNIST, r=50: finished page", median(marks[-1][1] for marks in mnist), 10),
        ("photo: rank change", median(marks[-1][1] for marks in photo), 2),
    ]
    body = [(name, f"{ms:.0f}", f"{ms / base:.2f}", f"≤ {target}") for name, ms, target in rows]
    table(("median", "ms", "ratio", "target"), [("minimal app", f"{base:.0f}", "1", ""), *body])


if __name__ == "__main__":
    main()
