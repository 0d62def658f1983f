"""Every view, on every built-in data set and on awkward data, with the sliders at both ends."""

import gzip
import io

import numpy as np
import pytest
from PIL import Image
from scipy import sparse

from dashboard.views.learn.lessons import LESSONS
from dashboard.visitor.state import BUILT_IN

VIEWS = [
    "overview",
    *(f"tune:{view}" for view in ("why", "map", "playback", "compare", "race")),
    *(f"pca:{view}" for view in ("rows", "variables", "choose", "outliers", "labels", "new")),
    "data",
]
RECONSTRUCT = {
    "channels": ("compare", "residual", "layers", "quality"),
    "image_shape": ("ranks", "weights", "code", "denoise"),
}


def tour(visitor, kind=None):
    for view in [*VIEWS, *(f"reconstruct:{view}" for view in RECONSTRUCT.get(kind, ["table"]))]:
        visitor.open(view).assert_sound()


@pytest.mark.parametrize("name", BUILT_IN)
def test_built_in_data(visit, name):
    tour(visit(data=name), {"photo": "channels", "mnist": "image_shape"}.get(name))


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
def test_sliders_at_their_ends(visit, name, high):
    itmax = 3 if name in ("mnist", "photo") else 2000  # at full r, 2000 steps of these take a minute
    ends = (
        {"r": 10**6, "eta": 1e4, "q": 6, "itmax": itmax}
        if high
        else {"r": 1, "eta": 1e-4, "q": 1, "itmax": 1}
    )
    visitor = visit(
        data=name, prep="standardised" if high else "raw", max=int(not high), **ends
    ).assert_sound()
    for view in ("tune:why", "tune:playback", "pca:rows", "pca:variables", "reconstruct"):
        visitor.open(view).assert_sound()


def test_the_krylov_method_and_presentation_mode(visit):
    tour(visit(data="wine", method="krylov", present=1))


def saved(write, value):
    write(file := io.BytesIO(), value)
    return file.getvalue()


RNG = np.random.default_rng(0)
AWKWARD = {
    "one column": "height\n1.5\n2.5\n2.25\n7.5\n",
    "two rows": "a,b,c\n1.5,2,3\n2.5,7,1\n",
    "one row": "a,b,c\n1.5,2,3\n",
    "all zeros": saved(np.save, np.zeros((6, 3))),
    "huge": saved(np.save, RNG.standard_normal((9, 3)) * 1e140),
    "tiny": saved(np.save, RNG.standard_normal((9, 3)) * 1e-140),
    "many levels": "kind,a,b\n"
    + "".join(f"k{i // 2},{a},{b}\n" for i, (a, b) in enumerate(RNG.random((600, 2)))),
    "large sparse": saved(
        sparse.save_npz, sparse.random_array((9000, 5000), density=1e-3, rng=0, format="csr")
    ),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data(visit, name):
    visitor = visit(data="upload", itmax=20).upload("file", AWKWARD[name])
    tour(visitor)
    if name == "large sparse":
        assert "reference is left out" in visitor.open("overview").note("spectrum")
        tour(visitor.set(method="krylov"))


def test_a_phone_photo_is_reduced_and_says_so(visit):
    pixels = np.add.outer(np.arange(3000), np.arange(4000))[..., None] * [1, 2, 3] // 90
    photo = saved(lambda file, image: image.save(file, "JPEG"), Image.fromarray(pixels.astype(np.uint8)))
    visitor = visit(data="upload", itmax=20).upload("phone.jpg", photo)
    tour(visitor, "channels")
    assert "1024 × 768 pixels" in visitor.open("reconstruct:compare").words and "was reduced" in visitor.words
    assert "4000 × 3000" in visitor.open("data").words
    assert visitor.choose("Longest side", 400)["own"]["upload"].data.X.shape == (300, 1200)


@pytest.mark.parametrize("name", LESSONS)
def test_each_lesson_and_its_button(visit, name):
    lesson = LESSONS[name]
    visitor = visit(f"learn:{name}", method="krylov").assert_sound()
    assert visitor.app.latex and lesson.answer in visitor.words
    visitor.click(lesson.invitation).assert_sound()
    assert all(
        f"{field}={value}" in visitor.link for field, value in (lesson.settings | {"method": "power"}).items()
    )
    assert visitor["page"] == lesson.page.removesuffix("/page").replace("overview", "")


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
    counts = RNG.poisson(2, (200, 25)) * (np.arange(200) % 10 > 0)[:, None]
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
