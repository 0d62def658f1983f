"""A column that is an axis, such as wavelength or time, rather than a measurement."""

from collections.abc import Iterator

import numpy as np

from psvd.data.doubts import Doubt, vocabulary
from psvd.data.doubts.evidence import Evidence
from psvd.io.reading import Role
from psvd.wording import counted, quoted

LEAST_POINTS = 12
LEAST_NAMED_POINTS = 5  # if the name says that it is an axis
LEADING_COLUMNS = 3
INSPECTED_POINTS = 2000
STEP_CHANGE = 0.3  # between one step and the next; those of a sorted measurement differ far more
SMOOTH = 0.5  # the most that a curve changes from point to point, as a share of its spread


def is_steady(values: np.ndarray, any_steps: bool = False) -> bool:
    """Tell whether the values only rise or only fall, in steps that change slowly."""
    steps = np.diff(values[np.isfinite(values)][:INSPECTED_POINTS])
    if len(steps) < 2 or len(steps) < min(len(values), INSPECTED_POINTS) / 2:
        return False
    steps = steps * np.sign(np.median(steps))
    if np.count_nonzero(steps <= 0) > len(steps) // 100:  # a spectrometer's detectors overlap a little
        return False
    changes = np.abs(np.diff(steps)) / np.maximum(steps[1:], steps[:-1])
    return any_steps or bool(np.mean(changes <= STEP_CHANGE) >= 0.8)


def axis_doubts(evidence: Evidence) -> Iterator[Doubt]:
    """Ask whether the other columns are curves over the axis, and whether the rows are samples along it."""
    axis = find_axis(evidence)
    if axis is None:
        return
    file, words = evidence.file, evidence.words(axis)
    name, column = file.names[axis], file.table.values[:, axis]
    others = [j for j in evidence.variables if j != axis]
    twins = _further_axes(evidence, axis, others)
    others = [j for j in others if j not in twins]
    if not others:
        return
    roles: dict[str, Role] = {} if file.roles[name] == "name" else {name: "name"}
    roles |= dict.fromkeys(evidence.names(twins), "ignore")
    sign = f"{quoted(name)} runs steadily from {np.nanmin(column):.6g} to {np.nanmax(column):.6g}."
    is_variable = file.roles[name] == "variable"
    if evidence.shaping.turns:
        if is_variable or twins:
            yield Doubt(
                f"{sign} Is it an axis that names the variables, not a sample?", evidence.remedy(roles)
            )
        return
    is_spectral, is_time = vocabulary.SPECTRAL_AXIS.search(words), vocabulary.TIME_AXIS.search(words)
    are_curves = _are_curves(evidence, others, bool(is_spectral))
    doubts = []
    if are_curves and (is_variable or is_spectral or (not is_time and _is_smooth(evidence, others))):
        question = f"Is it an axis, with a sample in each of the {counted(len(others), 'other column')}?"
        doubts.append(Doubt(f"{sign} {question}", evidence.remedy(roles, transpose=True)))
    if is_variable and not (doubts and is_spectral):
        doubts.append(
            Doubt(f"{sign} Should it name the rows, and not be a variable?", evidence.remedy(roles))
        )
    yield from reversed(doubts) if is_time and len(others) < LEAST_POINTS else doubts


def find_axis(evidence: Evidence) -> int | None:
    """Look among the first columns. One that is already the row names counts too, unless it counts rows."""
    table, found = evidence.file.table, []
    for j in range(min(LEADING_COLUMNS, len(table.names))):
        words, column = evidence.words(j), table.values[:INSPECTED_POINTS, j]
        is_spectral = bool(vocabulary.SPECTRAL_AXIS.search(words))
        is_named = is_spectral or bool(vocabulary.TIME_AXIS.search(words))
        if evidence.height < (LEAST_NAMED_POINTS if is_named else LEAST_POINTS):
            continue
        if j in evidence.variables:
            may_be_uneven = is_named and j == evidence.variables[0] and evidence.height >= LEAST_POINTS
            if (is_named or j == evidence.variables[0]) and is_steady(column, any_steps=may_be_uneven):
                found.append((not is_spectral, False, j))
        elif evidence.file.roles[evidence.file.names[j]] == "name" and is_steady(column):
            is_calendar = evidence.file.guesses[j].reason == "dates" or column[0] > 1700
            if is_spectral or not (column[0] in (0, 1) or is_calendar):
                found.append((not is_spectral, True, j))
    if not found:
        return None
    axis = min(found)[-1]
    # Cumulative sums and smooth curves rise steadily as well; an axis is unlike the columns beside it.
    steady = [is_steady(table.values[:INSPECTED_POINTS, j]) for j in evidence.variables[-5:] if j != axis]
    return None if all(steady) and not vocabulary.SPECTRAL_AXIS.search(evidence.words(axis)) else axis


def _further_axes(evidence: Evidence, axis: int, others: list[int]) -> list[int]:
    """Find copies of the axis, as in pairs of x and y, and the same axis in another unit."""
    sample = evidence.sample
    distance = np.nanmax(np.abs(sample[:, others] - sample[:, [axis]]), axis=0)
    twins = [
        j for j, gap in zip(others, distance, strict=True) if gap <= 0.02 * evidence.profile.spread[axis]
    ]
    for j in others[:2]:
        is_named = vocabulary.SPECTRAL_AXIS.search(evidence.words(j)) and j not in twins
        if is_named and is_steady(evidence.file.table.values[:INSPECTED_POINTS, j]):
            twins.append(j)
    return twins


def _are_curves(evidence: Evidence, columns: list[int], is_spectral: bool) -> bool:
    """Samples of one kind are of one size, more or less."""
    if len(columns) < 2:
        return False
    if is_spectral:
        return evidence.decades(columns) <= 2 or len(columns) > 4
    return evidence.decades(columns) <= 1 and (len(columns) > 3 or _is_smooth(evidence, columns))


def _is_smooth(evidence: Evidence, columns: list[int]) -> bool:
    values = evidence.file.table.values[:INSPECTED_POINTS, columns[:10]]
    roughness = np.nanstd(np.diff(values, axis=0), axis=0) / np.nanstd(values, axis=0)
    return bool(np.nanmedian(roughness) < SMOOTH)
