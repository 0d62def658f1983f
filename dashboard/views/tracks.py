"""The positions on the solver's sliders, which follow the data, and what theory expects at each."""

from functools import lru_cache

import numpy as np

from dashboard.components.sliders import log_stops
from dashboard.compute.study import Study
from dashboard.visitor import link
from psvd.checks import Array
from psvd.settings import Settings
from psvd.tuning import theory

RESULT_CELLS = 5e7  # U and V together; it holds r below the full rank only for very large data
MOST_ETA_STOPS = 96
USUAL_DECADES = (-4, 4)  # of η, until there is data
ITMAX_STOPS = [
    *range(1, 30),
    *range(30, 60, 2),
    *range(60, 200, 5),
    *range(200, 500, 20),
    *range(500, 1000, 50),
    *range(1000, link.MAX_ITMAX + 1, 100),
]


def largest_r(shape: tuple[int, int]) -> int:
    return int(np.clip(RESULT_CELLS // sum(shape), min(3, *shape), min(shape)))


def eta_decades(study: Study | None, settings: Settings) -> tuple[int, int]:
    if study is None:
        return USUAL_DECADES
    return theory.eta_decades(_spectrum_or_bounds(study), settings.r, settings.q)


def _spectrum_or_bounds(study: Study) -> Array:
    """Without the reference, ‖X‖ bounds the largest value, and the values' RMS stands for the rest."""
    if study.reference:
        return study.reference.s
    norm = float(np.linalg.norm(study.matrix.column_norms)) * study.matrix.unit
    return np.array([norm, norm / np.sqrt(min(study.matrix.shape))])


def eta_stops(study: Study | None, settings: Settings) -> list[float]:
    return list(_eta_stops_between(*eta_decades(study, settings)))


@lru_cache
def _eta_stops_between(low: int, high: int) -> tuple[float, ...]:
    """The paper's η = 1 is always a stop, if it is not below the track: beyond the range, it ends it."""
    per_decade = MOST_ETA_STOPS // (high - low)
    count = per_decade * (high - low) if per_decade else MOST_ETA_STOPS
    stops = {float(f"{eta:.2g}") for eta in np.logspace(low, high, count + 1)}
    return tuple(sorted(stops | ({1.0} if low <= 0 else set())))


def stops(study: Study, settings: Settings, slider: str) -> list[float]:
    if slider == "eta":
        return eta_stops(study, settings)
    if slider == "r":
        return list(log_stops(largest_r(study.matrix.shape)))
    return list(ITMAX_STOPS if slider == "itmax" else range(1, link.MAX_Q + 1))


def outlook(study: Study | None, settings: Settings, slider: str) -> str:
    """Return the first letter of the prediction at each stop, or nothing if there is no spectrum to go by."""
    if study is None or study.reference is None or settings.method != "power":
        return ""
    expected = theory.outlook(study.reference.s, settings, slider, stops(study, settings, slider))
    return "".join(word[0] for word in expected)
