"""From a file with its samples in columns to the right scatter, by clicks alone."""

import numpy as np
from playwright.sync_api import expect

from benchmarks.server import settle
from tests.browser.driving import go, plot, upload
from tests.data.making import numbered, spectra, table

X = spectra(np.random.default_rng(0), 9, 60)
LEAVES = table({"Wavelength (nm)": np.linspace(900, 1700, 60).round(1)}, numbered("leaf {}", 9), X.T)


def drawn_first_scores(page):
    points = "plot._fullData.filter(t => t.mode?.includes('markers')).flatMap(t => Array.from(t.x))"
    return np.array(plot(page, "rows", points))


def test_spectra_in_columns_reach_the_right_scatter(open_page):
    page = open_page("pca?data=upload")
    upload(page, "leaves.csv", LEAVES)
    expect(page.get_by_text("runs steadily from 900 to 1700")).to_be_visible()
    assert len(drawn_first_scores(page)) == 60

    page.get_by_role("button", name="Yes, apply").click()
    expect(page.get_by_text("Now 9 rows × 60 variables")).to_be_visible(timeout=30_000)
    settle(page)
    U, s, _ = np.linalg.svd(X - X.mean(axis=0), full_matrices=False)
    np.testing.assert_allclose(np.abs(drawn_first_scores(page)), np.abs(U[:, 0] * s[0]), atol=0.01 * s[0])

    go(page, "Overview")
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_text("runs steadily from 900 to 1700")).to_be_visible(timeout=30_000)
