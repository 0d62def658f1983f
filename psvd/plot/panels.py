"""The standard pictures of a PCA, which the dashboard, notebooks and the report share.

The functions of `psvd.plot` return these same figures, at a fixed size and as Plotly's own objects.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from psvd.analysis import abscissa, approximation, statistics
from psvd.analysis.autoencoder import reconstruction_rate
from psvd.analysis.pca import PCAResult
from psvd.checks import Array
from psvd.data.dataset import Dataset
from psvd.matrix import to_dense
from psvd.plot import arguments
from psvd.plot.figures import curves, groups, heatmaps, pictures, scores, spectrum, variables
from psvd.plot.figures.axes import Axes, quantity
from psvd.plot.figures.cloud import row_names
from psvd.plot.figures.style import Figure
from psvd.solvers.reference import Reference

HEAT_ROWS = 200
HEAT_COLUMNS = 100
PREVIEW_SIDE = 400
IMAGES_IN_A_BAND = 7
MOST_PICTURES = 32
DEFAULT_CURVES = 3
DEFAULT_ARROWS = 10
WHITE = 255


def dense_rows(data: Dataset, rows: np.ndarray) -> Array:
    return to_dense(data.X[rows]).astype(float, copy=False)


def grey_range(data: Dataset, originals: Array) -> tuple[float, float]:
    """Return the values that are drawn black and white."""
    return (0, WHITE) if data.X.dtype == np.uint8 else (float(originals.min()), float(originals.max()))


def photo_range(data: Dataset) -> tuple[float, float]:
    """Return a photo's black and white. Once a step has changed the values, these are their extremes."""
    are_pixels = all(step.keeps_values for step in data.steps)
    return (0, WHITE) if are_pixels else grey_range(data, data.X)


def as_photo(data: Dataset, values: Array) -> np.ndarray:
    return pictures.photo(values, data.channels or 1, *photo_range(data))


def scatter(
    pca: PCAResult,
    components: Sequence[int] | None = None,
    *,
    colour: Any = None,
    shape: Any = None,
    names: bool | None = None,
    ellipses: str | None = None,
    arrows: int = 0,
    mirror: Sequence[int] = (),
    equal_scales: bool = True,
    pairs: bool = False,
    most: int | None = None,
    **marks: Any,
) -> Figure:
    """See `psvd.plot.scores`. `marks` are the rows to single out or to add, as in `scores.Options`."""
    data = arguments.data_of(pca)
    axes = arguments.axes(pca, components, mirror, default=4 if pairs else 2)
    arguments.check_scatter(axes, ellipses, arrows, pairs)
    if colour is None:
        colour = groups.default_colour(data, np.asarray(pca.scores)) or False
    if shape is None:
        shape = groups.default_shape(data, colour if isinstance(colour, str) else None) or False
    options = scores.Options(
        axes,
        colour=arguments.colouring(data, colour, "colour"),
        shape=arguments.colouring(data, shape, "shape", as_groups=True),
        ellipses=ellipses,
        arrows=arrows,
        names=scores.named_by_default(data) if names is None else names,
        equal_scales=equal_scales,
        most=most,
        **marks,
    )
    return (scores.pairs if pairs and len(axes.index) > 1 else scores.scatter)(data, pca, options)


def ways_to_show_variables(data: Dataset) -> list[str]:
    """Return the kinds of figure that suit the variables, the best first."""
    ways = ["circle", *variables.MEASURES]
    if data.image_shape:
        return ["pictures", *ways]
    return ["curves", *ways] if abscissa.lie_along_an_axis(data) else ways


def loadings(
    pca: PCAResult,
    components: Sequence[int] | int | None = None,
    *,
    show: str | None = None,
    most: int | None = None,
    mirror: Sequence[int] = (),
) -> Figure:
    """See `psvd.plot.variables`."""
    data = arguments.data_of(pca)
    if show is None:
        show = ways_to_show_variables(data)[0]
        if show == "circle" and len(pca.components) == 1:
            show = "loadings"
    arguments.check_choice("show", show, ["circle", "curves", "pictures", *variables.MEASURES])
    default = {"circle": 2, "curves": DEFAULT_CURVES, "pictures": MOST_PICTURES}.get(show, 1)
    axes = arguments.axes(pca, components, mirror, default)
    if show == "curves":
        return curves.loadings(data, pca, axes)
    if show == "pictures":
        return component_pictures(pca, "The components as pictures", axes)
    if len(axes.index) > default:
        raise ValueError(
            f"show={show!r} draws {default} of the components, not {len(axes.index)}; give fewer."
        )
    if show == "circle":
        return variables.circle(data, pca, axes, most or DEFAULT_ARROWS)
    return variables.bars(data, pca, axes, show, most or variables.MOST_BARS)


def component_pictures(pca: PCAResult, title: str, axes: Axes | None = None) -> Figure:
    shape = arguments.data_of(pca).image_shape
    if shape is None:
        raise ValueError("The rows are not pictures; give their size with psvd.clean(data, image_shape=…).")
    axes = axes or arguments.axes(pca, None, (), MOST_PICTURES)
    tiles = pictures.signed(axes.of(pca.components.T).T, shape)
    note = f"{len(tiles)} of the {len(pca.components)} components. Orange is positive and blue negative."
    share = pca.explained_variance_ratio[list(axes.index)].sum()
    drawn = pictures.gallery(title, tiles, axes.names(pca), note)
    return _finding(drawn, f"These {len(tiles)} patterns hold {share:.1%} of the {quantity(pca)}.")


def singular_values(pca: PCAResult, reference: Reference | None) -> Figure:
    s = pca.svd.s
    return spectrum.spectrum(s, reference, None if reference is None else reconstruction_rate(s, reference.s))


def reconstruction(pca: PCAResult, rank: int | None = None, *, named: bool = False) -> Figure:
    """Compare the data with its copy of that rank, in the way that suits the data."""
    data = arguments.data_of(pca)
    rank = rank or len(pca.components)
    if data.channels:
        return _photo(data, pca, rank)
    if data.image_shape:
        return _image_rows(data, pca, rank, data.image_shape)
    return table(pca, rank, named=named)


def _finding(drawn: Figure, finding: str) -> Figure:
    drawn["layout"]["meta"]["finding"] = finding
    return drawn


def _kept(pca: PCAResult, rank: int) -> str:
    return f"Rank {rank} keeps {pca.explained_variance_ratio[:rank].sum():.2%} of the sum of squares."


def _photo(data: Dataset, pca: PCAResult, rank: int) -> Figure:
    both = {"original": data.X, f"rank {rank}": approximation.rebuild(pca, rank)}
    photos = {name: as_photo(data, values) for name, values in both.items()}
    note = f"It stores {approximation.numbers_stored(data.X.shape, rank) / data.X.size:.1%} as many numbers."
    if max(photos["original"].shape[:2]) > PREVIEW_SIDE:
        note += " Shown reduced; the Reconstruct page has every pixel."
    shown = {name: pictures.shrunk(pixels, PREVIEW_SIDE) for name, pixels in photos.items()}
    return _finding(pictures.photos("Reconstruction", shown, note), _kept(pca, rank))


def _image_rows(data: Dataset, pca: PCAResult, rank: int, shape: tuple[int, int]) -> Figure:
    source = data.held_out or data
    originals = dense_rows(source, np.arange(min(2 * IMAGES_IN_A_BAND, source.X.shape[0])))
    copies = pca.autoencoder.truncated(rank).reconstruct(originals)
    limits = grey_range(data, originals)
    rows = []
    for first in range(0, len(originals), IMAGES_IN_A_BAND):
        band = slice(first, first + IMAGES_IN_A_BAND)
        rows.append(("original", pictures.grey(originals[band], shape, *limits)))
        rows.append((f"r = {rank}", pictures.grey(copies[band], shape, *limits)))
    note = "Test images, which the fit never saw." if data.held_out else "The first images."
    return _finding(pictures.grid("Reconstruction", rows, note), _kept(pca, rank))


def table(pca: PCAResult, rank: int, *, named: bool = True) -> Figure:
    """Draw the prepared matrix, its copy of that rank and the residual as heat maps."""
    data = arguments.data_of(pca)
    m, n = data.X.shape
    rows, columns = groups.sample(m, HEAT_ROWS), groups.sample(n, HEAT_COLUMNS)
    X = statistics.prepared(pca, data.X[rows], columns)
    copy = pca.scores[rows, :rank] @ pca.components[:rank, columns]
    note = f"Of the {arguments.preparation(pca)} matrix, on one colour scale."
    if X.shape != (m, n):
        note += f" An even sample: {len(rows)} × {len(columns)} of {m:,} × {n:,}."
    if named:
        note += f" {_kept(pca, rank)}"
    return heatmaps.side_by_side(
        "Reconstruction",
        {"X": X, f"rank {rank}": copy, "residual": X - copy},
        row_names(data, rows),
        [data.columns[j] for j in columns],
        note,
        named=named,
        finding=_kept(pca, rank),
    )
