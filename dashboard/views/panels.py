"""The standard pictures of a solution, which the pages and the report share."""

import numpy as np

from dashboard.compute.study import Solution
from psvd import Dataset
from psvd.analysis import approximation
from psvd.checks import Array
from psvd.matrix import to_dense
from psvd.plot.figures import heatmaps, pictures, scores, spectrum
from psvd.plot.figures.style import Figure
from psvd.plot.figures.variables import Axes

HEAT_ROWS, HEAT_COLUMNS = 200, 100
PREVIEW_SIDE = 400


def dense_rows(data: Dataset, rows: np.ndarray) -> Array:
    return to_dense(data.X[rows]).astype(float, copy=False)


def grey_range(data: Dataset, originals: Array) -> tuple[float, float]:
    return (0, 255) if data.X.dtype == np.uint8 else (float(originals.min()), float(originals.max()))


def row_names(data: Dataset, rows: np.ndarray) -> list[str]:
    return [data.row_names[i] if data.row_names else str(i + 1) for i in rows]


def scatter(solution: Solution, most: int | None = None) -> Figure:
    data, axes = solution.study.data, Axes((0, 1)[: solution.settings.r])
    return scores.scatter(data, solution.pca, scores.Options(axes, scores.first_label(data), most=most))


def singular_values(solution: Solution) -> Figure:
    s = solution.pca.svd.s
    return spectrum.spectrum(s, solution.study.reference, solution.study.rate(s))


def reconstruction(solution: Solution) -> Figure:
    data = solution.study.data
    if data.channels:
        return _photo(solution, data.channels)
    if data.image_shape:
        return _image_rows(solution, data.image_shape)
    return table(solution, solution.settings.r, named=False)


def _photo(solution: Solution, channels: int) -> Figure:
    X, r = solution.study.data.X, solution.settings.r
    both = {"original": X, f"rank {r}": approximation.rebuild(solution.pca, r)}
    shown = {name: pictures.shrunk(as_photo(solution, values), PREVIEW_SIDE) for name, values in both.items()}
    share = approximation.numbers_stored(X.shape, r) / X.size
    smaller = (
        " Shown reduced; Reconstruct has every pixel."
        if max(len(X), X.shape[1] // channels) > PREVIEW_SIDE
        else ""
    )
    return pictures.photos("Reconstruction", shown, f"It stores {share:.1%} as many numbers.{smaller}")


def as_photo(solution: Solution, values: Array) -> np.ndarray:
    loaded = solution.study.loaded
    white = np.log1p(255) if loaded.source.cleaning.get("log1p") else 255
    return pictures.photo(values, loaded.data.channels or 1, 0, white)


def _image_rows(solution: Solution, shape: tuple[int, int]) -> Figure:
    data, r = solution.study.data, solution.settings.r
    source = data.held_out or data
    originals = dense_rows(source, np.arange(min(14, source.X.shape[0])))
    before, after = (
        pictures.grey(values, shape, *grey_range(data, originals))
        for values in (originals, solution.pca.autoencoder.reconstruct(originals))
    )
    bands = [slice(first, first + 7) for first in range(0, len(originals), 7)]
    rows = [row for band in bands for row in (("original", before[band]), (f"r = {r}", after[band]))]
    note = "Test images, which the fit never saw." if data.held_out else "The first images."
    return pictures.grid("Reconstruction", rows, note)


def table(solution: Solution, rank: int, *, named: bool = True) -> Figure:
    study, (m, n) = solution.study, solution.study.matrix.shape
    rows, columns = scores.sample(m, HEAT_ROWS), scores.sample(n, HEAT_COLUMNS)
    X, copy = approximation.compare(study.matrix, solution.pca, rank, rows, columns)
    prepared = (
        "standardised" if study.preparation["scale"] else "centred" if study.preparation["center"] else "raw"
    )
    note = f"Of the {prepared} matrix, on one colour scale."
    if X.shape != (m, n):
        note += f" An even sample: {len(rows)} × {len(columns)} of {m:,} × {n:,}."
    panels = {"X": X, f"rank {rank}": copy, "residual": X - copy}
    names = row_names(study.data, rows), [study.data.columns[j] for j in columns]
    return heatmaps.side_by_side("Reconstruction", panels, *names, note, named=named)
