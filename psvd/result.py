"""What the solvers hand back."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from psvd.checks import Array

Cause = Literal["steps", "close", "eta", "q", "tol"]


class ConvergenceWarning(UserWarning):
    """The result is only an estimate. The message names the cause and the setting to change."""


class Step:
    """One step of a run. W has the right singular vectors so far (the left ones, if X is wide)."""

    def __init__(self, W: Array, deltas: Array) -> None:
        self.W = W
        self.deltas = deltas  # δ for each column

    @property
    def delta(self) -> float:
        """The figure that the stop rule compares with tol."""
        return float(self.deltas.sum())


@dataclass(frozen=True)
class Diagnosis:
    """Why a run did not converge, and what to try."""

    cause: Cause
    reason: str
    advice: str
    remedy: dict[str, Any] = field(default_factory=dict)  # the advice, as arguments of `svd`

    def __str__(self) -> str:
        return f"{self.reason} {self.advice}"


@dataclass(frozen=True, eq=False)
class SVDResult:
    """X ≈ U·diag(s)·Vt, with the evidence for it. It unpacks as `U, s, Vt`."""

    U: Any = field(repr=False)
    s: Array
    Vt: Array = field(repr=False)
    delta: Array = field(repr=False)  # what the stop rule compared with tol, at each step
    deltas: Array = field(repr=False)  # steps × r: the same for each column of W
    residuals: Array  # ‖Xᵀu − s·v‖ / s for each component (‖X·v − s·u‖ / s if X is wide)
    path: str  # which computation ran
    diagnosis: Diagnosis | None  # None if it converged

    @property
    def n_iter(self) -> int:
        return len(self.delta)

    @property
    def converged(self) -> bool:
        """Whether the stop rule was met and the values passed the check against X."""
        return self.diagnosis is None

    def __iter__(self) -> Iterator[Any]:
        return iter((self.U, self.s, self.Vt))
