"""X as the solvers see it."""

from typing import Any

import numpy as np

from psvd.checks import Array, check_finite, numeric_array
from psvd.matrix import dense
from psvd.matrix.base import Matrix, unit_for


def prepare(X: Any, *, center: bool = False, scale: bool = False, divide_by_max: bool = False) -> Matrix:
    """Check X and describe its preparation, without copying or changing it.

    `center` subtracts each column's mean. `scale` divides each column by its standard deviation,
    and leaves constant columns undivided. `divide_by_max` then divides everything by the largest
    absolute entry. The result stands in for X in `svd`, and keeps XᵀX from one call to the next.
    """
    if isinstance(X, Matrix):
        if center or scale or divide_by_max:
            raise ValueError("X has been prepared already; pass the original data to prepare it another way.")
        return X
    values = numeric_array(X)
    mean = divisor = None
    if center or scale:
        if len(values) < 2:
            raise ValueError("X has 1 row, which leaves nothing to centre or scale; give 2 rows or more.")
        columns = dense.summarise(values)
        mean = columns.mean if center else None
        divisor = np.where(columns.deviation > 0, columns.deviation, 1.0) if scale else None
        extremes = np.array([columns.low, columns.high]) - (0 if mean is None else mean)
        largest = float(np.max(np.abs(extremes) / (1 if divisor is None else divisor)))
    else:
        low, high = float(values.min()), float(values.max())
        check_finite(low, high)
        largest = max(-low, high)
    ones = np.ones(values.shape[1])
    if divide_by_max and largest > 0:
        divisor, largest = (ones if divisor is None else divisor) * largest, 1.0
    unit = unit_for(largest)
    total = divisor if unit == 1 else (ones if divisor is None else divisor) * unit
    matrix = dense.Dense(
        values, None if mean is None else mean[None], None if total is None else total[None], unit
    )
    matrix.mean, matrix.scale = mean, divisor
    return matrix


def project(X: Any, W: Array, mean: Array | None, scale: Array | None) -> Array:
    """Return (X − mean) / scale · W, for rows that are prepared as some other matrix was."""
    values = numeric_array(X)
    check_finite(values.min(), values.max())
    return dense.Dense(
        values, None if mean is None else mean[None], None if scale is None else scale[None], 1
    ).times(W)


__all__ = ["Matrix", "prepare", "project"]
