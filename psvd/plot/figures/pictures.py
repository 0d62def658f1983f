"""Pixels, always without loss."""

import base64
import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from PIL import Image

from psvd.checks import Array
from psvd.plot.figures.style import (
    AMBER,
    BLUE,
    MUTED,
    Figure,
    Trace,
    axis,
    count_axis,
    curve,
    dots,
    figure,
    line,
    text,
)


def as_bytes(values: Array, low: float = 0, high: float = 255) -> np.ndarray:
    scaled = (values - low) * (255 / ((high - low) or 1)) if (low, high) != (0, 255) else values
    return (np.clip(scaled, 0, 255) + 0.5).astype(np.uint8)


def photo(matrix: Array, channels: int, low: float = 0, high: float = 255) -> np.ndarray:
    """Fold channels that lie side by side back into a picture."""
    pixels = as_bytes(matrix, low, high)
    return pixels if channels == 1 else np.dstack(np.hsplit(pixels, channels))


def signed_photo(matrix: Array, channels: int) -> np.ndarray:
    """Put zero at mid-grey, and stretch the contrast to the largest entry."""
    limit = float(np.abs(matrix).max()) or 1.0
    return photo(matrix, channels, -limit, limit)


def encode(pixels: np.ndarray, kind: str = "png", **options: Any) -> bytes:
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, kind, **options)
    return file.getvalue()


def shrunk(pixels: np.ndarray, side: int) -> np.ndarray:
    image = Image.fromarray(pixels)
    image.thumbnail((side, side))
    return np.asarray(image)


def grey(rows: Array, shape: tuple[int, int], low: float, high: float) -> np.ndarray:
    """Turn rows into a stack of RGB tiles."""
    return np.repeat(as_bytes(rows, low, high).reshape(-1, *shape, 1), 3, axis=3)


def signed(rows: Array, shape: tuple[int, int]) -> np.ndarray:
    """Turn rows into tiles that are blue where negative and orange where positive, each on its own scale."""
    size = np.abs(rows).max(axis=1, keepdims=True)
    level = (rows / np.where(size > 0, size, 1)).reshape(-1, *shape)
    stops = ((33, 244, 200), (102, 244, 85), (172, 242, 27))
    return np.stack([np.interp(level, (-1, 0, 1), channel) for channel in stops], axis=3).astype(np.uint8)


def sheet(rows: Sequence[np.ndarray], headroom: float = 0) -> tuple[np.ndarray, int, int]:
    """Lay rows of tiles on a clear sheet. Return it with the pitch across and down."""
    height, width = rows[0].shape[1:3]
    gap = max(1, width // (14 if width < 200 else 50))
    across, down = width + gap, height + max(gap, round(headroom * height))
    pixels = np.zeros((down * len(rows), across * max(map(len, rows)), 4), dtype=np.uint8)
    for i, tiles in enumerate(rows):
        for j, tile in enumerate(tiles):
            place = pixels[(i + 1) * down - height : (i + 1) * down, j * across : j * across + width]
            place[..., :3], place[..., 3] = tile, 255
    return pixels, across, down


def image(pixels: np.ndarray) -> Trace:
    source = "data:image/png;base64," + base64.b64encode(encode(pixels, compress_level=1)).decode()
    return {"type": "image", "source": source, "hoverinfo": "skip"}


def bare_axis(**more: Any) -> dict[str, Any]:
    return {
        "showgrid": False,
        "zeroline": False,
        "showticklabels": False,
        "ticks": "",
        "automargin": True,
        **more,
    }


def _labelled(labels: Sequence[str], pitch: int, **more: Any) -> dict[str, Any]:
    return bare_axis(
        showticklabels=bool(labels),
        tickvals=(np.arange(len(labels)) + 0.5) * pitch,
        ticktext=list(labels),
        **more,
    )


def grid(
    title: str, rows: Sequence[tuple[str, np.ndarray]], note: str = "", columns: Sequence[str] = ()
) -> Figure:
    """Rows of tiles, with a label to the left of each row and optionally one above each column."""
    pixels, across, down = sheet([tiles for _, tiles in rows])
    x = _labelled([text(name, 14) for name in columns], across, side="top", constrain="domain")
    y = _labelled(
        [label for label, _ in rows] if any(label for label, _ in rows) else [], down, constrain="domain"
    )
    return figure(title, [image(pixels)], x, y, note, margin={"l": 4, "r": 4, "t": 8, "b": 4})


def gallery(title: str, tiles: np.ndarray, captions: Sequence[str], note: str = "") -> Figure:
    """Captioned tiles, wrapped into rows."""
    per_row = max(1, int(np.ceil(np.sqrt(2 * len(tiles) * tiles.shape[1] / tiles.shape[2]))))
    pixels, across, down = sheet(
        [tiles[i : i + per_row] for i in range(0, len(tiles), per_row)], headroom=0.25
    )
    labels = [
        {
            "text": caption,
            "x": (k % per_row + 0.47) * across,
            "y": (k // per_row + 1) * down - tiles.shape[1],
            "yanchor": "bottom",
            "yshift": -2,
            "showarrow": False,
        }
        for k, caption in enumerate(captions)
    ]
    x, y = bare_axis(constrain="domain"), bare_axis(constrain="domain")
    margin, phone = {"l": 4, "r": 4, "t": 14, "b": 4}, {"font": {"size": 8}}
    return figure(title, [image(pixels)], x, y, note, phone, annotations=labels, margin=margin)


def photos(title: str, pictures: dict[str, np.ndarray], note: str = "") -> Figure:
    tiles = np.array(
        [pixels if pixels.ndim == 3 else np.dstack([pixels] * 3) for pixels in pictures.values()]
    )
    return grid(title, [("", tiles)], note, list(pictures))


def code(own: Array, edited: Array) -> Figure:
    index, moved = np.arange(1, len(own) + 1), np.flatnonzero(own != edited)
    traces = [
        {"type": "bar", "x": index, "y": own, "name": "z = x·W", "marker": {"color": BLUE}},
        dots(index[moved], edited[moved], "edited", AMBER, size=10, symbol="diamond"),
    ]
    return figure(
        "The code", traces, count_axis("component j", len(own)), axis("z<sub>j</sub>"), showlegend=True
    )


def quality(psnr: Array, bound: Array | None, stored_percent: Array, rank: int) -> Figure:
    ranks = np.arange(1, len(psnr) + 1)
    traces = [
        curve(ranks, psnr, "psvd", BLUE, hovertemplate="rank %{x}: %{y:.2f} dB"),
        line(
            ranks,
            stored_percent,
            "numbers stored",
            AMBER,
            width=2,
            yaxis="y2",
            hovertemplate="rank %{x}: %{y:.1f}%",
        ),
        dots([rank], [psnr[rank - 1]], "shown", BLUE, size=13, showlegend=False, hoverinfo="skip"),
    ]
    note = "No copy of that rank can beat the Eckart–Young bound. PSNR is before rounding to pixels."
    if bound is None:
        note = "The Eckart–Young bound needs the reference, and columns that are not standardised."
    else:
        traces.insert(
            0, line(ranks, bound[: len(ranks)], "Eckart–Young bound (LAPACK)", MUTED, width=7, opacity=0.45)
        )
    stored = axis(
        "numbers stored (% of the pixels)",
        overlaying="y",
        side="right",
        showgrid=False,
        rangemode="tozero",
        tickmode="auto",
    )
    return figure(
        "Quality and size against rank", traces, axis("rank"), axis("PSNR (dB)"), note, yaxis2=stored
    )
