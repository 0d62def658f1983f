"""Algorithm 1 on MNIST, and the η × q sweep on iris: `python -m benchmarks.solver [mnist | loop | sweep]`."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import psvd
from benchmarks.measure import best_times, chosen, peak_memory, table
from psvd import tuning
from psvd.checks import Array
from psvd.solvers import power
from psvd.solvers.orthogonal import random_start

R = 256
STEPS = 200

Row = tuple[str, str, str]  # what is compared, the times, and the figure


def plain_sweep(X: Array, r: int) -> list[int]:
    """The same runs in plain NumPy, with LAPACK's QR for Gram–Schmidt, and without judging them."""
    S, start, counts = X.T @ X, random_start(X.shape[1], r, 50), []
    for q in tuning.QS:
        Sq = np.linalg.matrix_power(S, q)
        for eta in tuning.ETAS:
            G, W, t, delta = np.eye(len(S)) + eta * Sq, start, 0, np.inf
            while delta > 1e-8 and t < STEPS:
                Q, triangle = np.linalg.qr(G @ W)
                previous, W = W, Q * np.copysign(1, triangle.diagonal())
                t, delta = t + 1, np.sum((W - previous) ** 2)
            counts.append(t)
    return counts


def whole_call() -> Iterator[Row]:
    X = psvd.datasets.load("mnist").X
    results: list[psvd.SVDResult] = []

    def whole() -> None:
        results[:] = [psvd.Run(X, R, itmax=STEPS).finish()]

    memory = peak_memory(whole) - 8 * R * sum(X.shape) / 1e6
    ours, lapack = best_times(whole, lambda: np.linalg.svd(X, full_matrices=False), rounds=2)
    result = results[0]
    state = "converged" if result.converged else "not converged"
    errors = (
        f"{100 * result.value_errors.max():.2g}% in a value, {result.vector_errors.max():.0f}° in a vector"
    )
    title = f"MNIST, r={R}, {result.n_iter} steps, {state}: whole call / numpy.linalg.svd"
    yield title, f"{ours:.2f} s / {lapack:.2f} s", f"{ours / lapack:.2f}"
    yield "its largest errors", "", errors
    yield "its memory beyond input and result", "", f"{memory:.0f} MB"


def loop() -> Iterator[Row]:
    X = psvd.datasets.load("mnist").X
    G, W = power.Gain(psvd.prepare(X), 1.0, 2), random_start(X.shape[1], R, 50)

    def products() -> None:
        for _ in range(STEPS):
            G @ W

    ours, bare = best_times(lambda: power.advance(G, W, STEPS, 0), products, rounds=5)
    yield (
        f"MNIST, r={R}: the loop / the bare G·W products",
        f"{ours:.2f} s / {bare:.2f} s",
        f"{ours / bare:.2f}",
    )


def sweep() -> Iterator[Row]:
    iris = psvd.datasets.load("iris").X
    for r in (2, 4):
        ours, plain = best_times(partial(tuning.sweep, iris, r), partial(plain_sweep, iris, r), rounds=10)
        times = f"{1e3 * plain:.0f} ms / {1e3 * ours:.2f} ms"
        yield f"iris, r={r}: plain NumPy / the η × q sweep", times, f"{plain / ours:.0f}"


CASES = {"mnist": whole_call, "loop": loop, "sweep": sweep}

if __name__ == "__main__":
    rows = [row for name in chosen([*CASES]) for row in CASES[name]()]
    table((f"compiled: {psvd.compiled}", "times", "figure"), rows)
