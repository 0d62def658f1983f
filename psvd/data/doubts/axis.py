"""A column that is an axis, such as wavelength or time, rather than a measurement."""

from collections.abc import Iterator

import numpy as np

from psvd.data.doubts import Doubt, vocabulary
from psvd.data.doubts.evidence import NUMBER, Evidence
from psvd.io.reading import Role
from psvd.wording import counted, quoted

LEAST_POINTS = 12
LEAST_NAMED_POINTS = 5  # if the name says that it is an axis
MANY_POINTS = 40
LEADING_COLUMNS = 3
INSPECTED_POINTS = 2000
STEP_CHANGE = 0.3  # between one step and the next; those of a sorted measurement differ far more
JITTER = 3  # a clock's steps stay within this factor of the usual one
SMOOTH = 0.5  # the most that a curve changes from point to point, as a share of its spread
SAME_AXIS = 0.02  # of its spread
YEARS = (1700, 2100)


def is_steady(values: np.ndarray, any_steps: bool = False) -> bool:
    """Tell whether the values only rise or only fall, in steps that are about equal or change slowly."""
    values = values[:INSPECTED_POINTS]
    steps = np.diff(values[np.isfinite(values)])
    if len(steps) < max(2, len(values) / 2):
        return False
    steps = steps * np.sign(np.median(steps))
    # A spectrometer's detectors overlap a little, so the odd small step back is allowed.
    if np.count_nonzero(steps <= 0) > len(steps) // 100 or -steps.min() > 0.1 * steps.sum():
        return False
    changes = np.abs(np.diff(steps)) / np.maximum(steps[1:], steps[:-1])
    if any_steps or np.mean(changes <= STEP_CHANGE) >= 0.75:
        return True
    is_usual = (steps > np.median(steps) / JITTER) & (steps < np.median(steps) * JITTER)
    return len(steps) >= MANY_POINTS and bool(is_usual.mean() >= 0.95)


def axis_doubts(evidence: Evidence) -> Iterator[Doubt]:
    """Ask whether the other columns are curves over the axis, and whether the rows are samples along it."""
    axis = _find_axis(evidence)
    if axis is None:
        return
    twins = _further_axes(evidence, axis)
    others = evidence.outside([axis, *twins])
    if not others:
        return
    name, column = evidence.file.names[axis], evidence.file.table.values[:, axis]
    is_variable, is_spectral = axis in evidence.variables, _is_spectral(evidence, axis)
    roles: dict[str, Role] = {name: "name"} if is_variable else {}
    roles |= dict.fromkeys(evidence.names(twins), "ignore")
    sign = f"{quoted(name)} runs steadily from {np.nanmin(column):.6g} to {np.nanmax(column):.6g}."
    if evidence.shaping.turns:
        if roles:
            yield Doubt(f"{sign} Is it an axis that names the variables?", evidence.remedy(roles))
        return
    question = f"Is it an axis, with a sample in each of the {counted(len(others), 'other column')}?"
    as_curves = Doubt(f"{sign} {question}", evidence.remedy(roles, transpose=True))
    as_names = Doubt(f"{sign} Should it name the rows, and not be a variable?", evidence.remedy(roles))
    # Samples of one kind are of one size, more or less.
    are_alike = len(others) > 1 and evidence.decades(others) <= 1
    if is_spectral and len(others) > 1 and (len(others) > 4 or evidence.decades(others) <= 2):
        yield as_curves
    elif are_alike and _are_smooth(evidence, others) and not _is_time(evidence, axis):
        yield from [as_curves, as_names] if is_variable else [as_curves]
    elif is_variable:
        yield from [as_names, as_curves] if are_alike and len(others) > 2 else [as_names]


def _is_spectral(evidence: Evidence, j: int) -> bool:
    return bool(vocabulary.SPECTRAL_AXIS.search(evidence.words(j)))


def _is_time(evidence: Evidence, j: int) -> bool:
    return bool(vocabulary.TIME_AXIS.search(evidence.words(j)))


def _find_axis(evidence: Evidence) -> int | None:
    """Look among the first columns, and prefer a wavelength to the pixel number before it."""
    columns = range(min(LEADING_COLUMNS, len(evidence.file.names)))
    found = [j for j in columns if _is_axis(evidence, j)]
    if not found:
        return None
    axis = min(found, key=lambda j: (not _is_spectral(evidence, j), j not in evidence.variables))
    if _is_spectral(evidence, axis) or _is_time(evidence, axis):
        return axis
    # Running totals rise steadily as well, but then so do the columns beside them.
    last = evidence.outside([axis])[-5:]
    return None if all(is_steady(evidence.file.table.values[:, j]) for j in last) else axis


def _is_axis(evidence: Evidence, j: int) -> bool:
    file, column = evidence.file, evidence.file.table.values[:, j]
    is_named = _is_spectral(evidence, j) or _is_time(evidence, j)
    if evidence.height < (LEAST_NAMED_POINTS if is_named else LEAST_POINTS):
        return False
    if j in evidence.variables:
        is_first = j == evidence.variables[0]
        may_be_uneven = is_named and is_first and evidence.height >= LEAST_POINTS
        return (is_named or is_first) and is_steady(column, any_steps=may_be_uneven)
    if file.roles[file.names[j]] != "name" or not is_steady(column):
        return False
    if column[0] in (0, 1) and _header_is_axis(evidence):
        return False  # the corner cell then names the header, and the column only numbers the samples
    # Whole nanometres already name the rows, as do row numbers, years and dates.
    are_dates = file.guesses[j].reason == "dates" or column[0] > 100_000 or YEARS[0] < column[0] < YEARS[1]
    return _is_spectral(evidence, j) or not (column[0] in (0, 1) or are_dates)


def _header_is_axis(evidence: Evidence) -> bool:
    names = evidence.names(evidence.variables[:INSPECTED_POINTS])
    if len(names) < LEAST_POINTS or not all(NUMBER.fullmatch(name) for name in names):
        return False
    points = np.array([name.replace(",", ".") for name in names], dtype=float)
    return points.min() > 1 and is_steady(points)  # numbered samples would begin at 0 or 1


def _further_axes(evidence: Evidence, axis: int) -> list[int]:
    """Find copies of the axis, as in pairs of x and y, and the same axis in another unit."""
    others, sample = evidence.outside([axis]), evidence.sample
    gaps = np.fmax.reduce(np.abs(sample[:, others] - sample[:, [axis]]), axis=0)
    twins = {
        j for j, gap in zip(others, gaps, strict=True) if gap <= SAME_AXIS * evidence.profile.spread[axis]
    }
    for j in others[:2]:
        if _is_spectral(evidence, j) and is_steady(evidence.file.table.values[:, j]):
            twins.add(j)
    return sorted(twins)


def _are_smooth(evidence: Evidence, columns: list[int]) -> bool:
    values = evidence.file.table.values[:INSPECTED_POINTS, columns[:10]]
    roughness = np.nanstd(np.diff(values, axis=0), axis=0) / np.nanstd(values, axis=0)
    return bool(np.nanmedian(roughness) < SMOOTH)
