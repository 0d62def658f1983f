"""Pictures of more than 8 bits to a channel, such as a microscope's.

Pillow has no mode for 16-bit colour, and keeps only the high byte of each value. A camera that fills 12 of
the 16 bits would be left with 16 levels. So the picture is decoded a second time as if its bytes were in the
other order, which yields the low bytes.
"""

import io
import re
import sys

import numpy as np
from PIL import Image, ImageOps

SIXTEEN_BIT_COLOUR = re.compile(r"(RGB[AXa]?|LA);16([BLN])")  # Pillow's names for a layout of bytes
OTHER_ORDER = {"B": "L", "L": "B", "N": "B" if sys.byteorder == "little" else "L"}
BRIGHTEST = 65_535


def is_deep(image: Image.Image) -> bool:
    """Tell from the header of a picture that has not been decoded yet."""
    return image.mode.startswith(("I", "F")) or _layout(image) is not None or _is_deep_ppm(image)


def deep_values(data: bytes, image: Image.Image) -> tuple[np.ndarray, np.ndarray | None]:
    """Return the grey or colour values, upright, and the opacity from 0 to 255 if there is one."""
    layout = _layout(image)
    if _is_deep_ppm(image):
        offset = image.tile[0][2]  # type: ignore[attr-defined]
        values = np.frombuffer(data, ">u2", 3 * image.width * image.height, offset)
        return values.reshape(image.height, image.width, 3), None
    if layout is None:
        return np.nan_to_num(_upright(image), posinf=0, neginf=0), None
    if layout[1] == "LA":  # its four bytes fit into the four channels as they are
        high, low, opacity, _ = np.moveaxis(_decoded_as("RGBA", data, image), 2, 0)
        return high.astype(np.uint16) << 8 | low, opacity
    low = _decoded_as(f"{layout[1]};16{OTHER_ORDER[layout[2]]}", data, image)
    high = _upright(image)
    values = high.astype(np.uint16) << 8 | low
    return values[..., :3], high[..., 3] if image.mode == "RGBA" else None


def to_eight_bits(values: np.ndarray, opacity: np.ndarray | None, span: tuple[float, float]) -> Image.Image:
    """Map the span to 0…255, where Pillow would clip the values."""
    darkest, brightest = span
    scaled = (values.astype(float) - darkest) * (255 / ((brightest - darkest) or 1))
    pixels = np.rint(scaled).clip(0, 255).astype(np.uint8)
    return Image.fromarray(pixels if opacity is None else np.dstack([pixels, opacity]))


def span_of(values: np.ndarray) -> tuple[float, float]:
    """Return the values that become black and white. Microscopes seldom fill their 16 bits."""
    return min(0.0, float(values.min())), float(values.max())


def _layout(image: Image.Image) -> re.Match[str] | None:
    if not (tiles := getattr(image, "tile", None)):
        return None
    arguments = tiles[0][3]
    return SIXTEEN_BIT_COLOUR.fullmatch(str(arguments[0] if isinstance(arguments, tuple) else arguments))


def _is_deep_ppm(image: Image.Image) -> bool:
    tiles = getattr(image, "tile", None)
    return bool(image.mode == "RGB" and tiles and tiles[0][0] == "ppm" and tiles[0][3][-1] > 255)


def _decoded_as(layout: str, data: bytes, like: Image.Image) -> np.ndarray:
    image = Image.open(io.BytesIO(data), formats=[like.format or ""])
    image.tile = [
        tile._replace(args=(layout, *tile.args[1:]) if isinstance(tile.args, tuple) else layout)
        for tile in image.tile
    ]
    return _upright(image)


def _upright(image: Image.Image) -> np.ndarray:
    return np.asarray(ImageOps.exif_transpose(image))
