"""What the solvers hand back."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from psvd.checks import Array
from psvd.settings import Settings
from psvd.wording import counted

Cause = Literal["steps", "close", "eta", "q", "tol", "scale"]

# What `converged` allows. Values within ACCURACY of each other count as copies of one value.
ACCURACY = 1e-3  # the relative error of a value
MAX_ANGLE = 2.0  # the error of a vector, in degrees


class ConvergenceWarning(UserWarning):
    """The result is only an estimate. The message names the cause and the setting to change.

    The same words are in the result's `diagnosis`.

    Examples
    --------
    To stop a program rather than go on with an estimate, turn the warning into an error:

    >>> import warnings, psvd
    >>> with warnings.catch_warnings(action="error", category=psvd.ConvergenceWarning):
    ...     psvd.svd(psvd.datasets.load("iris").X, 3, itmax=2)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    psvd.result.ConvergenceWarning: Out of steps at itmax=2, ...
    """


class Step:
    """One step of a run, as iterating over a `Run` yields it.

    Attributes
    ----------
    W : ndarray of shape (min(m, n), r)
        The right singular vectors so far, or the left ones if X is wide.
    deltas : ndarray of shape (r,)
        δ for each column of W.
    """

    def __init__(self, W: Array, deltas: Array) -> None:
        self.W = W
        self.deltas = deltas

    @property
    def delta(self) -> float:
        """The figure that the stop rule compares with tol."""
        return float(self.deltas.sum())

    def __repr__(self) -> str:
        return f"Step(r={len(self.deltas)}, delta={self.delta:.1e})"


@dataclass(frozen=True)
class Diagnosis:
    """Why a run did not converge, and what to try. As a string, it is the warning's message.

    Attributes
    ----------
    cause : {"steps", "close", "eta", "q", "tol", "scale"}
        The kind of failure; docs/method.md has an example of each.
    reason, advice : str
        What happened and what to do, in words.
    remedy : dict
        The advice as arguments of `svd`. Change them all at once. It is empty for the cause
        "scale", where it is the data that must change.
    columns : tuple of int
        For the cause "scale", the positions in X of the columns that are too large, from 0.
    """

    cause: Cause
    reason: str
    advice: str
    remedy: dict[str, Any] = field(default_factory=dict)
    columns: tuple[int, ...] = ()

    def __str__(self) -> str:
        return f"{self.reason} {self.advice}"


@dataclass(frozen=True, eq=False, repr=False)
class SVDResult:
    """X ≈ U·diag(s)·Vt, with the evidence for it. It unpacks as `U, s, Vt`.

    Attributes
    ----------
    U : ndarray of shape (m, r)
        The left singular vectors, as columns. A Dask array if X is a tall one.
    s : ndarray of shape (r,)
        The singular values, largest first.
    Vt : ndarray of shape (r, n)
        The right singular vectors, as rows. The largest entry of each is positive.
    delta : ndarray of shape (n_iter,)
        What the stop rule compared with tol, at each step.
    deltas : ndarray of shape (n_iter, r)
        The same for each column of W.
    residuals : ndarray of shape (r,)
        ‖Xᵀu − s·v‖ / s for each component, or ‖X·v − s·u‖ / s if X is wide.
    path : str
        Which computation ran: "power", or one of the paths in docs/krylov.md.
    diagnosis : Diagnosis or None
        Why the run did not converge; None if it did.
    value_errors : ndarray of shape (r,)
        The estimated relative error of each value: 0.001 is 0.1%.
    vector_errors : ndarray of shape (r,)
        The estimated angle, in degrees, between each component's vectors and the true ones. Where
        values are within 0.1% of each other, it is the angle to the subspace that they share.
        Both kinds of error are NaN in a result that psvd 0.1 stored.
    settings : Settings or None
        The arguments of the run; None in a result that psvd 0.1 stored.

    Examples
    --------
    >>> import psvd
    >>> result = psvd.svd(psvd.datasets.load("iris").X, 3)
    >>> U, s, Vt = result
    >>> s.round(2)
    array([95.96, 17.76,  3.46])
    >>> result.converged, bool(result.vector_errors.max() < 0.01)
    (True, True)
    """

    U: Any
    s: Array
    Vt: Array
    delta: Array
    deltas: Array
    residuals: Array
    path: str
    diagnosis: Diagnosis | None
    value_errors: Array = field(default_factory=lambda: np.empty(0))
    vector_errors: Array = field(default_factory=lambda: np.empty(0))
    settings: Settings | None = None

    def __post_init__(self) -> None:
        for name in ("value_errors", "vector_errors"):
            if not len(vars(self).get(name, ())):
                vars(self)[name] = np.full(len(self.s), np.nan)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()  # the pickles of psvd 0.1 have no estimates of the errors

    @property
    def n_iter(self) -> int:
        """The number of steps taken."""
        return len(self.delta)

    @property
    def converged(self) -> bool:
        """Whether the stop rule was met, each value is within 0.1%, and each vector within 2°."""
        return self.diagnosis is None

    @property
    def values_are_right(self) -> bool:
        """Whether each value is within 0.1%. That can be so long before the run has converged."""
        return self.converged or bool(np.all(self.value_errors <= ACCURACY))

    @property
    def mixed(self) -> list[int]:
        """The positions, from 0, of the components whose vectors are still more than 2° off."""
        return np.flatnonzero(self.vector_errors > MAX_ANGLE).tolist()

    def __iter__(self) -> Iterator[Any]:
        return iter((self.U, self.s, self.Vt))

    def __repr__(self) -> str:
        state = "converged in" if self.converged else "not converged after"
        values = np.array2string(self.s, formatter={"float": "{:.6g}".format}, threshold=6, edgeitems=3)
        lines = [
            f"SVDResult of a {self.U.shape[0]:,} × {self.Vt.shape[1]:,} matrix, r={len(self.s)}: "
            f"{state} {counted(self.n_iter, 'step')} ({self.path})",
            f"  s: {values}",
        ]
        if not np.isnan(self.value_errors).any():
            value, angle = self.value_errors.max(), self.vector_errors.max()
            lines.append(f"  largest errors: {100 * value:.2g}% in a value, {angle:.2g}° in a vector")
        if self.diagnosis:
            lines.append(f"  {self.diagnosis}")
        return "\n".join(lines)
