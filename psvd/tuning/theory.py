"""Predict a run from the spectrum alone."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from psvd.checks import check_whole, finite_array
from psvd.settings import Settings
from psvd.solvers import rates


@dataclass(frozen=True)
class Prediction:
    """What theory expects of a run. The random start moves the real count by a few steps."""

    ratio: float  # the largest γ_{j+1}/γ_j that matters; δ shrinks by its square in each step
    pair: int  # that j, counted from 1
    steps: float  # until δ ≤ tol
    stalls: bool  # W moves so slowly that δ ≤ tol comes long before the answer
    drowned: int  # how many of the last components rounding in G may destroy
    eta_matters: bool  # whether a larger η would be noticeably faster


def predict(spectrum: Any, r: int = 2, *, eta: float = 1.0, q: int = 2, tol: float = 1e-8) -> Prediction:
    """Predict a run from the singular values of X, of which the first r + 1 matter."""
    Settings(r, eta=eta, q=q, tol=tol)
    s = np.sort(np.abs(finite_array([spectrum], "spectrum")[0]))[::-1]
    check_whole("r", r, 1, len(s))
    s = s[: r + 1]
    ratios = np.append(rates.pair_ratios(s, eta, q), 0)
    j = int(ratios.argmax())
    ratio = float(ratios[j])
    steps = float(rates.expected_steps(ratio, tol))
    best = float(np.max(rates.pair_ratios(s, 1e300, q), initial=0))
    return Prediction(
        ratio=ratio,
        pair=j + 1,
        steps=steps,
        stalls=bool(ratio > 0 and (1 - ratio) ** 2 < 100 * tol and s[j + 1] < 0.999 * s[j]),
        drowned=int(np.count_nonzero(rates.rounding_noise(s[:r], eta, q) > max(math.sqrt(tol), 1e-13))),
        eta_matters=bool(ratio > 0.999 > best or steps > 1.1 * rates.expected_steps(best, tol) + 1),
    )
