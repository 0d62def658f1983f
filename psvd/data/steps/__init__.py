"""The steps by which `clean` changes values. A Dataset keeps them, and a model repeats them on new rows."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from psvd.data.dataset import Dataset
from psvd.data.selecting import columns_by_name
from psvd.data.steps.account import methods
from psvd.data.steps.base import Transform, mapped, stored
from psvd.data.steps.counts import VarianceStabilising
from psvd.data.steps.filling import MeanFill, PCAFill
from psvd.data.steps.normalising import (
    CentredLogRatio,
    LogOnePlus,
    MostVariable,
    Pareto,
    RowTotal,
    StandardNormalVariate,
)
from psvd.matrix import is_sparse
from psvd.wording import listing

__all__ = ["KINDS", "NORMALISATIONS", "methods", "repeat", "without_infinity"]

NORMALISATIONS: dict[str, Any] = {
    kind.name: kind for kind in (RowTotal, VarianceStabilising, CentredLogRatio, StandardNormalVariate)
}
KINDS: dict[str, type[Transform]] = NORMALISATIONS | {
    kind.name: kind for kind in (LogOnePlus, MeanFill, PCAFill, MostVariable, Pareto)
}


def repeat(steps: Sequence[Transform], data: Dataset, columns: list[str]) -> Any:
    """Take the rows of `data` through those steps that they still lack, and return these columns of them.

    A row for which a step is not defined gets NaN.
    """
    steps = _still_to_do(steps, data)
    X, names = data.X, data.columns
    # A model of release 0.1.0 asks for the columns by the names that they had then.
    as_then = {data.former_names[name]: name for name in columns if name in data.former_names}
    if as_then:
        names = [as_then.get(name, name) for name in names]
    if X.dtype.kind == "f" and np.isinf(stored(X)).any():
        X = without_infinity(X)
    for position, step in enumerate(steps):
        # A step that names no columns need only be done to those that are used after it.
        needed = next((later.columns for later in steps[position:] if later.columns), columns)
        X, names = columns_by_name(X, names, needed), needed
        unusable = ~step.usable(X)
        X = _blanked(step.apply(X), unusable)
    return columns_by_name(X, names, columns)


def without_infinity(X: Any) -> Any:
    return mapped(X, lambda values: np.where(np.isinf(values), np.nan, values))


def _still_to_do(steps: Sequence[Transform], data: Dataset) -> Sequence[Transform]:
    """No step is done twice, so rows can be given as they were read, or as they were fitted."""
    if len(data.steps) <= len(steps) and all(map(Transform.equals, data.steps, steps)):
        return steps[len(data.steps) :]
    done = [step for step in data.steps if not step.keeps_values]
    wanted = [position for position, step in enumerate(steps) if not step.keeps_values]
    if not done:
        return steps
    names = listing([step.name for step in done])
    if not wanted:  # the fitted matrix may have been transformed by hand, which leaves no record
        message = (
            f"These rows have been through {names}, and the fit has no record of that; check that it was."
        )
        warnings.warn(message, stacklevel=4)
        return []
    if len(done) > len(wanted) or not all(
        step.equals(steps[k]) for step, k in zip(done, wanted, strict=False)
    ):
        raise ValueError(
            f"These rows have been through {names} on their own, which is not what the fitted rows went "
            "through; give them as they were read, since the fit repeats its own steps."
        )
    return steps[wanted[len(done) - 1] + 1 :]


def _blanked(X: Any, rows: np.ndarray) -> Any:
    """Mark these rows as missing. In a sparse matrix one NaN for each row is enough."""
    if not rows.any():
        return X
    if not is_sparse(X):
        return np.where(rows[:, None], np.nan, X)
    marked = np.flatnonzero(rows)
    return X + type(X)((np.full(len(marked), np.nan), (marked, np.zeros_like(marked))), shape=X.shape)
