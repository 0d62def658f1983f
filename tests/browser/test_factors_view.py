import numpy as np
from playwright.sync_api import expect

import psvd
from tests.browser.driving import type_in


def block(page, name):
    return page.locator(f"[data-block={name}]")


def numbers(page, name, selector="td"):
    return [float(text.replace("−", "-")) for text in block(page, name).locator(selector).all_inner_texts()]


def test_pointing_lights_a_component_and_the_slider_dims_what_is_cut(open_page):
    U, s, Vt = psvd.svd(psvd.datasets.load("X_a").X, 3, method="krylov")
    page = open_page("reconstruct?data=X_a")
    block(page, "Vt").locator("td").nth(4).hover()
    expect(block(page, "layer")).to_contain_text("Layer 2")
    lit = [numbers(page, name, "td.lit") for name in ("U", "D", "Vt")]
    assert np.allclose(np.concatenate(lit), [*U[:, 1], s[1], *Vt[1]], atol=5e-4)
    assert np.allclose(numbers(page, "layer"), s[1] * np.outer(U[:, 1], Vt[1]).ravel(), atol=5e-4)
    type_in(page, "k", 1)
    expect(block(page, "U").locator("td.cut")).to_have_count(6)
    assert np.allclose(numbers(page, "copy"), s[0] * np.outer(U[:, 0], Vt[0]).ravel(), atol=5e-4)
    page.get_by_role("slider", name="Component", exact=True).press("End")
    expect(block(page, "layer")).to_contain_text("Layer 3")


def test_typing_from_cell_to_cell_and_pasting(open_page):
    page = open_page("reconstruct?data=typed&matrix=1+2;3+4")
    page.get_by_label("Row 1, column 1 of X").click()
    for entry in ("1/2", "0", "0", "3"):
        page.keyboard.type(entry, delay=60)
        page.keyboard.press("Tab")
    expect(block(page, "D").locator("td")).to_have_text(["3", "0", "0", "0.5"], timeout=20_000)
    page.wait_for_url(lambda address: "matrix=1%2F2+0%3B+0+3" in address)

    cell = page.get_by_label("Row 2, column 2 of X")
    cell.fill("three")
    cell.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("is not a number", timeout=20_000)
    expect(cell).to_have_value("three")

    cell.evaluate("""(cell) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text", "3\\t0\\t4\\n0\\t1\\t0\\n");
        cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    }""")
    expect(block(page, "D").locator("td")).to_have_text(["5", "0", "0", "1"], timeout=20_000)
    expect(page.get_by_label("Row 1, column 3 of X")).to_have_value("4")
    expect(page.get_by_role("alert")).to_have_count(0)


def test_a_tall_matrix_is_a_heat_map_beside_factors_in_numbers(open_page):
    page = open_page("reconstruct?data=iris&view=factors")
    X, U, Vt = (block(page, name).locator(".face").bounding_box() for name in ("X", "U", "Vt"))
    assert X["height"] == U["height"] > Vt["height"] and X["width"] == Vt["width"] and X["y"] == Vt["y"]
    expect(block(page, "U").locator("canvas")).to_be_visible()
    assert len(numbers(page, "Vt")) == 16
    page.mouse.move(U["x"] + 0.6 * U["width"], U["y"] + 50)
    expect(block(page, "layer")).to_contain_text("Layer 3")
