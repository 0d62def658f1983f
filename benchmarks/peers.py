"""The Krylov method against SciPy, scikit-learn and LAPACK: `python -m benchmarks.peers [case ...]`.

Every solver starts from the same stored matrix and returns U, s and Vt. A peer counts as accurate
if its singular values meet psvd's own bound; its orthogonality is shown, but not held against it.
"""

import sys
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
from benchmarks.measure import best_time, best_times, peak_memory, table
from psvd.checks import Array

Triplets = tuple[Array, Array, Array]
Solver = Callable[[Any, int], Triplets]

OURS = "psvd"
SLOW = 2.0  # seconds: a solver that takes longer runs once
SECONDS_EACH = 1.0  # spent on repeating a quicker one, with SciPy's BLAS on one thread and again on all
FINAL_ROUNDS = 8
REST = 0.15  # lets the idle threads of one BLAS stop spinning before another's are timed


def krylov(X: Any, r: int) -> Triplets:
    U, s, Vt = psvd.svd(X, r, method="krylov")
    return U, s, Vt


def floats(X: Any) -> Any:
    return X.astype(np.float64, copy=False)


def scipy_svds(X: Any, r: int, solver: str, tol: float) -> Triplets:
    U, s, Vt = svds(floats(X), r, tol=tol, solver=solver, rng=0)
    return U[:, ::-1], s[::-1], Vt[::-1]


def lapack(X: Any, r: int) -> Triplets:
    U, s, Vt = np.linalg.svd(floats(X), full_matrices=False)
    return U[:, :r], s[:r], Vt[:r]


def gram_eigh(X: Any, r: int) -> Triplets:
    X = floats(X)
    S, n = X.T @ X, X.shape[1]
    # Asking SciPy for a subset pays only when S is large; below that, changing BLAS costs more.
    squares, V = scipy.linalg.eigh(S, subset_by_index=(n - r, n - 1)) if n > 2000 else np.linalg.eigh(S)
    s, V = np.sqrt(squares[::-1][:r]), V[:, ::-1][:, :r]
    return X @ (V / s), s, V.T


# Both of svds's solvers are asked for psvd's 1e-8, not their default of full precision. ARPACK's is squared.
SOLVERS: dict[str, Solver] = {
    OURS: krylov,
    "svds ARPACK": partial(scipy_svds, solver="arpack", tol=1e-4),
    "svds PROPACK": partial(scipy_svds, solver="propack", tol=1e-8),
    "randomized_svd": lambda X, r: randomized_svd(floats(X), r, random_state=0),
    "numpy.linalg.svd": lapack,
    "XᵀX with eigh": gram_eigh,
}
DENSE_ONLY = ("numpy.linalg.svd", "XᵀX with eigh")


def planted(m: int, n: int) -> Array:
    """Return a dense matrix with d_j = j^−½."""
    rng = np.random.default_rng(0)
    U, V = (np.linalg.qr(rng.standard_normal((length, n)))[0] for length in (m, n))
    return (U / np.sqrt(np.arange(1, n + 1))) @ V.T


def zipf(m: int, n: int, entries: int) -> Any:
    """Return a sparse matrix in which column j is drawn with probability proportional to 1/j."""
    rng = np.random.default_rng(0)
    weights = rng.permutation(1 / np.arange(1, n + 1))
    cells = rng.integers(m, size=2 * entries) * n + rng.choice(n, 2 * entries, p=weights / weights.sum())
    cells = cells[np.sort(np.unique(cells, return_index=True)[1])[:entries]]
    rows, columns = (part.astype(np.int32) for part in np.divmod(cells, n))
    return scipy.sparse.csr_array((rng.random(entries), (rows, columns)), shape=(m, n))


def expression(m: int, n: int = 301) -> Array:
    """Return synthetic log counts, shaped like the paper's trachea data when m is 18584."""
    rng = np.random.default_rng(0)
    log_rate = rng.normal(1, 1, (m, 1)) + 0.3 * rng.standard_normal((m, 10)) @ rng.standard_normal((10, n))
    return np.log1p(rng.poisson(np.exp(log_rate)))


@dataclass(frozen=True)
class Case:
    title: str
    make: Callable[[], Any]
    ranks: tuple[int, ...]
    target: float  # the least speed, as a multiple of the fastest accurate peer's
    memory_target: float = np.inf  # the most memory, as a multiple of that peer's


CASES = {
    "dense": Case("dense 4000 × 3000", partial(planted, 4000, 3000), (20,), 1.5),
    "sparse": Case("sparse 50000 × 20000", partial(zipf, 50000, 20000, 2_000_000), (50,), 2.0),
    "mnist": Case("MNIST as uint8", lambda: psvd.datasets.load("mnist").X, (50, 256), 1.2, 0.5),
    "tall": Case("synthetic 18584 × 301", partial(expression, 18584), (20, 50, 100, 150), 0.85),
}


@dataclass(frozen=True)
class Score:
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


def score(solve: Callable[[], Triplets], exact: Array) -> Score:
    """The first call is weighed and checked. If it is slow it is the timed one too: tracing costs little."""
    answers: list[Triplets] = []
    with scipy_on_one_thread():
        time.sleep(REST)
        start = time.perf_counter()
        megabytes = peak_memory(lambda: answers.append(solve()))
        seconds = time.perf_counter() - start
    if seconds < SLOW:
        repeats = max(2, int(SECONDS_EACH / seconds))
        with scipy_on_one_thread():
            seconds = best_time(solve, repeats)
        seconds = min(seconds, best_time(solve, repeats))
    U, s, Vt = answers[0]
    orthogonality = max(np.abs(C - np.eye(len(s))).max() for C in (U.T @ U, Vt @ Vt.T))
    accurate = bool(np.all(np.abs(s - exact) <= 1e-9 * exact + 1e-13 * exact[0]))
    return Score(seconds, megabytes, np.abs(s / exact - 1).max(), orthogonality, accurate)


def reference(X: Any, r: int) -> Array:
    """LAPACK's values, or where X is too large for it, ARPACK's at full precision."""
    if scipy.sparse.issparse(X):
        return scipy_svds(X, r, "arpack", 0)[1]
    return np.linalg.svd(floats(X), compute_uv=False)[:r]


def race(X: Any, exact: Array) -> dict[str, Score]:
    names = [name for name in SOLVERS if not (scipy.sparse.issparse(X) and name in DENSE_ONLY)]
    scores = {}
    for name in names:
        try:
            scores[name] = score(partial(SOLVERS[name], X, len(exact)), exact)
        except np.linalg.LinAlgError as error:
            print(f"{name} failed at r={len(exact)}: {error}", file=sys.stderr)
    return scores | final(X, len(exact), scores)


def final(X: Any, r: int, scores: dict[str, Score]) -> dict[str, Score]:
    """Time psvd and its two nearest rivals again, by turns, so that a busy spell decides nothing."""
    rivals = sorted(
        (name for name in scores if name != OURS and scores[name].accurate),
        key=lambda name: scores[name].seconds,
    )
    best = {name: scores[name].seconds for name in [OURS, *rivals[:2]] if scores[name].seconds < SLOW}
    for _ in range(FINAL_ROUNDS):
        for name in best:
            with scipy_on_one_thread():
                time.sleep(REST)
                best[name] = min(best[name], best_time(partial(SOLVERS[name], X, r), 2))
    return {name: replace(scores[name], seconds=seconds) for name, seconds in best.items()}


def verdict(case: Case, scores: dict[str, Score]) -> list[str]:
    ours = scores[OURS]
    peers = {name: result for name, result in scores.items() if name != OURS and result.accurate}
    best = min(peers, key=lambda name: peers[name].seconds)
    speed, memory = peers[best].seconds / ours.seconds, ours.megabytes / peers[best].megabytes
    met = ours.accurate and speed >= case.target and memory < case.memory_target
    target = f"{case.target:g}" + (
        f", memory < {case.memory_target:g}" if case.memory_target < np.inf else ""
    )
    return [best, f"{speed:.2f}", f"{memory:.2f}", target, "met" if met else "missed"]


def repeat(count: int, X: Any, r: int) -> None:
    for _ in range(count):
        krylov(X, r)


def scaling() -> Iterator[list[str]]:
    makers = {
        "synthetic m × 301, r=50": (expression, 18584, 50),
        "sparse m × 20000, 40 entries a row, r=50": (lambda m: zipf(m, 20000, 40 * m), 20000, 50),
    }
    for title, (make, m, r) in makers.items():
        # Ten short calls in a row, since a single one could fit into a quiet moment that the long one cannot.
        ten, long = best_times(partial(repeat, 10, make(m), r), partial(repeat, 1, make(10 * m), r), rounds=7)
        short = ten / 10
        figures = [f"{short:.3f}", f"{long:.3f}", f"{long / short:.1f}"]
        yield [title, str(m), *figures, "11", "met" if long <= 11 * short else "missed"]


def main(names: list[str]) -> None:
    if unknown := set(names) - {*CASES, "scaling"}:
        sys.exit(f"There is no case {unknown.pop()!r}; choose from {', '.join(CASES)} and scaling.")
    details, verdicts = [], []
    for case in (CASES[name] for name in names if name in CASES):
        X = case.make()
        exact = reference(X, max(case.ranks))
        for r in case.ranks:
            scores = race(X, exact[:r])
            verdicts.append([case.title, str(r), *verdict(case, scores)])
            for name, result in scores.items():
                errors = [f"{result.error:.0e}", f"{result.orthogonality:.0e}"]
                costs = [f"{result.seconds:.3f}", f"{result.megabytes:.0f}"]
                details.append([case.title, str(r), name, *costs, *errors])
    if details:
        table(["matrix", "r", "solver", "seconds", "peak MB", "error in s", "orthogonality"], details)
        table(["matrix", "r", "fastest accurate peer", "speed", "memory", "target", "verdict"], verdicts)
    if "scaling" in names:
        table(["matrix", "m", "seconds", "at 10·m", "ratio", "at most", "verdict"], scaling())


if __name__ == "__main__":
    main(sys.argv[1:] or [*CASES, "scaling"])
