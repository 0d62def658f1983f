"""The settings that data opens on when it is chosen in the sidebar or uploaded."""

from typing import Any

from dashboard.visitor import link
from psvd import Dataset
from psvd.matrix import is_sparse


def for_built_in(name: str) -> dict[str, Any]:
    return link.omitted(name)


def for_own(data: Dataset) -> dict[str, Any]:
    if data.channels or data.X.shape[0] < 2:
        return {"prep": "raw", "r": 40}
    if data.image_shape or data.X.shape[1] > 100 or is_sparse(data.X):
        return {"prep": "centred", "r": 20 if data.image_shape else 5}
    # Columns in very different units would otherwise hand PC1 to the largest of them.
    spans = [span for span in data.X.max(axis=0).astype(float) - data.X.min(axis=0) if span > 0] or [1]
    return {"prep": "standardised" if max(spans) > 5 * min(spans) else "centred", "r": 3}
