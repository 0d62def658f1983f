"""Each sum that the browser does for a lesson, against the library's."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

import psvd
from dashboard.components import FOLDER
from dashboard.components.lessons import packed
from psvd.analysis import approximation
from psvd.solvers import rates
from psvd.teaching import deblurring, demonstrations, descent, plane

RNG = np.random.default_rng(0)
ORIGIN = "http://localhost/"  # the test answers every request itself


@pytest.fixture(scope="module")
def in_browser(browser):
    """Evaluate an expression, for each set of arguments, among the functions of the lessons' scripts."""
    page = browser.new_page()

    def serve(route):
        script = FOLDER / route.request.url.removeprefix(ORIGIN)
        return route.fulfill(path=script) if script.is_file() else route.fulfill(body="")

    page.route("**/*", serve)
    page.goto(ORIGIN)

    def evaluate(function, cases, script=None):
        for name in ["plane", "card", *([script] if script else [])]:
            page.evaluate(f"import('./lessons/{name}.js').then((it) => void Object.assign(window, it))")
        return page.evaluate(f"(cases) => cases.map((it) => ({function})(...it))", cases)

    yield evaluate
    page.close()


def test_the_three_moves(in_browser):
    # Whole entries give every special case: ties, mirrors, rank 1 and rank 0.
    matrices = [
        *itertools.product([-1, 0, 2], repeat=4),
        *RNG.uniform(-3, 3, (40, 4)).round(2),
        (0.1, 0.3, 0.7, 2.1),
    ]
    matrices = [np.reshape(entries, (2, 2)).tolist() for entries in matrices]
    moves = [0.4, 1, 1.7, 2, 2.3, 2.8, 3]
    function = f"(A) => [motion(A).stretches, motion(A).mirrors, {moves}.map((t) => motionAt(motion(A), t))]"
    for A, (stretches, mirrors, frames) in zip(
        matrices, in_browser(function, [[A] for A in matrices]), strict=True
    ):
        motion = plane.motion(A)
        assert mirrors == motion.mirrors and (stretches[1] == 0) == (motion.stretches[1] == 0), A
        assert_allclose(stretches, motion.stretches, atol=1e-12)
        assert_allclose(frames, [motion.at(t) for t in moves], atol=1e-9, err_msg=str(A))


@pytest.mark.parametrize("preparation", ["raw", "centred", "standardised"])
def test_the_shadows_and_the_best_line(in_browser, preparation):
    flat = np.array([[1.0, 2], [2, 2], [4, 2]])
    clouds = [plane.few_points(), np.vstack([plane.few_points(), [-6, 9]]), RNG.standard_normal((3, 2)), flat]
    found = in_browser("shadow", [[X.tolist(), 70, preparation] for X in clouds])
    for X, cast in zip(clouds, found, strict=True):
        ours = demonstrations.shadow(X, 70, center=preparation != "raw", scale=preparation == "standardised")
        assert_allclose([cast["points"], cast["feet"]], [ours.points, ours.feet], atol=1e-12)
        assert cast["along"] == pytest.approx(ours.along)
        assert np.sin(np.radians(cast["bestDegrees"] - ours.best_degrees)) == pytest.approx(0, abs=1e-6)


def test_the_half_steps(in_browser):
    cases = list(
        itertools.product([[1.5, 0.75], [1.5, 1.5], [101, 26]], [-90, -35, 0, 80, 90], [True, False])
    )
    function = "(gains, start, how) => halfSteps(gains, startColumns(start), 12, how).map(transposed)"
    for (gains, start, orthogonalise), path in zip(cases, in_browser(function, cases), strict=True):
        ours = plane.half_steps(gains, plane.start_columns(start), 12, orthogonalise=orthogonalise)
        assert_allclose(path, ours, atol=1e-12)


def test_the_loss_and_the_gains(in_browser):
    s = np.array([1, 0.5])
    vectors = RNG.standard_normal((5, 2))
    losses = in_browser("loss", [[(s**2).tolist(), w.tolist()] for w in vectors])
    assert_allclose(losses, [descent.loss(s @ s, [np.linalg.norm(s * w)]) for w in vectors])
    cases = list(itertools.product([0, 4e-4, 1248], [1e-4, 1, 1e4], [1, 6]))
    ours = [rates.log_gains(np.sqrt([value]), eta, q)[0] / np.log(10) for value, eta, q in cases]
    assert_allclose(in_browser("logGain", cases), ours, atol=1e-12)


def test_the_truncated_solution(in_browser):
    problem = deblurring.blurred_signal()
    U, s, Vt = problem.svd
    factors, b = {"U": U.T.tolist(), "s": s.tolist(), "V": Vt.tolist()}, problem.measured(0.01)
    found = in_browser("truncatedSolution", [[factors, b.tolist(), k] for k in (1, 44, 80)])
    assert_allclose(found, [deblurring.truncated_solution(problem.svd, b, k) for k in (1, 44, 80)], atol=1e-7)


@pytest.fixture(scope="module")
def decomposed():
    matrix = psvd.prepare(RNG.integers(256, size=(9, 21)))
    return psvd.PCAResult.of(matrix, psvd.svd(matrix, 6, method="krylov"))


def test_the_copies_and_layers_of_the_factors_view(in_browser, decomposed):
    U, s, Vt = decomposed.svd
    function = """(U, s, Vt, first, end) =>
        sumOfLayers({ U: unpackedRows(U), s, Vt: unpackedRows(Vt) }, first, end).map((row) => [...row])"""
    copy, layer = in_browser(
        function, [[packed(U), s.tolist(), packed(Vt), *ends] for ends in ([0, 4], [2, 3])], "factors"
    )
    assert_allclose(
        [copy, layer], [approximation.rebuild(decomposed, 4), approximation.layer(decomposed, 2)], atol=1e-10
    )


@pytest.mark.parametrize("channels", [1, 3])
def test_the_photo_after_going_up_and_down(in_browser, decomposed, channels):
    data = {
        "columns": packed(decomposed.scores.T, np.float32),
        "rows": packed(decomposed.components, np.float32),
    }
    function = """(data) => {
        const layers = new Layers(data);
        for (const k of [6, 1, 5, 3]) layers.show(k);
        return [...layers.canvases[0].getContext("2d").getImageData(0, 0, layers.width, layers.height).data];
    }"""
    (pixels,) = in_browser(function, [[data | {"channels": channels}]], "low-rank")
    drawn = np.reshape(pixels, (9, 21 // channels, 4))[..., :channels]
    ours = np.clip(approximation.rebuild(decomposed, 3), 0, 255)
    assert_allclose(np.hstack(drawn.transpose(2, 0, 1)), ours, atol=0.501)
