"""axe's rules on every page, and the charts' text alternatives."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from benchmarks.server import settle

ADDRESSES = [
    "",
    "?data=X_c&itmax=3",
    "?data=X_c&itmax=60",
    "tune",
    "tune?view=map",
    "tune?view=playback&method=power",
    "pca",
    "reconstruct",
    "reconstruct?data=photo&r=3",
    "reconstruct?data=X_a",
    "data",
    "learn",
    "paper",
]


def serious_faults(page):
    found = Axe().run(page).response["violations"]
    return [
        f"{fault['id']}: {node['html'][:160]} {node['failureSummary']}"
        for fault in found
        for node in fault["nodes"]
        if node["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize("address", ADDRESSES)
def test_axe_finds_no_serious_fault_in_either_theme(open_page, address):
    page = open_page(address, color_scheme="light")
    for scheme, background in {"light": "rgb(255, 255, 255)", "dark": "rgb(17, 22, 29)"}.items():
        page.emulate_media(color_scheme=scheme)
        expect(page.get_by_test_id("stApp")).to_have_css("background-color", background, timeout=30_000)
        settle(page)
        assert not (faults := serious_faults(page)), "\n".join([scheme, *faults])


def test_nor_on_a_phone(open_page):
    assert not serious_faults(open_page("", (390, 844), is_mobile=True))


def test_a_chart_is_an_image_that_states_its_finding(open_page):
    page = open_page()
    assert page.get_by_role("img", name="Reaches tol in 6 steps").count() == 1
    assert page.get_by_role("img", name="The largest singular value is 25.1").count() == 1
    assert not page.locator("[role=img] :is(a, button, input)").count()
