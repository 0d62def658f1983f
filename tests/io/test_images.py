"""Photos, and sets of pictures."""

import struct
import unicodedata
import zlib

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


def deep_png(pixels):
    """Pillow cannot write 16-bit colour."""

    def chunk(kind, content):
        return (
            struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))
        )

    height, width, channels = pixels.shape
    rows = pixels.astype(">u2").reshape(height, -1).view(np.uint8)
    differences = np.diff(rows, axis=0, prepend=np.zeros_like(rows[:1]))  # PNG's filter "Up"
    header = struct.pack(">IIBBBBB", width, height, 16, {2: 4, 3: 2, 4: 6}[channels], 0, 0, 0)
    body = zlib.compress(b"".join(b"\2" + row.tobytes() for row in differences))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", body) + chunk(b"IEND", b"")


def deep_tiff(pixels, compressed):
    height, width, _ = pixels.shape
    strip = pixels.astype("<u2").tobytes()
    strip = zlib.compress(strip) if compressed else strip
    tags = {256: width, 257: height, 258: 16, 259: 8 if compressed else 1, 262: 2, 273: 8, 277: 3}
    tags |= {278: height, 279: len(strip)}
    directory = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    return b"II*\0" + struct.pack("<I", 8 + len(strip)) + strip + struct.pack("<H", 9) + directory + bytes(4)


DIM = RGB.astype(np.uint16) * 3  # of 65,535: the high byte alone has three levels
DIM[0, 0] = 3 * 255
OPAQUE = np.full(GREY.shape, 65_535)


@pytest.mark.parametrize(
    "file",
    [
        deep_png(DIM),
        deep_png(np.dstack([DIM, OPAQUE])),
        deep_tiff(DIM, compressed=False),
        deep_tiff(DIM, compressed=True),
        b"P6 8 6 65535\n" + DIM.astype(">u2").tobytes(),
    ],
    ids=["png", "png with opacity", "tiff", "compressed tiff", "ppm"],
)
def test_sixteen_bit_colour_keeps_its_low_byte(read, file):
    assert_array_equal(read(file, colour=True).X, np.hstack(list(np.moveaxis(DIM // 3, 2, 0))))


def test_sixteen_bit_grey_with_opacity(read):
    assert_array_equal(read(deep_png(np.dstack([DIM[..., 0], OPAQUE]))).X, DIM[..., 0] // 3)


def test_a_set_of_deep_pictures_shares_one_scale(read, make):
    bright, dim = (make.picture(np.uint16([[0, top]])) for top in (5000, 1000))
    assert read([bright, dim]).X.tolist() == [[0, 255], [0, 51]]
    white = make.picture(np.uint8([[0, 255]]))
    assert read([bright, white]).X.tolist() == [[0, 19], [0, 255]]


@pytest.mark.parametrize(
    ("encoding", "classes"),
    [("utf-8", ["Café", "猫"]), ("cp437", ["Bär", "Café"]), ("cp932", ["いぬの写真", "ねこの写真"])],
)
def test_names_in_a_zip_that_does_not_declare_their_encoding(read, make, encoding, classes):
    spelling = "NFD" if encoding == "utf-8" else "NFC"  # as macOS writes accents
    names = [unicodedata.normalize(spelling, name).encode(encoding) for name in classes]
    stand_ins = [letter * len(name) for letter, name in zip("xy", names, strict=True)]
    archive = make.zip({f"{stand_in}/1.png": make.picture(GREY) for stand_in in stand_ins})
    for stand_in, name in zip(stand_ins, names, strict=True):
        archive = archive.replace(f"{stand_in}/".encode(), name + b"/")
    assert read(archive).labels["folder"].tolist() == classes
