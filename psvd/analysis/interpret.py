"""What the components say of the rows and the variables, in numbers and in words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from psvd.analysis.labelled import names_of
from psvd.checks import Array
from psvd.data.steps.base import sums
from psvd.matrix import is_sparse
from psvd.matrix.base import blocks, is_constant
from psvd.wording import listing

if TYPE_CHECKING:
    from psvd.analysis.pca_result import PCAResult

MOST_DRIVERS = 4  # variables named in a sentence
DRIVING = 0.5  # a variable is named if its loading is at least this share of the largest
SPREAD = 0.5  # if the named variables make less than this share of a component, the sentence says so

# A few columns decide PC1 by their units if they make nearly all of it, and vary far more than the others.
MOST_DECIDING, DECIDING_SHARE, DECIDING_SPREAD = 3, 0.9, 4.0


def row_cos2(X: Any, pca: PCAResult) -> Array:
    n = X.shape[1]
    size = pca.deviations.max() or 1.0  # dividing by this first keeps the squares from overflowing
    mean = np.zeros(n) if pca.mean is None else pca.mean
    divisor = size * (np.ones(n) if pca.scale is None else pca.scale)
    if is_sparse(X):  # start from a row of zeros, and put right the terms of the values that are stored
        centre, terms = mean / divisor, X.astype(np.float64).tocsr()
        values = terms.data / divisor[terms.indices]
        terms.data = values * (values - 2 * centre[terms.indices])
        squares = centre @ centre + sums(terms, 1)
    else:
        parts = ((X[rows].astype(np.float64) - mean) / divisor for rows in blocks(X.shape))
        squares = np.concatenate([np.einsum("ij,ij->i", part, part) for part in parts])
    return np.minimum((pca.scores / size) ** 2 / np.where(squares > 0, squares, np.inf)[:, None], 1)


def correlations_with(variables: Array, pca: PCAResult) -> Array:
    """Like the fitted variables' correlations, these are cosines about zero if the fit was not centred."""
    found = np.zeros((variables.shape[1], len(pca.svd.s)))
    for j, variable in enumerate(variables.T):
        known = np.isfinite(variable)
        if not known.any():
            continue
        columns = np.column_stack([variable[known], pca.scores[known]])
        if pca.mean is not None:
            varies = ~is_constant(columns.min(axis=0), columns.max(axis=0))
            columns = (columns - columns.mean(axis=0)) * varies
        columns /= np.abs(columns).max(axis=0).clip(min=np.finfo(float).tiny)
        columns /= np.linalg.norm(columns, axis=0).clip(min=1)
        found[j] = columns[:, 0] @ columns[:, 1:]
    return np.clip(found, -1, 1)


def drivers(pca: PCAResult, signs: Sequence[float] | Array | None = None) -> list[str]:
    r, names = len(pca.svd.s), names_of(pca).columns
    if signs is not None and np.shape(signs) != (r,):
        raise ValueError(f"signs needs a 1 or -1 for each of the {r} components.")
    loadings = pca.components * (1 if signs is None else np.sign(signs)[:, None])
    return [
        f"{name} ({share:.1%}) {_driven_by(loading, names) if share else 'has no variance'}."
        for name, share, loading in zip(
            pca.component_names, pca.explained_variance_ratio, loadings, strict=True
        )
    ]


def _driven_by(loading: Array, names: list[str]) -> str:
    sizes = np.abs(loading)
    strong = np.count_nonzero(sizes >= DRIVING * sizes.max())
    named = np.argsort(-sizes, kind="stable")[: min(strong, MOST_DRIVERS)]
    phrases = [
        f"{verb} with {listing([names[j] for j in side])}"
        for verb, side in (("rises", named[loading[named] > 0]), ("falls", named[loading[named] < 0]))
        if len(side)
    ]
    words = ", and ".join(phrases)
    if np.sum(loading[named] ** 2) < SPREAD:
        return f"is spread over many variables. Above all it {words}"
    return words + (f", among {strong} strong variables" if strong > len(named) else "")


def units_hint(pca: PCAResult) -> str | None:
    """Say so if a few columns make PC1 just because their numbers are large."""
    varying = np.flatnonzero(pca.deviations > 0)
    steps = pca.data.steps if pca.is_named and pca.data else ()
    was_transformed = not all(step.keeps_values for step in steps)
    if pca.mean is None or pca.is_rotated or was_transformed or len(varying) < 2:
        return None
    shares = pca.components[0] ** 2
    by_share = varying[np.argsort(-shares[varying])]
    count = int(np.searchsorted(np.cumsum(shares[by_share]), DECIDING_SHARE)) + 1
    deciding, others = by_share[:count], by_share[count:]
    if count > min(MOST_DECIDING, len(others)):
        return None
    ratio = pca.deviations[deciding].min() / np.median(pca.deviations[others])
    if ratio < DECIDING_SPREAD:
        return None
    names = listing([names_of(pca).columns[j] for j in deciding])
    spread = "its spread is" if count == 1 else "their spreads are at least"
    return (
        f"{shares[deciding].sum():.0%} of PC1 is {names}, since {spread} {ratio:,.0f} times that of a "
        "typical variable."
    )
