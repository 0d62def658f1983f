"""Photos, and sets of pictures."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from psvd.io import ReadError

RGB = np.random.default_rng(0).integers(0, 256, (6, 8, 3), dtype=np.uint8)
GREY = RGB[..., 0]


def turned(make, pixels, kind="PNG"):
    exif = Image.Exif()
    exif[0x0112] = 6
    return make.picture(np.rot90(pixels).copy(), kind, exif=exif)


def test_grey_by_default(read, make):
    data = read(make.picture(RGB))
    assert (data.X.dtype, data.channels) == (np.uint8, 1)
    assert_allclose(data.X, RGB @ [0.299, 0.587, 0.114], atol=0.51)


def test_a_picture_with_no_colour_is_not_tripled(read, make):
    data = read(make.picture(RGB[..., [0, 0, 0]]), colour=True)
    assert_array_equal(data.X, RGB[..., 0])
    assert data.channels == 1 and "no colour" in data.notes[0]


def test_colour_channels_side_by_side(read, make):
    data = read(make.picture(RGB), colour=True)
    assert_array_equal(data.X, np.hstack([RGB[..., 0], RGB[..., 1], RGB[..., 2]]))
    assert (data.channels, len(set(data.columns))) == (3, 24)


@pytest.mark.parametrize("kind", ["PNG", "TIFF"])
def test_exif_rotation(read, make, kind):
    assert_array_equal(read(turned(make, GREY, kind)).X, GREY)
    assert read([turned(make, GREY, kind)] * 2).image_shape == GREY.shape


def test_exif_rotation_of_a_jpeg(read, make):
    ramp = np.tile(np.arange(0, 160, 10, dtype=np.uint8), (8, 1))
    assert_allclose(read(turned(make, ramp, "JPEG")).X, ramp.astype(float), atol=5)


def test_transparency_on_white(read, make):
    assert read(make.picture(np.uint8([[[0, 0, 0, 0], [0, 0, 0, 255]]]))).X.tolist() == [[255, 0]]


def test_sixteen_bits_are_scaled_not_clipped(read, make):
    assert read(make.picture(np.uint16([[0, 1000, 5000]]))).X.tolist() == [[0, 51, 255]]


def test_max_side_reduces_and_says_so(read, make):
    data = read(make.picture(GREY), max_side=4)
    assert data.X.shape == (3, 4) and "from 8 × 6 to 4 × 3" in data.notes[0]
    assert read(make.picture(GREY), max_side=100).X.shape == (6, 8)


def test_folders_are_classes(read, make):
    members = {f"faces/s{k}/1.pgm": make.picture(GREY // k, "PPM") for k in (10, 2)}
    data = read(make.zip(members | {"faces/README": b"Faces.", "faces/.DS_Store": b"x"}))
    assert_array_equal(data.X, [GREY.ravel() // 2, GREY.ravel() // 10])
    assert (data.image_shape, data.row_names) == ((6, 8), ["s2/1.pgm", "s10/1.pgm"])
    assert data.labels["folder"].tolist() == ["s2", "s10"]
    assert "README" in data.notes[-1]


def test_picture_of_another_size_is_stretched(read, make):
    files = [("a.png", make.picture(GREY)), ("b.png", make.picture(GREY[:3])), ("c.png", make.picture(RGB))]
    data = read(files)
    assert data.X.shape == (3, 48) and 'Stretched "b.png"' in data.notes[1]
    assert read(files, max_side=4).image_shape == (3, 4)


def test_damaged_picture_is_named(read, make):
    with pytest.raises(ReadError, match=r"b\.png"):
        read([("a.png", make.picture(GREY)), ("b.png", make.picture(GREY)[:60])])
