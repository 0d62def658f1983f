"""Every view, on every built-in data set and on awkward data, with the sliders at both ends."""

import io

import numpy as np
import pytest
from PIL import Image
from scipy import sparse

from dashboard.visitor.state import BUILT_IN

VIEWS = [
    "overview",
    *(f"tune:{view}" for view in ("why", "loss", "map", "playback", "compare", "race")),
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


def test_a_page_names_its_components_scripts_and_does_not_send_them(visit):
    scripts = [element.proto.js_content for element in visit().app.get("bidi_component")]
    assert len(scripts) > 4 and max(map(len, scripts)) < 300
