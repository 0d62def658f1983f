"""Pixels: photos, and sheets of small pictures. A picture at rest is always drawn without loss."""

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
from psvd.wording import counted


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


def pitch(height: int, width: int, headroom: float = 0) -> tuple[int, int]:
    """Return the distance from one tile to the next on a sheet, across and down."""
    gap = max(1, width // (14 if width < 200 else 50))
    return width + gap, height + max(gap, round(headroom * height))


def place(shape: tuple[int, int], row: int, column: int) -> dict[str, int]:
    """Return where a tile of `grid` lies on its axes, for a sketch to cover it."""
    across, down = pitch(*shape)
    return {"x0": column * across, "y0": (row + 1) * down - shape[0], "height": shape[0], "width": shape[1]}


def sheet(rows: Sequence[np.ndarray], headroom: float = 0) -> tuple[np.ndarray, int, int]:
    """Lay rows of tiles on a clear sheet. Return it with the pitch across and down."""
    height, width = rows[0].shape[1:3]
    across, down = pitch(height, width, headroom)
    pixels = np.zeros((down * len(rows), across * max(map(len, rows)), 4), dtype=np.uint8)
    for i, tiles in enumerate(rows):
        for j, tile in enumerate(tiles):
            patch = pixels[(i + 1) * down - height : (i + 1) * down, j * across : j * across + width]
            patch[..., :3] = tile
            patch[..., 3] = 255  # opaque
    return pixels, across, down


def image(pixels: np.ndarray) -> Trace:
    source = "data:image/png;base64," + base64.b64encode(encode(pixels, compress_level=1)).decode()
    return {"type": "image", "source": source, "hoverinfo": "skip"}


def moving_photo(pixels: np.ndarray) -> Trace:
    """A photo that is on screen for a moment of a drag. A JPEG is far quicker to make and to send."""
    source = "data:image/jpeg;base64," + base64.b64encode(encode(pixels, "jpeg", quality=92)).decode()
    return {"type": "image", "source": source}


def moving_tile(
    row: Array, moves: dict[str, Array], shape: tuple[int, int], low: float, high: float
) -> Trace:
    """A grey tile for a sketch: the row, plus each of `moves` times the value of the slider of that name."""
    factor = 255 / ((high - low) or 1)
    return {
        "type": "image",
        "grey": ((row - low) * factor).reshape(shape),
        "moves": {slider: direction * factor for slider, direction in moves.items()},
    }


def bare_axis(**more: Any) -> dict[str, Any]:
    return {
        "showgrid": False,
        "zeroline": False,
        "showticklabels": False,
        "ticks": "",
        "automargin": True,
        **more,
    }


def _labelled(labels: Sequence[str], spacing: int, **more: Any) -> dict[str, Any]:
    return bare_axis(
        showticklabels=bool(labels),
        tickvals=(np.arange(len(labels)) + 0.5) * spacing,
        ticktext=list(labels),
        **more,
    )


def grid(
    title: str,
    rows: Sequence[tuple[str, np.ndarray]],
    note: str = "",
    columns: Sequence[str] = (),
    finding: str = "",
) -> Figure:
    """Rows of tiles, with a label to the left of each row and optionally one above each column."""
    pixels, across, down = sheet([tiles for _, tiles in rows])
    x = _labelled([text(name, 14) for name in columns], across, side="top", constrain="domain")
    y = _labelled(
        [label for label, _ in rows] if any(label for label, _ in rows) else [], down, constrain="domain"
    )
    return figure(
        title, [image(pixels)], x, y, note, finding=finding, margin={"l": 4, "r": 4, "t": 8, "b": 4}
    )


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


def edited_code(edited: Array) -> Trace:
    return dots(np.arange(1, len(edited) + 1), edited, "edited", AMBER, size=10, uid="edited")


def code(own: Array, edited: Array, reach: float) -> Figure:
    """`edited` has the first few numbers, after editing. The axis holds them up to ± `reach`."""
    bars = {
        "type": "bar",
        "x": np.arange(1, len(own) + 1),
        "y": own,
        "name": "z = x·V",
        "marker": {"color": BLUE},
    }
    x = count_axis("component j", len(own))
    y = axis("z<sub>j</sub>", range=[-1.1 * reach, 1.1 * reach])
    changed = np.count_nonzero(edited != own[: len(edited)])
    finding = f"The code has {counted(len(own), 'number')}, of which you have edited {changed}."
    return figure("The code", [bars, edited_code(edited)], x, y, finding=finding, showlegend=True)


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
    finding = (
        f"Rank {rank} reaches {psnr[rank - 1]:.1f} dB with {stored_percent[rank - 1]:.1f}% as many numbers."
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
        "Quality and size against rank",
        traces,
        axis("rank"),
        axis("PSNR (dB)"),
        note,
        finding=finding,
        yaxis2=stored,
    )
