import gzip
import io
import re

import numpy as np
import pytest
from PIL import Image

import psvd
from dashboard.views.learn.lessons import LESSONS

RAW_MATHEMATICS = re.compile(r"[Sλ]\^q|X_[abc]")


def picture(visitor):
    return next(data for data in visitor.components if "prefix" in data)


@pytest.mark.parametrize("name", LESSONS)
def test_each_lesson_and_its_button(visit, name):
    lesson = LESSONS[name]
    visitor = visit(f"learn:{name}", method="krylov")
    assert picture(visitor)["name"] == name and not visitor.app.error and not visitor.app.sidebar.children
    assert visitor.app.latex and lesson.answer in visitor.words
    visitor.click(lesson.invitation)
    assert all(visitor[field] == value for field, value in lesson.settings.items() if field != "view")
    assert f"view={lesson.settings['view']}" in visitor.link and visitor["method"] == "power"
    assert visitor["page"] == lesson.page.removesuffix("/page") and not visitor.app.error


def test_the_released_lessons_keep_their_names_and_numbers():
    assert list(LESSONS)[:6] == ["svd", "pca", "power", "gram-schmidt", "gain", "low-rank"]


def test_previous_and_next(visit):
    visitor = visit("learn")
    assert visitor.app.button(key="lesson_previous").disabled
    for name in list(LESSONS)[1:]:
        assert picture(visitor.click("Next"))["name"] == name and f"view={name}" in visitor.link
    assert visitor.app.button(key="lesson_next").disabled
    assert picture(visitor.click("Previous"))["name"] == "gradient"


def test_a_typed_eta_gets_a_run_of_its_own(visit):
    data = picture(visit("learn:gain").set(lesson_gain_eta=0.0123))
    run = data["runs"][2][0][data["etas"].index(0.0123)]
    delta = psvd.Run(psvd.datasets.load("X_c").X, 3, eta=0.0123, q=1).finish().delta
    assert np.allclose(run["logDelta"], np.log10(delta), atol=0.005)


@pytest.mark.parametrize(("shape", "channels"), [((30, 1280, 3), 3), ((90, 70), 1)])
def test_a_students_own_photo(visit, shape, channels):
    pixels = np.random.default_rng(0).integers(256, size=shape, dtype=np.uint8)
    Image.fromarray(pixels).save(file := io.BytesIO(), "PNG")
    visitor = visit("learn:low-rank", data="wine").upload("mine.png", file.getvalue())
    data = picture(visitor)
    assert (data["channels"], data["rows"]["width"]) == (channels, channels * min(shape[1], 640))
    assert visitor["data"] == "wine"


def test_a_file_that_is_no_photo_leaves_the_built_in_one(visit):
    visitor = visit("learn:low-rank").upload("table.csv", "a,b\n1,2\n3,4\n")
    assert "is not a picture; choose a JPEG or PNG" in visitor.words
    assert picture(visitor)["columns"]["width"] == 427


@pytest.mark.parametrize("data", ["iris", "X_c", "photo"])
def test_j_falls_to_its_floor_on_the_tune_page(visit, data):
    visitor = visit("tune:loss", data=data, prep="raw", r=2, q=1).assert_sound()
    losses = visitor.trace("loss", "J")["y"]
    least = np.sum(np.linalg.svd(psvd.datasets.load(data).X, compute_uv=False)[2:] ** 2) / 2
    assert visitor.trace("loss", "Eckart–Young floor (LAPACK)")["y"][0] == pytest.approx(least)
    assert losses[-1] == pytest.approx(least, rel=1e-4) and losses[0] > 1.5 * least
    assert np.diff(losses).max() <= 1e-12 * losses[0]


@pytest.mark.parametrize(
    "page",
    [
        "overview",
        "data",
        *(f"tune:{view}" for view in ("why", "map", "loss", "compare")),
        *(f"learn:{name}" for name in LESSONS),
        *(f"paper:{view}" for view in ("values", "iterations")),
        "reconstruct",
        "pca",
    ],
)
def test_no_mathematics_is_left_as_raw_text(visit, page):
    visitor = visit(page, data="X_a", eta=1e-4, q=1)
    app = visitor.app
    markdown = " ".join([visitor.words, *(fold.label for fold in app.expander)])
    plain = [
        *(button.label for button in app.button),
        *(option for box in app.selectbox for option in box.options),
        *(table.value.to_string() for table in app.dataframe),
        str(visitor.figures),
        str([data["sliders"] for data in visitor.components if "sliders" in data]),
    ]
    assert not RAW_MATHEMATICS.findall(" ".join([re.sub(r"\$[^$]+\$", "", markdown), *plain]))


def test_the_paper_page(visit):
    visitor = visit("paper:values").assert_sound()
    assert visitor.app.dataframe[0].value["difference"].max() < 1e-8
    assert list(visitor.open("paper:iterations").assert_sound().trace("iterations", "printed")["y"])[:2] == [
        201,
        43,
    ]
    rates, errors = (
        table.value for table in visitor.open("paper:mnist").click("Compute it").assert_sound().app.dataframe
    )
    assert np.allclose(rates["rate %, psvd"], rates["rate %, printed"], atol=0.01)
    assert errors["MSE, psvd"].is_monotonic_decreasing


def test_the_trachea_layout(visit):
    counts = np.random.default_rng(0).poisson(2, (200, 25)) * (np.arange(200) % 10 > 0)[:, None]
    lines = [
        "\t".join(f"cell{j}" for j in range(25)),
        *("\t".join(map(str, [f"gene{i}", *row])) for i, row in enumerate(counts)),
    ]
    visitor = visit("paper:trachea").upload("genes.txt.gz", gzip.compress("\n".join(lines).encode()))
    s = np.linalg.svd(counts, compute_uv=False)
    assert "GSE103354" in visitor.words and "gives 180 × 25" in visitor.words
    assert visitor.app.dataframe[0].value["rate %, psvd"][0] == pytest.approx(
        100 * s[:20].sum() / s.sum(), abs=0.01
    )
