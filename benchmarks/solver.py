"""Algorithm 1 on MNIST, and the η × q sweep on iris."""

from functools import partial

import numpy as np

import psvd
from benchmarks.measure import best_times, peak_memory, table
from psvd import tuning
from psvd.checks import Array
from psvd.solvers import power
from psvd.solvers.orthogonal import random_start

R, STEPS = 256, 200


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


def main() -> None:
    X, iris = psvd.datasets.load("mnist").X, psvd.datasets.load("iris").X
    G, W = power.Gain(psvd.prepare(X), 1.0, 2), random_start(X.shape[1], R, 50)

    def products() -> None:
        for _ in range(STEPS):
            G @ W

    def whole() -> None:
        psvd.Run(X, R, itmax=STEPS).finish()

    call, lapack = best_times(whole, lambda: np.linalg.svd(X, full_matrices=False), rounds=3)
    loop, bare = best_times(lambda: power.advance(G, W, STEPS, 0), products, rounds=9)
    memory = peak_memory(whole) - 8 * R * sum(X.shape) / 1e6
    rows = [
        (
            "MNIST, r=256: whole call / numpy.linalg.svd",
            f"{call:.2f} s / {lapack:.2f} s",
            f"{call / lapack:.2f}",
            "≤ 0.4",
        ),
        ("its loop / the bare G·W products", f"{loop:.2f} s / {bare:.2f} s", f"{loop / bare:.2f}", "≤ 1.75"),
        ("its memory beyond input and result", "", f"{memory:.0f} MB", "≤ 150 MB"),
    ]
    for r in (2, 4):
        ours, plain = best_times(partial(tuning.sweep, iris, r), partial(plain_sweep, iris, r), rounds=20)
        rows.append(
            (
                f"iris, r={r}: plain NumPy / 33 × 6 sweep",
                f"{1e3 * plain:.0f} ms / {1e3 * ours:.2f} ms",
                f"{plain / ours:.0f}",
                "≥ 30",
            )
        )
    table((f"compiled: {psvd.compiled}", "times", "figure", "target"), rows)


if __name__ == "__main__":
    main()
