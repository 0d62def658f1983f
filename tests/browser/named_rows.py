"""A table with named rows, and what the tests of the PCA page do with it."""

from itertools import combinations, product

import numpy as np
import pandas as pd

from benchmarks.server import settle

BOXES = """(root, selector) => [...root.querySelectorAll(selector)]
    .filter((text) => text.textContent && getComputedStyle(text).visibility === "visible")
    .map((text) => [text.textContent, text.getBoundingClientRect().toJSON()])"""
POSITION = """(plot, name) => {
    const trace = plot._fullData.find(({ mode, text }) => mode === "markers" && text?.includes(name));
    const i = trace.text.indexOf(name);
    const { xaxis, yaxis } = plot._fullLayout;
    const { x, y } = plot.getBoundingClientRect();
    return [x + xaxis._offset + xaxis.c2p(trace.x[i]), y + yaxis._offset + yaxis.c2p(trace.y[i])];
}"""


def towns():
    """56 towns, whose columns have different units. One has far too much rain."""
    starts, ends = ["Ash", "Bram", "Cold", "Dun", "Elm", "Fen", "Glen", "Holm"], ["by", "ford", "ham", "ley"]
    names = [start + end for start, end in product(starts, [*ends, "minster", "ton", "wick"])][:55]
    rng = np.random.default_rng(1)
    X = rng.normal(size=(55, 2)) @ [[1, 0.8, 0.1, -0.5], [0.2, -0.4, 1, 0.7]] + 0.3 * rng.normal(size=(55, 4))
    X = np.vstack([X, [0, 0, 5, -1]]) * [1, 20, 300, 4000] + [10, 200, 3000, 40000]
    return pd.DataFrame(
        X.round(2), pd.Index([*names, "Far Haven"], name="town"), ["sun", "wind", "rain", "height"]
    )


def assert_names_are_apart(root, count, selector=".textpoint text"):
    boxes = root.evaluate(BOXES, selector)
    assert len(boxes) == count
    for (one, a), (other, b) in combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        assert min(across, down) <= 0.5, f"{one} overlaps {other}"


def choose_view(page, name):
    page.get_by_role("radio", name=name, exact=True).click()
    page.wait_for_url(f"**view={name.lower()}*")
    settle(page)


def click_row(page, chart, name):
    settle(page)
    page.mouse.move(*page.locator(f"[data-chart={chart}] > .plot").evaluate(POSITION, name))
    page.locator(".hovertext", has_text=name).wait_for()
    page.mouse.down()
    page.mouse.up()
    page.get_by_text("1 row picked").wait_for()
