"""psvd against SciPy, scikit-learn and LAPACK: `python -m benchmarks.peers [case ...]`.

Every solver starts from the same stored matrix and returns U, s and Vt. The accuracy test is psvd's own
bound on the singular values. Each peer is timed at the loosest of its settings that passes it. psvd is
timed at its default tol, and again at the loosest that passes.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse
from scipy.sparse.linalg import svds
from sklearn.utils.extmath import randomized_svd
from threadpoolctl import ThreadpoolController

import psvd
from benchmarks import matrices, pca
from benchmarks.measure import best_times, chosen, peak_memory, table
from psvd.checks import Array

Triplets = tuple[Array, Array, Array]

DEFAULT, LOOSEST = "psvd", "psvd, loosest"
HOPELESS = 3.0  # a peer that takes this many times as long as the best one is run no more
ROUNDS = 4


def krylov(X: Any, r: int, tol: float = 1e-8) -> Triplets:
    U, s, Vt = psvd.svd(X, r, method="krylov", tol=tol)
    return U, s, Vt


def floats(X: Any) -> Any:
    return X.astype(np.float64, copy=False)


def scipy_svds(X: Any, r: int, solver: str, tol: float, maxiter: int | None = None) -> Triplets:
    U, s, Vt = svds(floats(X), r, tol=tol, solver=solver, rng=0, maxiter=maxiter)
    return U[:, ::-1], s[::-1], Vt[::-1]


def randomized(X: Any, r: int, n_iter: int) -> Triplets:
    return randomized_svd(floats(X), r, n_iter=n_iter, random_state=0)


def lapack(X: Any, r: int) -> Triplets:
    U, s, Vt = np.linalg.svd(floats(X), full_matrices=False)
    return U[:, :r], s[:r], Vt[:r]


def gram_eigh(X: Any, r: int) -> Triplets:
    X = floats(X)
    S, n = X.T @ X, X.shape[1]
    # Asking SciPy for a subset pays only when S is large; below that, changing BLAS costs more.
    squares, V = scipy.linalg.eigh(S, subset_by_index=(n - r, n - 1)) if n >= 2000 else np.linalg.eigh(S)
    s, V = np.sqrt(squares[::-1][:r]), V[:, ::-1][:, :r]
    return X @ (V / s), s, V.T


def tolerances(*exponents: float) -> list[dict[str, float]]:
    return [{"tol": float(f"{10.0**-exponent:.0e}")} for exponent in exponents]


SVDS_TOLERANCES = tolerances(0.5, 1, 1.5, 2, 2.5, 3, 4, 6)  # svds squares its tol

# Each solver, and its settings from the loosest to the strictest.
SOLVERS: dict[str, tuple[Callable[..., Triplets], list[dict[str, Any]]]] = {
    DEFAULT: (krylov, [{}]),
    LOOSEST: (krylov, tolerances(2, 3, 4, 5, 6, 8)),
    "XᵀX with eigh": (gram_eigh, [{}]),
    "svds PROPACK": (partial(scipy_svds, solver="propack"), SVDS_TOLERANCES),
    "svds ARPACK": (partial(scipy_svds, solver="arpack"), SVDS_TOLERANCES),
    "randomized_svd": (randomized, [{"n_iter": count} for count in (2, 3, 4, 5, 7, 10, 15, 22, 33, 50)]),
    "numpy.linalg.svd": (lapack, [{}]),
}
DENSE_ONLY = ("numpy.linalg.svd", "XᵀX with eigh")


@dataclass(frozen=True)
class Case:
    title: str
    make: Callable[[], Any]
    r: int


CASES = {
    "dense": Case("dense 4000 × 3000, d_j = j^−½", partial(matrices.planted, 4000, 3000), 20),
    "signal": Case(
        "dense 8000 × 2000, rank 30 and noise", partial(matrices.signal_and_noise, 8000, 2000, 30), 10
    ),
    "sparse": Case("sparse 50000 × 20000, Zipf", partial(matrices.zipf, 50000, 20000, 2_000_000), 50),
    "scattered": Case(
        "sparse 100000 × 10000, uniform", partial(matrices.scattered, 100_000, 10_000, 10**6), 10
    ),
    "mnist": Case("MNIST as uint8", lambda: psvd.datasets.load("mnist").X, 50),
    "tall": Case("synthetic 18584 × 301", partial(matrices.expression, 18584), 20),
    "tall-150": Case("synthetic 18584 × 301", partial(matrices.expression, 18584), 150),
}


@dataclass(frozen=True)
class Score:
    solve: Callable[[], Triplets]
    setting: str
    seconds: float
    megabytes: float
    error: float  # the largest relative error of a singular value
    orthogonality: float
    accurate: bool


def scipy_on_one_thread() -> Any:
    """Where SciPy has a BLAS of its own, its threads and NumPy's fight, so a peer may gain from this."""
    blas = ThreadpoolController()
    paths = [library["filepath"] for library in blas.info()]
    own = [path for path in paths if {"scipy", "scipy.libs"} & set(Path(path).parent.parts)]
    return blas.select(filepath=own).limit(limits=1)


def score(solve: Callable[[], Triplets], setting: dict[str, Any], exact: Array) -> Score:
    """Time, weigh and check one call. Tracing the memory costs little."""
    answers: list[Triplets] = []
    with scipy_on_one_thread():
        start = time.perf_counter()
        megabytes = peak_memory(lambda: answers.append(solve()))
        seconds = time.perf_counter() - start
    U, s, Vt = answers[0]
    orthogonality = max(np.abs(C - np.eye(len(s))).max() for C in (U.T @ U, Vt @ Vt.T))
    accurate = bool(np.all(np.abs(s - exact) <= 1e-9 * exact + 1e-13 * exact[0]))
    words = ", ".join(f"{name}={value:g}" for name, value in setting.items())
    return Score(solve, words, seconds, megabytes, np.abs(s / exact - 1).max(), orthogonality, accurate)


def reference(X: Any, r: int) -> Array:
    """Return the values from LAPACK's eigenvalues of XᵀX, or for sparse X from ARPACK at full precision."""
    if scipy.sparse.issparse(X):
        return scipy_svds(X, r, "arpack", 0)[1]
    X = floats(X)
    return np.sqrt(np.linalg.eigvalsh(X.T @ X)[::-1][:r])  # right to 1e-12 for these spectra


def accurate_peers(scores: dict[str, Score]) -> dict[str, Score]:
    return {
        name: found for name, found in scores.items() if name not in (DEFAULT, LOOSEST) and found.accurate
    }


def fastest(scores: dict[str, Score]) -> float:
    return min((found.seconds for found in accurate_peers(scores).values()), default=np.inf)


def race(X: Any, r: int) -> dict[str, Score]:
    """Find each solver's loosest accurate setting, and then time those that have a chance, by turns."""
    exact, scores = reference(X, r), dict[str, Score]()
    for name, (solver, settings) in SOLVERS.items():
        if scipy.sparse.issparse(X) and name in DENSE_ONLY:
            continue
        for setting in settings:
            try:
                scores[name] = score(partial(solver, X, r, **setting), setting, exact)
            except np.linalg.LinAlgError:  # PROPACK gives up after 10·r vectors, unless it is allowed more
                roomy = setting | {"maxiter": 40 * r}
                scores[name] = score(partial(solver, X, r, **roomy), roomy, exact)
            if scores[name].accurate or scores[name].seconds > HOPELESS * fastest(scores):
                break
    limit = HOPELESS * fastest(scores)
    rivals = [name for name, found in accurate_peers(scores).items() if found.seconds <= limit]
    finalists = [DEFAULT, LOOSEST, *rivals]
    calls = [scores[name].solve for name in finalists]
    with scipy_on_one_thread():
        held = best_times(*calls, rounds=ROUNDS, rest=True)
    free = best_times(*calls, rounds=ROUNDS // 2, rest=True)
    for name, *seconds in zip(finalists, held, free, strict=True):
        scores[name] = replace(scores[name], seconds=min(seconds))
    return scores


def verdict(scores: dict[str, Score]) -> list[str]:
    peers = accurate_peers(scores)
    best = min(peers, key=lambda name: peers[name].seconds)
    speeds = [
        f"{peers[best].seconds / scores[name].seconds:.2f}" if scores[name].accurate else "not accurate"
        for name in (DEFAULT, LOOSEST)
    ]
    return [best, *speeds, f"{scores[DEFAULT].megabytes / peers[best].megabytes:.2f}"]


def scaling() -> Iterator[list[str]]:
    makers = {
        "synthetic m × 301, r=50": (matrices.expression, 18584),
        "sparse m × 20000, 40 entries a row, r=50": (lambda m: matrices.zipf(m, 20000, 40 * m), 20000),
    }
    for title, (make, m) in makers.items():
        small, large = make(m), make(10 * m)
        # Ten short calls in a row, since a single one could fit into a quiet moment that the long one cannot.
        ten, long = best_times(partial(repeat, 10, small), partial(repeat, 1, large), rounds=3)
        yield [title, str(m), f"{ten / 10:.3f}", f"{long:.3f}", f"{10 * long / ten:.1f}"]


def repeat(count: int, X: Any) -> None:
    for _ in range(count):
        krylov(X, 50)


def main() -> None:
    names = chosen([*CASES, "scaling", *pca.CASES], groups={"svd": [*CASES], "pca": [*pca.CASES]})
    details, verdicts = [], []
    for case in (CASES[name] for name in names if name in CASES):
        scores = race(case.make(), case.r)
        verdicts.append([case.title, str(case.r), *verdict(scores)])
        for name, found in scores.items():
            costs = [f"{found.seconds:.3f}", f"{found.megabytes:.0f}"]
            errors = [
                f"{found.error:.0e}{'' if found.accurate else ' (fails)'}",
                f"{found.orthogonality:.0e}",
            ]
            details.append([case.title, str(case.r), name, found.setting, *costs, *errors])
    if details:
        table(
            ["matrix", "r", "solver", "setting", "seconds", "peak MB", "error in s", "orthogonality"], details
        )
        table(["matrix", "r", "fastest accurate peer", "speed", "at psvd's loosest", "memory"], verdicts)
    if "scaling" in names:
        table(["matrix", "m", "seconds", "at 10·m", "ratio"], scaling())
    if rows := [row for name in names if name in pca.CASES for row in pca.rows(pca.CASES[name])]:
        table(pca.HEADER, rows)


if __name__ == "__main__":
    main()
