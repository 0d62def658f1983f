"""A photo as a matrix, and a set of pictures as the rows of one."""

import io
import re
import warnings
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np
from PIL import Image, ImageOps

from psvd.io import limits
from psvd.io.contents import Contents, StoredArray, StoredPhoto
from psvd.io.errors import ReadError, parsing, unsupported
from psvd.io.formats import deep_pixels
from psvd.io.options import Options
from psvd.io.reading import Reading
from psvd.io.source import File
from psvd.wording import counted, listing, natural_order, quoted

# Only decoders that work on the bytes alone: Pillow hands EPS to Ghostscript, for one.
FORMATS = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP", "PPM")
SIGNATURE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|BM.{4}\0\0\0\0|II[*+]\0|MM\0[*+]|RIFF.{4}WEBP"
    rb"|P[1-6]\s+(#[^\n]*\n\s*)*\d+\s+\d+\s",
    re.DOTALL,
)
IN_GREY = "Read the picture in grey; set colour to keep red, green and blue."
UNSUPPORTED = re.compile(
    r"unknown (pixel mode|data organization)|cannot handle|unsupported|not supported", re.I
)
ORIENTATION = 0x0112  # the EXIF tag
UPRIGHT = 1
SIDEWAYS = (5, 6, 7, 8)


def is_image(data: bytes) -> bool:
    return bool(SIGNATURE.match(data[:1000]))


def read_photo(data: bytes, options: Options) -> Contents:
    with parsing("picture"):
        image, notes = _decode(data, options.colour)
        size = _fitted(image.size, options.max_side)
        if size != image.size:
            notes.append(f"Reduced the picture from {_size(image.size)} to {_size(size)} pixels.")
        pixels = np.array(image.resize(size, Image.Resampling.LANCZOS))
    if pixels.ndim == 3 and (pixels == pixels[..., :1]).all():
        pixels = pixels[..., 0].copy()  # three copies of it would flatter the compression rate
        notes.append("The picture has no colour, so it is read in grey.")
    return StoredPhoto(pixels, reading=Reading("photo"), notes=notes)


def read_pictures(files: Sequence[File], options: Options) -> Contents:
    """Make each picture a row of grey values, at the size that most of them have."""
    files = sorted(files, key=lambda file: natural_order(file.name))
    sizes = [_upright_size(file) for file in files]
    common = Counter(sizes).most_common(1)[0][0]
    size = _fitted(common, options.max_side)
    most = limits.affordable(limits.CELLS, 1)
    if size[0] * size[1] > limits.COLUMNS or len(files) * size[0] * size[1] > most:
        raise ReadError(
            f"{counted(len(files), 'picture')} of {_size(size)} pixels pass the limit of {limits.COLUMNS:,} "
            f"pixels each or {most:,} in all; set max_side to reduce them."
        )
    limits.check_count(sum(width * height for width, height in sizes), limits.UNPACKED_BYTES, "pixels")
    X = np.empty((len(files), size[0] * size[1]), np.uint8)
    notes = [f"Read {counted(len(files), 'picture')} in grey, one to a row."]
    span = _common_span(files)
    for row, file in zip(X, files, strict=True):
        with parsing(f"picture, {quoted(file.name)},"):
            image, own_notes = _decode(file.data, colour=False, span=span)
            notes += [note for note in own_notes if note not in notes and note != IN_GREY]
            row[:] = np.asarray(image.resize(size, Image.Resampling.LANCZOS)).ravel()
    if odd := [file.name for file, own in zip(files, sizes, strict=True) if own != common]:
        notes.append(f"Stretched {listing(odd)} to the size of the others, {_size(common)} pixels.")
    if size != common:
        notes.append(f"Reduced the pictures from {_size(common)} to {_size(size)} pixels.")
    row_names, labels = _names_and_folders(files)
    return StoredArray(
        X,
        row_names=row_names,
        labels=labels,
        image_shape=(size[1], size[0]),
        reading=Reading("pictures"),
        notes=notes,
    )


def _open(data: bytes) -> Image.Image:
    """Read the header only, and check the size that it declares."""
    most = limits.affordable(limits.PIXELS, limits.PIXEL_BYTES)
    too_large = ReadError(f"The picture has more than the limit of {most:,} pixels; reduce it.")
    try:
        with warnings.catch_warnings(action="ignore"):  # Pillow warns of sizes that the limit allows
            image = Image.open(io.BytesIO(data), formats=FORMATS)
    except Image.DecompressionBombError as error:
        raise too_large from error
    except OSError as error:
        _refuse_if_unsupported(data, error)
        raise
    if image.width * image.height > most:
        raise too_large
    return image


def _refuse_if_unsupported(data: bytes, error: Exception) -> None:
    """Pillow says only that it cannot identify a file. The format's own opener tells why."""
    for name in FORMATS:
        opener, accepts = Image.OPEN[name]
        if accepts and accepts(data[:16]):
            try:
                opener(io.BytesIO(data), "")
            except (SyntaxError, OSError) as own:
                error = own
    if UNSUPPORTED.search(str(error)):
        raise unsupported("picture", str(error), "save it as PNG, or its values as npy") from error


def _common_span(files: Sequence[File]) -> tuple[float, float] | None:
    """Return one scale for all the deep pictures of a set, so that a dim one stays dim."""
    spans = []
    for file in files:
        with parsing(f"picture, {quoted(file.name)},"):
            if deep_pixels.is_deep(image := _open(file.data)):
                values, _ = deep_pixels.deep_values(file.data, image)
                spans.append(deep_pixels.span_of(values))
                is_sixteen_bits = values.dtype.kind in "iu"
    if not spans:
        return None
    darkest, brightest = zip(*spans, strict=True)
    if len(spans) < len(files) and is_sixteen_bits:  # white must be the same as in the 8-bit pictures
        return min(darkest), max(*brightest, deep_pixels.BRIGHTEST)
    return min(darkest), max(brightest)


def _upright_size(file: File) -> tuple[int, int]:
    with parsing(f"picture, {quoted(file.name)},"):
        image = _open(file.data)
        # Pillow turns a TIFF by itself, and would decode a whole PNG to look for the tag.
        has_tag = image.format != "TIFF" and "exif" in image.info
        is_sideways = has_tag and image.getexif().get(ORIENTATION, UPRIGHT) in SIDEWAYS
        return (image.height, image.width) if is_sideways else image.size


def _decode(
    data: bytes, colour: bool, span: tuple[float, float] | None = None
) -> tuple[Image.Image, list[str]]:
    image = _open(data)
    is_deep = deep_pixels.is_deep(image)
    notes = []
    if getattr(image, "is_animated", False):
        notes.append("Read only the first frame.")
    if is_turned := image.getexif().get(ORIENTATION, UPRIGHT) != UPRIGHT:
        notes.append("Turned the picture upright, as its EXIF tag says.")
    if is_deep:
        values, opacity = deep_pixels.deep_values(data, _open(data))
        span = span or deep_pixels.span_of(values)
        image = deep_pixels.to_eight_bits(values, opacity, span)
        notes.append(f"Scaled the values from {span[0]:g}…{span[1]:g} to 0…255.")
    elif is_turned:
        image = ImageOps.exif_transpose(image)
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
        notes.append("Put the transparent parts on white.")
    if not colour and image.mode not in ("1", "L"):
        notes.append(IN_GREY)
    return image.convert("RGB" if colour else "L"), notes


def _fitted(size: tuple[int, int], max_side: int | None) -> tuple[int, int]:
    scale = min(1, max_side / max(size)) if max_side else 1
    return max(1, round(size[0] * scale)), max(1, round(size[1] * scale))


def _size(size: tuple[int, int]) -> str:
    return f"{size[0]} × {size[1]}"


def _names_and_folders(files: Sequence[File]) -> tuple[list[str], dict[str, list[str]]]:
    paths = [PurePosixPath(file.name.replace("\\", "/")) for file in files]
    folders = [path.parent.name for path in paths]
    if len(set(folders)) == 1:
        return [path.name or f"picture {i + 1}" for i, path in enumerate(paths)], {}
    return [PurePosixPath(path.parent.name, path.name).as_posix() for path in paths], {"folder": folders}
