"""Variables that are points on an axis, such as wavelengths, years or days."""

import re
from collections.abc import Sequence

import numpy as np

from psvd.analysis.pca import PCAResult
from psvd.checks import Array
from psvd.data.dataset import Dataset
from psvd.matrix import to_dense

FEWEST_NUMBERED = 10  # fewer variables than this are easier to read one by one
FEWEST_UNNUMBERED = 30  # names that are not numbers leave only the values to judge by
JUDGED_ROWS = 50
JUDGED_COLUMNS = 2000  # from the middle
SMOOTH = 0.1  # in a curve, neighbouring variables differ by less than this share of what any two do
STEADY = 0.5  # along an axis, a step differs from the one before by less than this share of it
MOSTLY = 0.9  # or most steps do, since an axis may have gaps
STRONG = 0.5  # a stretch is named where the loading is above this share of the largest
MOST_STRETCHES = 3
NUMBERED = re.compile(r"(\D*?)(-?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)(\D*|\s*cm\^?-1\W?)")


def numbers_in(columns: list[str]) -> tuple[Array, str] | None:
    """Read names as numbers and a unit. Return None unless all are alike, and rise or fall throughout.

    >>> numbers_in(["X1100 nm", "X1102 nm"])
    (array([1100., 1102.]), 'nm')
    """
    first = NUMBERED.fullmatch(columns[0])
    if first is None:
        return None
    before, _, after = first.groups()
    numbers = []
    for name in columns:
        match = NUMBERED.fullmatch(name)
        if match is None or (match[1], match[3]) != (before, after):
            return None
        numbers.append(float(match[2].replace(",", ".")))
    if not np.isfinite(numbers).all():
        return None
    steps = np.diff(numbers)
    return (np.array(numbers), after.strip(" _()[]")) if (steps > 0).all() or (steps < 0).all() else None


def lie_along_an_axis(data: Dataset) -> bool:
    """Say whether the variables are points on an axis, so that a row is best drawn as a curve.

    They are if their names are numbers in steady steps. Names that merely count the columns, as x1, x2, …
    do, and names of any other kind leave it to the rows, which must then be smooth.

    >>> lie_along_an_axis(Dataset(np.eye(12), [str(year) for year in range(2000, 2012)]))
    True
    >>> lie_along_an_axis(Dataset(np.eye(12), [f"x{j}" for j in range(1, 13)]))
    False
    """
    if data.image_shape or data.channels or len(data.columns) < FEWEST_NUMBERED:
        return False
    found = numbers_in(data.columns)
    if found is None:
        return len(data.columns) >= FEWEST_UNNUMBERED and _is_smooth(data)
    numbers, _ = found
    steps = np.abs(np.diff(numbers))
    is_steady = np.mean(np.abs(np.diff(steps)) <= STEADY * steps[1:]) >= MOSTLY
    starts_like_a_count = numbers.min() <= 2 or not data.columns[0][0].isdigit()
    merely_counts = np.median(steps) == 1 and starts_like_a_count
    return bool(is_steady and not merely_counts) or _is_smooth(data)


def _is_smooth(data: Dataset) -> bool:
    """Compare neighbours with random pairs, since one strong component makes all variables alike."""
    m = data.X.shape[0]
    n = min(data.X.shape[1], JUDGED_COLUMNS)
    start = (data.X.shape[1] - n) // 2
    some_rows = np.linspace(0, m - 1, min(m, JUDGED_ROWS)).astype(int)
    rows = to_dense(data.X[some_rows][:, start : start + n]).astype(float)
    rows -= rows.mean(axis=0)
    rows /= np.abs(rows).max() or 1.0
    lengths = np.linalg.norm(rows, axis=0)
    rows /= np.where(lengths > 0, lengths, 1)

    def usual_difference(order: np.ndarray) -> float:
        correlations = np.sum(rows[:, order[:-1]] * rows[:, order[1:]], axis=0)
        return float(np.median(1 - correlations))

    any_two = usual_difference(np.random.default_rng(0).permutation(n))
    all_alike = any_two < n * np.finfo(float).eps
    return not all_alike and usual_difference(np.arange(n)) < SMOOTH * any_two


def drivers(pca: PCAResult, signs: Sequence[float] | None = None) -> list[str]:
    """Like `PCAResult.drivers`, but along an axis a component is driven by stretches and not by variables.

    >>> import psvd
    >>> bump = np.exp(-((np.arange(20) - 8) ** 2) / 8)
    >>> drivers(psvd.pca(Dataset(np.outer([1, 2, 4], bump), [f"{400 + 10 * j} nm" for j in range(20)]), 1))
    ['PC1 (100.0%) rises with the values from 460 nm to 500 nm.']
    """
    if pca.data is None or not lie_along_an_axis(pca.data):
        return pca.drivers(signs)
    loadings = pca.components * (1 if signs is None else np.array(signs)[:, None])
    return [
        f"{name} ({share:.1%}) {_stretches(loading, pca.data.columns) if share else 'has no variance'}."
        for name, share, loading in zip(
            pca.component_names, pca.explained_variance_ratio, loadings, strict=True
        )
    ]


def _stretches(loading: Array, names: list[str]) -> str:
    strong = np.sign(loading) * (np.abs(loading) >= STRONG * np.abs(loading).max())
    runs = np.split(np.arange(len(loading)), np.flatnonzero(np.diff(strong)) + 1)
    runs = [run for run in runs if strong[run[0]]]
    weightiest = sorted(runs, key=lambda run: -np.sum(loading[run] ** 2))[:MOST_STRETCHES]

    def named(run: np.ndarray) -> str:
        return f"at {names[run[0]]}" if len(run) == 1 else f"from {names[run[0]]} to {names[run[-1]]}"

    phrases = []
    for verb, sign in (("rises", 1), ("falls", -1)):
        if side := [named(run) for run in weightiest if strong[run[0]] == sign]:
            phrases.append(f"{verb} with the values {' and '.join(side)}")
    words = ", and ".join(phrases)
    return words if len(runs) == len(weightiest) else f"{words}, among {len(runs)} strong stretches"
