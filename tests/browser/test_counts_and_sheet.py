"""From a table of counts and a sample sheet to a figure, by clicks."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.server import settle
from tests.browser.driving import go, plot

NAMES = [f"run{k}" for k in range(101, 109)]
TREATED = np.arange(8) % 2
LINES = np.arange(8) // 2


def study():
    """The depths differ by more than the treatment does, so raw counts give the wrong PC1."""
    rng = np.random.default_rng(0)
    logs = rng.uniform(0, 8, (1500, 1)) + np.log([1, 3, 4, 1, 1, 1, 3, 2])
    logs[:100] += rng.normal(0, 1.5, (100, 1)) * TREATED
    logs[100:200] += rng.normal(0, 0.5, (100, 4))[:, LINES]
    counts = pd.DataFrame(rng.negative_binomial(30, 30 / (30 + np.exp(logs))), columns=NAMES)
    counts.index = pd.Index([f"gene{j}" for j in rng.permutation(1500)], name="gene")
    sheet = pd.DataFrame(
        {"sample": NAMES, "line": np.array(list("ABCD"))[LINES], "drug": np.array(["none", "given"])[TREATED]}
    )
    return {
        "counts.csv": counts.to_csv(),
        "sheet.csv": sheet.sample(frac=1, random_state=0).to_csv(index=False),
    }


@pytest.mark.parametrize("start", ["data", "pca?data=upload"])
def test_two_files_and_three_clicks_give_the_figure(open_page, start):
    page = open_page(start)
    files = [
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in study().items()
    ]
    page.locator("input[type=file]").first.set_input_files(files)
    page.get_by_role("button", name="Normalise the counts").wait_for(timeout=60_000)
    settle(page)
    page.get_by_role("button", name="Normalise the counts").click()
    expect(page.get_by_text("8 rows × 500 variables").first).to_be_visible(timeout=30_000)
    settle(page)
    go(page, "PCA")

    points = plot(
        page,
        "rows",
        """plot._fullData.filter((trace) => trace.mode?.includes("markers")).flatMap((trace) =>
            [...trace.x].map((x, i) => [x, trace.marker.color, [trace.marker.symbol].flat().at(
                Array.isArray(trace.marker.symbol) ? i : 0)]).filter(([x]) => Number.isFinite(x)))""",
    )
    points = pd.DataFrame(points, columns=["PC1", "colour", "shape"])
    assert (
        len(points) == 8
        and pd.crosstab(points["colour"], points["shape"]).to_numpy().tolist() == [[1] * 4] * 2
    )
    assert abs(np.corrcoef(points["PC1"], pd.factorize(points["colour"])[0])[0, 1]) > 0.95
    expect(page.locator("[data-chart=rows] .legend").first).to_contain_text("given")


def test_groups_can_be_typed(open_page):
    page = open_page("data")
    table = {"name": "t.csv", "mimeType": "text/csv", "buffer": b"id,a,b\nAnn,1,2\nBo,3,1\nCy,5,7\n"}
    page.locator("input[type=file]").first.set_input_files(table)
    page.get_by_text("Type the groups").click(timeout=60_000)
    settle(page)
    grid = page.get_by_test_id("stForm").get_by_test_id("stDataFrame")
    row_height = grid.bounding_box()["height"] / 4
    for row, group in ((1, "old"), (3, "young")):
        grid.dblclick(position={"x": 0.8 * grid.bounding_box()["width"], "y": (row + 0.5) * row_height})
        page.locator("#portal textarea").fill(group)
        page.keyboard.press("Enter")
        settle(page)
    page.get_by_role("button", name="Use these groups").click()
    expect(page.get_by_text('The label "group" was typed in: "old" and "young".')).to_be_visible(
        timeout=30_000
    )
