"""Which normalisation suits this table? It is only ever offered, since the numbers alone cannot prove it."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from psvd.checks import Array
from psvd.data.dataset import Dataset
from psvd.matrix import to_dense

MOST_CELLS, FEWEST_ROWS_SEEN = 500_000, 8  # a sample of the rows is enough to tell the kind of data

FEWEST_WAVELENGTHS = 30
SMOOTH = 0.95  # the typical correlation of neighbouring variables in a spectrum is above this
SMALL_STEP = 0.2  # and the mean spectrum moves by less than this share of its spread from one to the next
YEARS = (1700, 2100)  # numbers that all lie in this range name years rather than wavelengths

WHOLES = (1, 100, 1000, 1_000_000)  # what the parts of a composition add up to
WHOLE_WITHIN = 0.03  # an analysis of a rock, say, misses 100% by a little

FEWEST_FEATURES = 50  # genes, taxa or peaks
WIDE_RANGE = 30  # the large variables' means are at least this many times the small ones'
WHOLE_SHARE = 0.5  # estimated counts are fractions where reads were shared out, and whole elsewhere
MOSTLY_ZEROS = 0.7
GENES_KEPT, SPARSE_GENES_KEPT = 500, 2000  # as is usual for bulk samples, and for single cells


@dataclass(frozen=True)
class Offer:
    title: str
    why: str
    cleaning: dict[str, Any]  # keywords of `clean`


def suited_to(data: Dataset) -> Offer | None:
    """Return the normalisation for data that looks like spectra, compositions, counts or intensities."""
    m, n = data.X.shape
    if data.image_shape or data.channels or data.steps or min(m, n) < 3:
        return None
    rows = np.linspace(0, m - 1, min(m, max(MOST_CELLS // n, FEWEST_ROWS_SEEN))).astype(int)
    X = to_dense(data.X[rows]).astype(np.float64)
    X[~np.isfinite(X)] = np.nan
    if _are_spectra(X, data.columns):
        return Offer(
            "Normalise the spectra (SNV)",
            "These look like spectra. Their baselines and overall heights usually come from the measuring, "
            "and would take PC1 from the chemistry.",
            {"normalise": "snv"},
        )
    X = np.nan_to_num(X)
    if X.min() < 0 or not X.any():
        return None
    if _are_compositions(X):
        return Offer(
            "Take centred log-ratios",
            f"Every row adds up to about {np.median(X.sum(axis=1)):,.0f}, so these are parts of a whole. One "
            "part can rise only if others fall, which makes false correlations; their ratios have none.",
            {"normalise": "clr"},
        )
    return _for_amounts(X, m) if n >= FEWEST_FEATURES else None


def _for_amounts(X: Array, m: int) -> Offer | None:
    """X is a sample of the m rows."""
    n, present = X.shape[1], X[X > 0]
    means = X.mean(axis=0)
    small, large = np.quantile(means[means > 0], [0.1, 0.99])
    if large < WIDE_RANGE * small or present.max() < WIDE_RANGE * present.min():
        return None
    are_counts = np.mean(present == present.round()) > WHOLE_SHARE and present.min() <= 5
    if not are_counts and m >= n:  # a long table's columns more likely differ in their units
        return None
    if not are_counts:
        return Offer(
            "Apply Pareto scaling",
            "These look like intensities, some far larger than others. Pareto scaling lets the small ones "
            "count, without blowing up their noise as standardising would.",
            {"pareto": True},
        )
    is_sparse = np.mean(X[:, means > 0] == 0) > MOSTLY_ZEROS
    kept = SPARSE_GENES_KEPT if is_sparse else GENES_KEPT
    fewer = {"most_variable": kept} if n > 2 * kept else {}
    then = f" Then the {kept:,} most variable are kept." if fewer else ""
    if is_sparse:
        return Offer(
            "Normalise by row total, and take logarithms",
            f"These look like counts, mostly zero. Each row's total would otherwise take PC1.{then}",
            {"normalise": "total", "log1p": True} | fewer,
        )
    return Offer(
        "Normalise the counts",
        "These look like counts. Size factors correct for each sample's depth, and a variance-stabilising "
        f"transform keeps the largest counts, and the noisiest, from taking PC1.{then}",
        {"normalise": "vst"} | fewer,
    )


def _are_spectra(X: Array, names: list[str]) -> bool:
    """Spectra have their variables along an axis, and each is much like the next, in level and in change."""
    if len(names) < FEWEST_WAVELENGTHS or not _lie_along_an_axis(names):
        return False
    X = X[~np.isnan(X).all(axis=1)]
    X = X[:, ~np.isnan(X).any(axis=0)]
    if min(X.shape) < 3:
        return False
    X = X / (np.abs(X).max() or 1.0)
    mean = X.mean(axis=0)
    has_smooth_mean = np.median(np.abs(np.diff(mean))) < SMALL_STEP * mean.std()
    lengths = np.linalg.norm(X - mean, axis=0)
    products = np.sum((X - mean)[:, 1:] * (X - mean)[:, :-1], axis=0)
    return bool(has_smooth_mean and np.mean(products > SMOOTH * lengths[1:] * lengths[:-1]) > 0.5)


def _lie_along_an_axis(names: list[str]) -> bool:
    """Whether the names hold numbers that only rise or only fall, as "950 nm" and "952 nm" do."""
    numbers = [re.search(r"\d{1,9}([.,]\d+)?", name) for name in names]
    axis = np.array([float(found[0].replace(",", ".")) for found in numbers if found])
    if len(axis) < len(names) or YEARS[0] < axis.min() <= axis.max() < YEARS[1]:
        return False
    return bool(np.all(np.diff(axis) > 0) or np.all(np.diff(axis) < 0))


def _are_compositions(X: Array) -> bool:
    totals = X.sum(axis=1)
    adds_up = any(np.mean(np.abs(totals / whole - 1) < WHOLE_WITHIN) > 0.9 for whole in WHOLES)
    return adds_up and bool(np.mean(X > 0) > 0.5)  # with mostly zeros, their stand-in would decide the result
