"""Algorithm 1 of the paper: W ← GramSchmidt(G·W), with G = I + η·S^q and S = XᵀX.

Every run goes through `advance`. Read `iterate` for the step, and `stop_rule_met` for the end.

D. Dembélé (2024), "A Power Method for Computing Singular Value Decomposition", arXiv:2410.23999.
"""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from psvd.checks import Array
from psvd.kernels import compiled, core
from psvd.matrix import Matrix
from psvd.result import Step
from psvd.solvers.orthogonal import orthonormalise

SMALL = 48  # up to this n a step costs less than the Python around it, so the whole loop is compiled


def iterate(G: "Gain", W: Array) -> Iterator[Step]:
    """Yield the steps of Algorithm 1; the caller decides when to stop.

    Its compiled twin, `iterate` in psvd/kernels/dense.py, takes the same steps. `advance` runs the
    twin on small matrices such as iris, so a breakpoint here is reached only when n is above SMALL.
    """
    while True:
        previous, W = W, orthonormalise(G @ W)
        yield Step(W, column_deltas(W, previous))


def stop_rule_met(delta: float | Array, tol: float) -> Any:
    """Return δ ≤ tol, for one δ or an array of them. Only the compiled twin repeats this rule."""
    return delta <= tol


def advance(G: "Gain", W: Array, count: int, tol: float) -> tuple[Array, Array]:
    """Take `count` steps, or fewer if the stop rule is met. Return the new W and each step's column δ."""
    if G.is_small:
        rows = W.T.copy()
        history = np.empty((count, W.shape[1]))
        taken = core.iterate(G.matrix, rows, float(tol), history)
        return rows.T, history[:taken].copy()
    deltas = []
    for step in islice(iterate(G, W), count):
        deltas.append(step.deltas)
        if stop_rule_met(step.delta, tol):
            break
    return step.W, np.array(deltas)


def is_compiled_for(n: int) -> bool:
    """Whether the compiled twin runs the loop when G is n × n."""
    return compiled and n <= SMALL


def column_deltas(W: Array, previous: Array) -> Array:
    """Return ‖w_new − w_old‖² for each column; δ is their sum."""
    deltas = np.empty(W.shape[1])
    core.deltas(W.T, previous.T, deltas)
    return deltas


class Gain:
    """G = I + η·S^q, up to a factor.

    Gram–Schmidt undoes any factor, so G is held as a·I + b·(S/σ)^q with a, b ≤ 1. Everything is
    scaled by powers of two: the iterates are the same, and no power of S can overflow.
    """

    def __init__(self, X: Matrix, eta: float, q: int) -> None:
        self.X = X
        self.q = q
        etas, qs = np.array([eta], dtype=float), np.array([q], dtype=int)
        self.matrix = gain_matrices(X, etas, qs)[0] if X.gram_fits else None
        self.sigma, self.a, self.b = _weights(X, etas, qs)

    def __matmul__(self, W: Array) -> Array:
        if self.matrix is not None:
            return (W.T @ self.matrix).T  # G is symmetric, and this leaves each column contiguous
        product = W
        for _ in range(self.q):
            product = self.X.gram_times(product) / self.sigma
        return self.a * W + self.b * product

    @property
    def is_small(self) -> bool:
        return self.matrix is not None and is_compiled_for(len(self.matrix))


def gain_matrices(X: Matrix, etas: Array, qs: np.ndarray) -> Array:
    """Return G, scaled as in `Gain`, for each pair of η and q."""
    S = X.gram()
    sigma, a, b = _weights(X, etas, qs)
    Gs = np.empty((len(etas), *S.shape))
    for q in set(qs.tolist()):
        Gs[qs == q] = np.linalg.matrix_power(S / sigma, q)
    Gs *= b[:, None, None]
    np.einsum("kii->ki", Gs)[:] += a[:, None]  # a view of the diagonals
    return Gs


def _weights(X: Matrix, eta: Array, q: np.ndarray) -> tuple[float, Array, Array]:
    """Return σ, a and b of `Gain`. σ is the power of two just above the trace of S."""
    trace = float(X.column_norms @ X.column_norms)
    log_sigma = math.frexp(trace)[1]
    log_weight = q * (log_sigma + 2 * int(math.log2(X.unit)))  # η·S^q = η·2^log_weight·(S/σ)^q
    shrink = np.maximum(0, log_weight + np.frexp(eta)[1])  # G is divided by 2^shrink, so that b ≤ 1
    return 2.0**log_sigma, np.ldexp(1.0, -shrink), np.ldexp(eta, log_weight - shrink)
