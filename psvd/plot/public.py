"""The functions of `psvd.plot`."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from psvd.analysis import abscissa
from psvd.analysis.pca import PCAResult
from psvd.checks import check_whole
from psvd.matrix import prepare
from psvd.plot import arguments, labels, panels
from psvd.plot.figures import convergence as steps
from psvd.plot.figures import curves
from psvd.plot.figures import spectrum as values
from psvd.plot.figures.style import Figure
from psvd.plot.look import Look, group_colours, styled
from psvd.result import SVDResult
from psvd.solvers.reference import Reference, reference
from psvd.wording import counted, listing

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from numpy.typing import ArrayLike

MOST_ROWS = 200_000


def scores(
    pca: PCAResult,
    components: Sequence[int] | None = None,
    *,
    colour: str | Literal[False] | ArrayLike | None = None,
    shape: str | Literal[False] | ArrayLike | None = None,
    names: bool | None = None,
    ellipses: Literal["points", "mean"] | None = None,
    arrows: int = 0,
    mirror: Sequence[int] = (),
    equal_scales: bool = True,
    pairs: bool = False,
    max_rows: int = MOST_ROWS,
    look: Look | None = None,
) -> go.Figure:
    """Draw the rows on the principal components. Rows that were left out of the fit are hollow.

    Parameters
    ----------
    pca : PCAResult
        The result of `psvd.pca`, or of its `varimax`.
    components : sequence of int, optional
        Counted from 1. Two give a plane and three a 3D scene. By default (1, 2), or the first four
        with `pairs`.
    colour : str, False or array-like, optional
        The name of a label or a variable, or one value for each row. By default, the label whose
        groups lie furthest apart on the first component. False gives one colour.
    shape : str, False or array-like, optional
        A second grouping. Up to 60 rows, the default is a label that cuts across the colours, if there
        is one. With False, the shapes repeat the colours.
    names : bool, optional
        Write the rows' names, clear of each other. By default, if there are up to 60.
    ellipses : {"points", "mean"}, optional
        Outline 95% of each group's points, or a 95% confidence region for its mean.
    arrows : int
        Make it a biplot, with arrows for this many of the strongest variables.
    mirror : sequence of int
        Components to turn round. The sign of a component is arbitrary.
    equal_scales : bool
        Give the axes the same scale, so that distances can be compared by eye.
    pairs : bool
        Draw a grid of every pair of the components, with up to 6,000 rows.
    max_rows : int
        Above this many rows, draw an even sample.
    look : Look, optional
        The size, type, legend and colours. Set the size here, since the names are placed for it.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import psvd
    >>> p = psvd.pca(psvd.datasets.load("iris"), 3)
    >>> figure = psvd.plot.scores(p, (1, 3), colour="species", ellipses="points")
    >>> figure.layout.yaxis.title.text
    'PC3 (1.7% of variance)'
    >>> [trace.name for trace in figure.data[:3]]
    ['setosa', 'versicolor', 'virginica']
    """
    check_whole("max_rows", max_rows, 1)
    drawn = panels.scatter(
        pca,
        components,
        colour=colour,
        shape=shape,
        names=names,
        ellipses=ellipses,
        arrows=arrows,
        mirror=mirror,
        equal_scales=equal_scales,
        pairs=pairs,
        most=max_rows,
    )
    return _finished(drawn, look)


def variables(
    pca: PCAResult,
    components: Sequence[int] | int | None = None,
    *,
    show: Literal["circle", "curves", "pictures", "loadings", "contributions", "cos2"] | None = None,
    most: int | None = None,
    mirror: Sequence[int] = (),
    look: Look | None = None,
) -> go.Figure:
    """Draw what the components are made of.

    Parameters
    ----------
    pca : PCAResult
        The result of `psvd.pca`, or of its `varimax`.
    components : int or sequence of int, optional
        Counted from 1: two for the circle, one for bars, and any number for curves and pictures. By
        default, the first ones.
    show : {"circle", "curves", "pictures", "loadings", "contributions", "cos2"}, optional
        The correlation circle, with any supplementary variables; the loadings as curves or as
        pictures; or one of three measures as bars. By default, pictures if the rows are pictures,
        curves if the variables lie along an axis as in a spectrum, and otherwise the circle.
    most : int, optional
        How many of the strongest variables to draw: by default 10 arrows, or 20 bars.
    mirror : sequence of int
        Components to turn round, as in `scores`.
    look : Look, optional
        The size, type and legend.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import psvd
    >>> p = psvd.pca(psvd.datasets.load("iris"))
    >>> psvd.plot.variables(p).layout.meta["title"]
    'Correlation circle'
    >>> psvd.plot.variables(p, 1, show="contributions").data[0].y[0]
    'petal length (cm)'
    """
    if most is not None:
        check_whole("most", most, 1)
    return _finished(panels.loadings(pca, components, show=show, most=most, mirror=mirror), look)


def spectrum(result: PCAResult | SVDResult, *, look: Look | None = None) -> go.Figure:
    """Draw the singular values on a log axis.

    Parameters
    ----------
    result : PCAResult or SVDResult
        A PCA knows its data, so LAPACK's whole spectrum is drawn beside psvd's values as a reference,
        unless the matrix's shorter side is over 4096.
    look : Look, optional
        The size, type and legend.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import psvd
    >>> figure = psvd.plot.spectrum(psvd.pca(psvd.datasets.load("iris")))
    >>> [trace.name for trace in figure.data[:2]]
    ['LAPACK reference', 'psvd']
    """
    if isinstance(result, PCAResult) and result.data is not None:
        return _finished(panels.singular_values(result, _reference(result)), look)
    drawn = values.spectrum(_svd_of(result).s, None, None)
    drawn["layout"]["meta"]["note"] = ""  # the reference is absent for want of the data, not of time
    return _finished(drawn, look)


def convergence(result: PCAResult | SVDResult, *, look: Look | None = None) -> go.Figure:
    """Draw what the stop rule compared with `tol` at each step: δ, or a Krylov run's largest residual.

    Parameters
    ----------
    result : PCAResult or SVDResult
    look : Look, optional
        The size and type.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import psvd
    >>> result = psvd.svd(psvd.datasets.load("iris").X, 2)
    >>> figure = psvd.plot.convergence(result)
    >>> len(figure.data[-1].y) == result.n_iter
    True
    """
    svd = _svd_of(result)
    if svd.settings is None:
        raise ValueError("This result was saved without its settings, so its tol is unknown; run it again.")
    return _finished(steps.delta(svd.delta, svd.settings, running=False), look)


def reconstruction(
    pca: PCAResult, rank: int | None = None, *, row: str | int | None = None, look: Look | None = None
) -> go.Figure:
    """Draw the data beside its copy from the first components.

    A table is drawn as heat maps, and pictures as pictures. If the variables lie along an axis, or
    `row` is given, one row is drawn as a curve with its copy and the residual.

    Parameters
    ----------
    pca : PCAResult
    rank : int, optional
        How many components make the copy. By default, all that were computed.
    row : str or int, optional
        The row's name, or its number from 1. For curves, the first by default.
    look : Look, optional
        The size, type and legend.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import psvd
    >>> p = psvd.pca(psvd.datasets.load("iris"), 3)
    >>> [trace.name for trace in psvd.plot.reconstruction(p, 2, row=7).data]
    ['row 7', 'rank 2', 'residual']
    """
    data = arguments.data_of(pca, with_values=True)
    pca = getattr(pca, "unrotated", pca)
    rank = len(pca.components) if rank is None else rank
    check_whole("rank", rank, 1, len(pca.components))
    if row is None and not abscissa.lie_along_an_axis(data):
        return _finished(panels.reconstruction(pca, rank, named=True), look)
    position = 0 if row is None else arguments.row_position(data, row)
    return _finished(curves.overlay(data, pca, position, rank), look)


def _svd_of(result: PCAResult | SVDResult) -> SVDResult:
    if not isinstance(result, PCAResult | SVDResult):
        raise ValueError(f"This is a {type(result).__name__}; pass the result of psvd.pca or psvd.svd.")
    return result.svd if isinstance(result, PCAResult) else result


def _reference(pca: PCAResult) -> Reference | None:
    X = arguments.data_of(pca).X
    matrix = prepare(X, center=pca.mean is not None, scale=arguments.is_scaled(pca))
    found = reference(matrix)
    if found is None or pca.scale is None:
        return found
    # The fit may also have been divided by its largest entry.
    factor = (1 if matrix.scale is None else matrix.scale[0]) / pca.scale[0]
    return replace(found, s=found.s * factor, floor=found.floor * factor)


def _finished(drawn: Figure, look: Look | None) -> go.Figure:
    import plotly.graph_objects as go

    look = Look() if look is None else look
    if not isinstance(look, Look):
        raise ValueError(f"look is a {type(look).__name__}; pass a psvd.plot.Look, such as Look(width=85).")
    figure = labels.with_names_apart(styled(drawn, look))
    groups = list(group_colours(drawn))
    if look.colours and groups and not set(groups) & set(look.colours):
        warnings.warn(
            f"colours names none of this figure's groups, which are {listing(groups)}.", stacklevel=3
        )
    if unnamed := figure["layout"]["meta"].get("unnamed"):
        advice = "give a Look with a larger size or a smaller font"
        warnings.warn(f"There was no room for {counted(unnamed, 'name')}; {advice}.", stacklevel=3)
    return go.Figure(figure["data"], figure["layout"] | {"template": "none"})
