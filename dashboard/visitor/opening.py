"""The preparation and r that data opens on when it is chosen in the sidebar or uploaded.

"opening" asks the sidebar to find settings for the solver too; compute/first_look.py does that.
A link does not come through here: what it leaves out is in `link.omitted`.
"""

from typing import Any

import numpy as np

from dashboard.visitor import link
from psvd import Dataset
from psvd.analysis import abscissa
from psvd.matrix import is_sparse

# Where a first look differs from what old links mean. MNIST's rows are samples, so it gets a true PCA.
FIRST_LOOK = {"mnist": {"prep": "centred", "r": 30}}
MANY_COLUMNS = 100  # so many are taken to share one unit, as pixels, genes or wavelengths do
UNEQUAL_SPANS = 5  # the ratio of the widest column to the narrowest, above which their units differ


def for_built_in(name: str) -> dict[str, Any]:
    return link.omitted(name) | FIRST_LOOK.get(name, {}) | {"opening": True}


def for_own(data: Dataset) -> dict[str, Any]:
    preparation, r = _preparation_and_rank(data)
    return {"prep": preparation, "r": r, "opening": True}


def _preparation_and_rank(data: Dataset) -> tuple[str, int]:
    rows, columns = data.X.shape
    if data.channels or rows < 2:  # the rows of a photo are not samples, and one row has no spread
        return "raw", 40
    if data.image_shape:
        return "centred", 20
    if columns > MANY_COLUMNS or is_sparse(data.X) or abscissa.lie_along_an_axis(data):
        return "centred", 5
    # Columns in very different units would otherwise hand PC1 to the largest of them.
    spans = data.X.max(axis=0).astype(float) - data.X.min(axis=0)
    units_differ = spans.max() > UNEQUAL_SPANS * spans.min(where=spans > 0, initial=np.inf)
    return "standardised" if units_differ else "centred", 3
