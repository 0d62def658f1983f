"""Sketches of the low-rank copy that a draft makes, to lie over `panels.reconstruction` during a drag.

Each function here does once what does not depend on the run, and returns the function that sketches a draft.
"""

from collections.abc import Callable

import numpy as np

from psvd.analysis import approximation
from psvd.checks import Array
from psvd.data.dataset import Dataset
from psvd.matrix import Matrix
from psvd.plot import panels
from psvd.plot.figures import groups, pictures
from psvd.plot.figures.sketches import COLUMN_LABELS, PANEL_TITLES, ROW_LABELS, Sketch, heat_map, sketch
from psvd.plot.figures.style import Trace
from psvd.tuning.draft import Draft

Sketcher = Callable[[Draft], Sketch]


def reconstruction(data: Dataset, matrix: Matrix) -> Sketcher:
    if data.channels:
        return _photo_beside_original(data)
    if data.image_shape:
        return _image_rows(data, data.image_shape)
    return _table(matrix)


def photo(data: Dataset, draft: Draft, rank: int) -> Trace:
    copy = draft.autoencoder.truncated(rank).reconstruct(data.X)
    return pictures.moving_photo(panels.as_photo(data, copy))


def tiles(rows: dict[int, Array], shape: tuple[int, int], limits: tuple[float, float]) -> list[Trace]:
    """Cover some rows of a `pictures.grid`, given by their positions, with other images."""
    strips = {i: pictures.sheet([pictures.grey(images, shape, *limits)])[0] for i, images in rows.items()}
    down = pictures.pitch(*shape)[1]
    return [pictures.image(strip) | {"y0": i * down} for i, strip in strips.items()]


def _photo_beside_original(data: Dataset) -> Sketcher:
    shown = pictures.shrunk(panels.as_photo(data, data.X), panels.PREVIEW_SIDE)
    place = pictures.place((shown.shape[0], shown.shape[1]), row=0, column=1)

    def draw(draft: Draft) -> Sketch:
        r = draft.settings.r
        note = f"It stores {approximation.numbers_stored(data.X.shape, r) / data.X.size:.1%} as many numbers."
        return sketch(
            [photo(data, draft, r) | place], note, labels={COLUMN_LABELS: ["original", f"rank {r}"]}
        )

    return draw


def _image_rows(data: Dataset, shape: tuple[int, int]) -> Sketcher:
    """The figure has one or two bands, each a row of originals above a row of copies."""
    source, width = data.held_out or data, panels.IMAGES_IN_A_BAND
    originals = panels.dense_rows(source, np.arange(min(2 * width, source.X.shape[0])))
    limits = panels.grey_range(data, originals)

    def draw(draft: Draft) -> Sketch:
        copies = draft.autoencoder.reconstruct(originals)
        bands = [copies[first : first + width] for first in range(0, len(copies), width)]
        traces = tiles({2 * k + 1: band for k, band in enumerate(bands)}, shape, limits)
        return sketch(traces, labels={ROW_LABELS: ["original", f"r = {draft.settings.r}"] * len(bands)})

    return draw


def _table(matrix: Matrix) -> Sketcher:
    rows = groups.sample(matrix.shape[0], panels.HEAT_ROWS)
    columns = groups.sample(matrix.shape[1], panels.HEAT_COLUMNS)
    whole_rows = matrix.rows(rows) * matrix.unit
    X = whole_rows[:, columns]
    limit = float(np.abs(X).max()) or 1.0

    def draw(draft: Draft) -> Sketch:
        V = draft.autoencoder.W
        copy = whole_rows @ V @ V[columns].T
        traces = [heat_map(copy, limit, xaxis="x2"), heat_map(X - copy, limit, xaxis="x3")]
        return sketch(traces, labels={PANEL_TITLES: ["X", f"rank {draft.settings.r}", "residual"]})

    return draw
