"""Presentation mode on a small projector cuts off no caption, legend or label."""

import pytest

PROJECTOR = (1280, 720)
MNIST = "data=mnist&prep=centred&r=10"
ADDRESSES = [
    "?data=iris",
    f"?{MNIST}",
    "?data=photo&method=krylov",
    *(f"tune?data=wine&view={view}" for view in ("why", "loss", "map", "playback")),
    "tune?data=wine&method=krylov",
    f"tune?{MNIST}&view=playback",
    *(f"pca?data=wine&view={view}" for view in ("rows", "variables", "choose", "outliers", "labels")),
    f"pca?{MNIST}",
    "reconstruct?data=iris",
    "reconstruct?data=X_c",
    "reconstruct?data=photo&method=krylov&view=quality",
    *(f"reconstruct?{MNIST}&view={view}" for view in ("ranks", "code")),
    "paper?view=iterations",
]

CUT_OFF = """() => {
    const faults = [];
    const isInside = (inner, outer) => {
        const [a, b] = [inner, outer].map((element) => element.getBoundingClientRect());
        const overhangs = [b.left - a.left, a.right - b.right, b.top - a.top, a.bottom - b.bottom];
        return !a.width || Math.max(...overhangs) < 3;
    };
    for (const card of document.querySelectorAll(".psvd-card, .psvd-factors")) {
        const report = (what) => faults.push(`${card.querySelector("h2").textContent}: ${what}`);
        for (const words of card.querySelectorAll("h2, p, figcaption")) {
            const isClipped = words.scrollWidth > words.clientWidth + 1;
            if (isClipped || !isInside(words, card)) report(words.textContent);
        }
        const plot = card.querySelector(".plot");
        for (const bar of card.querySelectorAll(".legend .scrollbar")) {
            if (Number(bar.getAttribute("height"))) report("the legend scrolls");
        }
        const legend = card.querySelector(".legend")?.getBoundingClientRect();
        for (const title of legend ? card.querySelectorAll(".infolayer > [class^=g-x] text") : []) {
            const { top, bottom } = title.getBoundingClientRect();
            const isBeneath = legend.width > plot.clientWidth / 2;
            if (isBeneath && legend.top < bottom - 4 && legend.bottom > top) report("a title is covered");
        }
        for (const label of card.querySelectorAll(".infolayer text")) {
            if (!isInside(label, plot)) report(label.textContent);
        }
    }
    return faults;
}"""


@pytest.mark.parametrize("address", ADDRESSES)
def test_nothing_is_cut_off(open_page, address):
    page = open_page(f"{address}&present=1", PROJECTOR)
    assert page.locator(".psvd-card, .psvd-factors").count()
    assert page.evaluate(CUT_OFF) == []


def test_the_four_cards_of_the_overview_line_up(open_page):
    page = open_page("?data=iris&present=1", PROJECTOR)
    first, beside, below, _ = (card.bounding_box() for card in page.locator(".psvd-card").all())
    assert (first["x"], first["y"]) == pytest.approx((below["x"], beside["y"]), abs=1)
