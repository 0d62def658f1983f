"""Pictures that follow a slider with no word from the server, held against the library's own results."""

import base64
import io
from contextlib import contextmanager

import numpy as np
import psutil
import pytest
from numpy.testing import assert_allclose
from PIL import Image
from playwright.sync_api import expect

import psvd
from benchmarks.server import settle
from psvd.analysis import approximation
from psvd.plot.figures import pictures
from tests.browser.driving import plot, point, slider

expect.set_options(timeout=30_000)

MOVE = "([name, value]) => psvdBus.move(name, value)"
SUMMED_TRACES = """card => {
    const draw = card.sketch.draw.bind(card.sketch);
    card.sketch.draw = (traces, labels) => {
        card.summed = traces.map((trace) => Array.from(trace.grey ?? trace.y));
        draw(traces, labels);
    };
}"""


@contextmanager
def frozen(server):
    """Whatever changes on the page meanwhile is the browser's own work."""
    process = psutil.Process(server[1])
    process.suspend()
    try:
        yield
    finally:
        process.resume()


def pixels_of(canvas):
    file = base64.b64decode(canvas.evaluate("canvas => canvas.toDataURL()").partition(",")[2])
    return np.asarray(Image.open(io.BytesIO(file))).astype(int)


def take(page, symbol, at, frames):
    page.mouse.move(*point(slider(page, symbol), at))
    page.mouse.down()
    page.evaluate(
        "window.stirring = setInterval(() => psvdBus.stir(psvdBus.tape.slider), 20)"
    )  # a shaky hand
    page.wait_for_function("count => psvdBus.tape.values.size >= count", arg=frames)


def let_go(page):
    page.evaluate("clearInterval(stirring)")
    page.mouse.up()
    settle(page)


def test_delta_follows_eta_on_steady_axes_and_ends_on_the_verified_run(open_page, server, iris):
    page = open_page()
    card, checking = page.locator("[data-chart=delta]"), page.get_by_text("Checking against X")
    take(page, "η", 0.8, frames=int(slider(page, "η").get_attribute("max")) + 1)
    ranges = set()
    with frozen(server):
        for at in (0.7, 0.6, 0.55):
            page.mouse.move(*point(slider(page, "η"), at))
            eta = page.evaluate("psvdBus.value('eta')")
            result = psvd.pca(iris, eta=eta).svd
            expect(card).to_contain_text(
                f"Reaches tol in {result.n_iter} steps. The run before (grey) took 6."
            )
            ranges.add(tuple(plot(page, "delta", "plot._fullLayout.xaxis.range")))
            # The curve is drawn where the chart's own axes put its middle step.
            step = result.n_iter // 2
            x, y = (
                plot(
                    page,
                    "delta",
                    f"(({{ _offset, c2p }}) => _offset + c2p({value}))(plot._fullLayout.{axis})",
                )
                for axis, value in (("xaxis", step + 1), ("yaxis", result.delta[step]))
            )
            assert pixels_of(card.locator(".sketch"))[int(y), int(x), 3] > 100
        expect(card.locator(".scatterlayer .trace").first).to_have_css("visibility", "visible")  # the ghost
        expect(card.locator(".scatterlayer .trace").last).to_have_css("visibility", "hidden")
        expect(checking).to_be_visible()
        expect(page.get_by_text("Converged in")).to_be_hidden()
    let_go(page)
    expect(checking).to_be_hidden()
    expect(page.get_by_text(f"Converged in {result.n_iter} steps")).to_be_visible()
    assert_allclose(plot(page, "delta", "Array.from(plot._fullData.at(-1).y)"), result.delta, rtol=1e-6)
    assert ranges == {tuple(plot(page, "delta", "plot._fullLayout.xaxis.range"))}
    expect(card.locator(".scatterlayer .trace").last).to_have_css("visibility", "visible")


def test_digits_follow_r_within_and_beyond_what_is_computed(open_page, server):
    page = open_page("?data=mnist&prep=centred&r=10")
    card = page.locator("[data-chart=reconstruction]")
    take(page, "r", 0.12, frames=10)
    with frozen(server):
        page.evaluate(MOVE, ["r", 2])
        expect(card).to_contain_text("r = 2")
        blurred = pixels_of(card.locator(".sketch"))
    page.evaluate(MOVE, ["r", 20])
    expect(page.locator("[data-chart=spectrum]")).to_contain_text("at r = 20.")
    expect(card).to_contain_text("r = 20")
    assert np.abs(pixels_of(card.locator(".sketch")) - blurred).mean() > 1
    expect(page.get_by_text("Checking against X")).to_be_visible()
    let_go(page)
    assert plot(page, "spectrum", "plot._fullData[1].y.length") == 20


@pytest.mark.parametrize(
    ("view", "prep"), [("compare", "raw"), ("residual", "standardised"), ("layers", "centred")]
)
def test_the_sum_of_layers_is_the_librarys_copy(open_page, server, view, prep):
    page = open_page(f"reconstruct?data=photo&view={view}&prep={prep}&r=6&itmax=3")
    X = psvd.datasets.load("photo").X
    matrix = psvd.prepare(X, center=prep != "raw", scale=prep == "standardised")
    run = psvd.PCAResult.of(matrix, psvd.Run(matrix, 6, itmax=3).finish())
    exact = psvd.PCAResult.of(matrix, psvd.svd(matrix, 427, method="krylov"))
    with frozen(server):
        for k in (1, 5, 300, 37, 90 if view == "layers" else 427, 2):
            page.evaluate(MOVE, ["shown_rank", k])
            page.wait_for_function(
                r"k => document.querySelector('.moving span')?.textContent.match(/\d+/)[0] == k", arg=k
            )
            pca = run if k <= 6 else exact
            expected = {
                "compare": pictures.photo(approximation.rebuild(pca, k), 3),
                "residual": pictures.photo(X - approximation.rebuild(pca, k), 3, -42.5, 42.5),
                "layers": pictures.signed_photo(approximation.layer(pca, k - 1), 3),
            }[view]
            assert np.abs(pixels_of(page.locator(".moving canvas"))[..., :3] - expected).max() <= 1
    settle(page)
    expect(page.locator(".moving")).to_have_count(0)


def test_an_edited_code_and_added_noise_are_the_librarys(open_page, server):
    mnist = psvd.datasets.load("mnist")
    pca, digits = psvd.pca(mnist.X, 4, itmax=2000), mnist.held_out.X[:10].astype(float)
    code = pca.autoencoder.encode(digits[0]) + [1.5, 0, -2, 0] * pca.standard_deviations
    noisy = approximation.add_noise(digits, 0.7 * 255)
    moves = {
        "code": (
            {"shift_0": 1.5, "shift_2": -2},
            {"decoded": [pca.autoencoder.decode(code)], "code": [code]},
        ),
        "denoise": ({"noise_level": 0.7}, {"denoise": [*noisy, *pca.autoencoder.reconstruct(noisy)]}),
    }
    for view, (values, expected) in moves.items():
        page = open_page(f"reconstruct?data=mnist&prep=centred&r=4&itmax=2000&view={view}")
        page.locator(".psvd-card").evaluate_all(f"cards => cards.forEach({SUMMED_TRACES})")
        with frozen(server):
            page.evaluate(f"moves => moves.forEach({MOVE})", list(map(list, values.items())))
            page.wait_for_function(
                "[...document.querySelectorAll('.psvd-card')].every((card) => card.summed)"
            )
            for chart, traces in expected.items():
                summed = page.locator(f"[data-chart={chart}]").evaluate("card => card.summed")
                assert_allclose(summed, traces, atol=1e-3)
        page.close()
