"""The words of the verdict: how far a result can be trusted, as a whole or for what a page draws of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dashboard.compute.study import Solution
from dashboard.views.text import literal
from psvd import SVDResult
from psvd.result import ACCURACY, MAX_ANGLE
from psvd.wording import counted

Level = Literal["converged", "close enough", "wrong"]

MOST_NAMED = 6
COPY_EXCESS = 0.01  # a copy is as good as the best of its rank if its squared error is within this share
PATHS = {
    "gram": "one eigensolve of XᵀX, as the Krylov space is the whole space",
    "gram-refined": "one eigensolve of XᵀX, refined from X",
}


@dataclass(frozen=True)
class Judgement:
    level: Level
    words: str  # in Markdown
    all_is_well: bool = False  # for what is drawn, so that one quiet line will do


def of_run(result: SVDResult) -> Judgement:
    diagnosis = result.diagnosis
    if diagnosis is None:
        return Judgement("converged", _success(result), all_is_well=True)
    # A run that stopped by itself at its random start can have nearly right values, and any vectors.
    ran_out = diagnosis.cause in ("steps", "close")
    if result.values_are_right and (ran_out or not result.mixed):
        accuracy = f"**Out of steps, with every value right to {_percent(result.value_errors.max())}.**"
        return Judgement("close enough", f"{accuracy} {_mixing(result, result.mixed)}")
    reason = (
        literal(diagnosis.reason) if diagnosis.cause == "scale" else diagnosis.reason
    )  # it names a column
    return Judgement("wrong", f"**Not converged.** {reason}")


def of_components(result: SVDResult, drawn: Sequence[int]) -> Judgement:
    """Judge a picture of these components, counted from 0. The others do not matter to it."""
    whole, drawn = of_run(result), sorted(set(drawn))
    if result.converged or (result.diagnosis and result.diagnosis.cause == "scale"):
        return whole
    value_error, angle = result.value_errors[drawn].max(), result.vector_errors[drawn].max()
    if value_error <= ACCURACY and angle <= MAX_ANGLE:
        subject = f"{_named(drawn)}, drawn here, {'is' if len(drawn) == 1 else 'are'}"
        words = f"{subject} right to {_percent(value_error)} in size and {_degrees(angle)} in direction."
        return Judgement("close enough", f"{words} {_unfinished(result)}", all_is_well=True)
    if value_error <= ACCURACY and result.diagnosis and result.diagnosis.cause in ("steps", "close"):
        accuracy = f"**Out of steps, with the values drawn here right to {_percent(value_error)}.**"
        return Judgement(
            "close enough", f"{accuracy} {_mixing(result, [j for j in drawn if j in result.mixed])}"
        )
    return whole


def of_copy(solution: Solution, rank: int) -> Judgement:
    """Judge the copy of that rank. Components that mix with each other inside it do it no harm.

    Its squared error is ‖X‖² less the squares of its values, so only their shortfall adds to it.
    """
    result = solution.pca.svd
    if result.converged or (result.diagnosis and result.diagnosis.cause == "scale"):
        return of_run(result)
    shares, errors = solution.pca.explained_variance_ratio[:rank], result.value_errors[:rank]
    shortfall = float(np.sum(shares * ((1 + errors) ** 2 - 1)))
    if reference := solution.study.reference:  # it also shows where one value gains what its neighbour loses
        shortfall = min(shortfall, max(reference.explained[rank - 1] / 100 - shares.sum(), 0))
    least_error = 1 - shares.sum() - shortfall
    if least_error > 0 and shortfall <= COPY_EXCESS * least_error:
        excess = _percent(shortfall / least_error)
        words = f"This copy's squared error is within {excess} of the least that rank {rank} allows."
        return Judgement("close enough", f"{words} {_unfinished(result)}", all_is_well=True)
    return of_components(result, range(rank))


def _success(result: SVDResult) -> str:
    steps = f"**Converged in {counted(result.n_iter, 'step')}.**"
    if not result.s.any():
        return f"{steps} The matrix is all zeros as prepared, so there is nothing to find."
    if result.path == "power":
        return f"{steps} The values and the vectors pass the check against X."
    how = PATHS.get(result.path, "the Krylov method")
    return f"{steps} By {how}; the largest residual is {result.residuals.max():.0e}."


def _unfinished(result: SVDResult) -> str:
    return f"The run as a whole has not converged after {counted(result.n_iter, 'step')}."


def _mixing(result: SVDResult, mixed: Sequence[int]) -> str:
    if not mixed:
        return f"Every direction is within {_degrees(result.vector_errors.max())}."
    angle = _degrees(result.vector_errors[list(mixed)].max())
    if len(mixed) == 1:
        return f"{_named(mixed)} still mixes with a neighbour, by {angle}."
    return f"{_named(mixed)} still mix with their neighbours, by up to {angle}."


def _named(components: Sequence[int]) -> str:
    numbers = [str(j + 1) for j in components]
    if len(numbers) == 1:
        return f"Component {numbers[0]}"
    if len(numbers) > 2 and components[-1] - components[0] == len(numbers) - 1:
        return f"Components {numbers[0]} to {numbers[-1]}"
    if len(numbers) > MOST_NAMED:
        numbers = [*numbers[: MOST_NAMED - 1], f"{len(numbers) - MOST_NAMED + 1} more"]
    return f"Components {', '.join(numbers[:-1])} and {numbers[-1]}"


def _rounded_up(bound: float, least: float) -> str:
    """Write a bound with one significant digit, which must not make it smaller."""
    bound = max(bound, least)
    unit = 10.0 ** math.floor(math.log10(bound))
    return np.format_float_positional(math.ceil(bound / unit - 1e-9) * unit, 1, fractional=False, trim="-")


def _percent(share: float) -> str:
    return f"{_rounded_up(100 * share, least=1e-6)}%"


def _degrees(angle: float) -> str:
    return f"{math.ceil(angle) if angle > 1 else _rounded_up(angle, least=0.01)}°"
