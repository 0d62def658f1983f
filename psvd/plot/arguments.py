"""Check the arguments of the plotting functions, and turn them into what the figures take."""

from collections.abc import Collection, Sequence
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from psvd.analysis.pca import PCAResult
from psvd.checks import check_whole
from psvd.data.dataset import Dataset
from psvd.plot.figures import scores
from psvd.plot.figures.axes import Axes
from psvd.plot.figures.groups import Colouring, count_left_out
from psvd.plot.figures.style import PALETTE
from psvd.wording import counted, listing, quoted

MOST_PAIRED = 8  # components, which make 28 panels


def check_choice(name: str, value: Any, among: Collection[Any]) -> None:
    if not any(value is choice or (isinstance(value, str) and value == choice) for choice in among):
        raise ValueError(f"{name}={value!r} is unknown; choose one of {', '.join(map(repr, among))}.")


def data_of(pca: PCAResult, *, with_values: bool = False) -> Dataset:
    """Return the fitted data. A PCA that lacks it gets plain names, unless the values are needed."""
    if not isinstance(pca, PCAResult):
        raise ValueError(f"This is a {type(pca).__name__}, and not a PCA; pass the result of psvd.pca.")
    if pca.data is not None:
        return pca.data
    if with_values:
        raise ValueError("This PCA does not hold the data that it was fitted to; pass pca.with_data(data).")
    m, n = len(pca.scores), pca.components.shape[1]
    return Dataset(np.broadcast_to(np.nan, (m, n)), [f"x{j + 1}" for j in range(n)])


def is_scaled(pca: PCAResult) -> bool:
    """Say whether each column was divided by its own standard deviation, and not all by one number."""
    return pca.scale is not None and bool(np.ptp(pca.scale) > 0 or np.allclose(pca.deviations, 1))


def is_divided_by_largest(pca: PCAResult) -> bool:
    """Standardising alone leaves a standard deviation of 1."""
    if not is_scaled(pca):
        return pca.scale is not None and bool(pca.scale[0] != 1)
    return pca.mean is not None and not np.isclose(pca.deviations.max(), 1)


def preparation(pca: PCAResult) -> str:
    if pca.mean is None:
        return "scaled" if is_scaled(pca) else "raw"
    return "standardised" if is_scaled(pca) else "centred"


def axes(pca: PCAResult, components: Any, mirror: Any, default: int) -> Axes:
    """Components are counted from 1 here, as in their names. By default, take up to so many of the first."""
    r = len(pca.components)
    index = tuple(range(min(default, r))) if components is None else _positions("components", components, r)
    if not index:
        raise ValueError("components is empty; give their numbers, such as (1, 2).")
    return Axes(index, _positions("mirror", mirror, r))


def _positions(name: str, numbers: Any, r: int) -> tuple[int, ...]:
    listed = list(numbers) if isinstance(numbers, Sequence | np.ndarray) else [numbers]
    for number in listed:
        if isinstance(number, bool) or not isinstance(number, Integral) or int(number) < 1:
            raise ValueError(
                f"{name}={numbers!r} is not a list of components; count them from 1, as in (1, 2)."
            )
        if int(number) > r:
            raise ValueError(
                f"{name} asks for component {number}, and this PCA has {r}; fit it with r={number}."
            )
    return tuple(int(number) - 1 for number in listed)


def check_scatter(chosen: Axes, ellipses: Any, arrows: Any, pairs: bool) -> None:
    count = len(chosen.index)
    check_choice("ellipses", ellipses, [None, *scores.ELLIPSES])
    check_whole("arrows", arrows, 0)
    if pairs and count > MOST_PAIRED:
        raise ValueError(f"A grid of {count} components is too large to read; give up to {MOST_PAIRED}.")
    if not pairs and count > 3:
        raise ValueError(
            f"A scatter has up to 3 axes, not {count}; give fewer components, or set pairs=True."
        )
    if arrows and (pairs or count != 2):
        raise ValueError("Arrows are drawn on one plane; give two components, without pairs=True.")
    if ellipses and (count == 1 or (count == 3 and not pairs)):
        raise ValueError("Ellipses are drawn on a plane; give two components, or set pairs=True.")


def colouring(data: Dataset, by: Any, argument: str, *, as_groups: bool = False) -> Colouring | None:
    """`by` is False, the name of a label or variable, or one value for each fitted row."""
    if by is False:
        return None
    found = Colouring.of(data, by) if isinstance(by, str) else _from_values(data, by, argument)
    if not found.is_numeric:
        return found
    levels = np.unique(found.values[np.isfinite(found.values)])
    few = len(levels) <= len(PALETTE)
    class_numbers = few and not isinstance(by, str) and (levels == levels.round()).all()
    if as_groups and not few:
        raise ValueError(
            f"{argument} needs groups, and {quoted(found.name)} has {len(levels):,} values; give a label."
        )
    if as_groups or class_numbers:
        return Colouring(
            found.name, np.array([f"{value:g}" if np.isfinite(value) else "" for value in found.values])
        )
    return found


def _from_values(data: Dataset, by: Any, argument: str) -> Colouring:
    m = data.X.shape[0]
    if np.shape(by) != (m,):
        raise ValueError(
            f"{argument} has shape {np.shape(by)}, and the PCA has {counted(m, 'row')}; give one value for "
            "each row, or the name of a label."
        )
    series = pd.Series(by)
    name = "" if series.name is None else str(series.name)
    if data.row_names and series.index.is_unique and set(series.index.map(str)) == set(data.row_names):
        series = series.rename(index=str).loc[
            data.row_names
        ]  # a Series with the rows' names may be in any order
    if pd.api.types.is_numeric_dtype(series) and not pd.api.types.is_bool_dtype(series):
        return Colouring(
            name, np.append(series.to_numpy(float, na_value=np.nan), [np.nan] * count_left_out(data))
        )
    words = ["" if pd.isna(value) else str(value) for value in series]
    return Colouring(name, np.array(words + [""] * count_left_out(data)))


def row_position(data: Dataset, row: Any) -> int:
    """Find a fitted row by its name, or by its number from 1."""
    if not isinstance(row, str):
        check_whole("row", row, 1, data.X.shape[0])
        return int(row) - 1
    if data.row_names is None:
        raise ValueError(
            f"The rows have no names, so {quoted(row)} is unknown; give the row's number from 1."
        )
    if row not in data.row_names:
        raise ValueError(f"No fitted row is named {quoted(row)}; choose one of {listing(data.row_names)}.")
    return data.row_names.index(row)
