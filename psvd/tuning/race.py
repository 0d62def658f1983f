"""Time psvd's methods against their peers on one matrix.

The race has a process of its own: LAPACK cannot be interrupted, but a process can be ended.
"""

import io
import json
import os
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import IO, Any

import numpy as np
from scipy import sparse

from psvd.checks import Array
from psvd.matrix import Matrix, prepare
from psvd.settings import Settings
from psvd.solvers.classical import deflate
from psvd.solvers.driver import Run

DENSE_CELLS = 6e7  # the most that is made into a dense float64 matrix for the peers


@dataclass(frozen=True)
class Finish:
    method: str
    seconds: float | None = None
    s: list[float] | None = None
    remark: str = ""


class Course:
    """Each method is handed the prepared matrix in the form it works best on, and returns U, s and Vt."""

    def __init__(self, X: Any, preparation: dict[str, bool], settings: Settings) -> None:
        self.X, self.preparation, self.settings = X, preparation, settings
        self.matrix = self.fresh()
        fits = X.shape[0] * X.shape[1] <= DENSE_CELLS
        self.dense = self.matrix.rows(slice(None)) if fits else None
        if sparse.issparse(X) and self.matrix.mean is None:
            scale = np.ones(X.shape[1]) if self.matrix.scale is None else self.matrix.scale
            self.explicit = X @ sparse.diags_array(1 / (scale * self.matrix.unit))
        else:
            self.explicit = self.dense

    def fresh(self) -> Matrix:
        """Prepare anew, so that no method inherits another's XᵀX."""
        return prepare(self.X, **self.preparation)

    def psvd(self, method: str) -> tuple[Array, str]:
        settings = replace(
            self.settings, method=method, itmax=self.settings.itmax if method == "power" else 200
        )
        result = Run(self.fresh(), **asdict(settings)).finish()
        return (
            result.s / self.matrix.unit,
            "" if result.converged else f"not converged in {result.n_iter} steps",
        )

    def classical(self) -> tuple[Array, str]:
        tall = self.fresh().tall
        if tall.gram_fits:
            tall.gram()
        settings = replace(self.settings, tol=self.settings.tol**0.5)  # its δ is not squared
        _, vectors, _, met = zip(*deflate(tall.gram_times, tall.shape[1], settings), strict=True)
        s = np.linalg.norm(tall.times(np.hstack(vectors)), axis=0)
        return s, "" if all(met) else f"{met.count(False)} of {len(met)} vectors out of steps"

    def svds(self, solver: str) -> tuple[Array, str]:
        from scipy.sparse.linalg import LinearOperator, svds

        if solver == "arpack" and self.settings.r == min(self.X.shape):
            raise ValueError("needs r below the full rank")
        A = self.explicit
        if A is None:
            times, transposed = self.matrix.times, self.matrix.transposed_times
            A = LinearOperator(
                self.X.shape,
                lambda v: times(v.reshape(-1, 1)),
                lambda u: transposed(u.reshape(-1, 1)),
                times,
                float,
            )
        return svds(A, self.settings.r, solver=solver, rng=0)[1], ""

    def randomized(self) -> tuple[Array, str]:
        from sklearn.utils.extmath import randomized_svd

        if self.explicit is None:
            raise ValueError("needs the matrix written out, which is too large")
        return randomized_svd(self.explicit, self.settings.r, random_state=0)[1], ""

    def lapack(self) -> tuple[Array, str]:
        if self.dense is None:
            raise ValueError("needs a dense matrix, which is too large")
        return np.linalg.svd(self.dense, full_matrices=False)[1][: self.settings.r], ""


METHODS: dict[str, Callable[[Course], tuple[Array, str]]] = {
    "psvd: the paper's method": lambda course: course.psvd("power"),
    "psvd: Krylov": lambda course: course.psvd("krylov"),
    "Classical power, deflated": Course.classical,
    "ARPACK": lambda course: course.svds("arpack"),
    "PROPACK": lambda course: course.svds("propack"),
    "Randomized SVD": Course.randomized,
    "LAPACK (reference)": Course.lapack,
}


def finishes(course: Course) -> Iterator[Finish]:
    for name, method in METHODS.items():
        time.sleep(0.1)  # NumPy's and SciPy's BLAS threads each spin for a while, and would slow the next
        try:
            times: list[float] = []
            while (
                len(times) < 5 and sum(times) < 0.2
            ):  # a short run is repeated, to leave out first-call costs
                start = time.perf_counter()
                s, remark = method(course)
                times.append(time.perf_counter() - start)
            yield Finish(name, min(times), (np.sort(s)[::-1] * course.matrix.unit).tolist(), remark)
        except (
            ValueError,
            RuntimeError,
            MemoryError,
        ) as error:  # LinAlgError and ArpackError are among these
            yield Finish(name, remark=f"did not finish: {error}")


def race(X: Any, preparation: dict[str, bool], settings: Settings) -> Generator[Finish | None, None, None]:
    """Yield each finish, and None five times a second in between. Closing the generator ends the race."""
    payload = io.BytesIO()
    if sparse.issparse(X):
        sparse.save_npz(payload, X, compressed=False)
    else:
        np.savez(payload, X=X)
    command = [sys.executable, "-m", "psvd.tuning.race", json.dumps([preparation, asdict(settings)])]
    lines: queue.Queue[bytes] = queue.Queue()
    home = Path(__file__).parents[2]  # so that the process imports this very psvd
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=home)
    talk = threading.Thread(
        target=_converse, args=(process.stdin, process.stdout, payload, lines), daemon=True
    )
    talk.start()
    try:
        while talk.is_alive() or not lines.empty():
            try:
                yield Finish(**json.loads(lines.get(timeout=0.2)))
            except queue.Empty:
                yield None
    finally:
        process.kill()
        process.wait()


def _converse(stdin: IO[bytes], stdout: IO[bytes], payload: io.BytesIO, lines: queue.Queue[bytes]) -> None:
    with suppress(OSError), stdin:
        stdin.write(payload.getbuffer())
    with stdout:
        for line in stdout:
            if line.startswith(b"{"):  # Fortran libraries print their complaints here too
                lines.put(line)


def _main() -> None:
    import sklearn.utils.extmath  # noqa: F401  (loaded before any clock starts)

    if hasattr(os, "nice"):
        os.nice(10)  # other visitors' pages come first
    preparation, settings = json.loads(sys.argv[1])
    payload = sys.stdin.buffer.read()
    stored = np.load(io.BytesIO(payload))
    X = stored["X"] if "X" in stored else sparse.load_npz(io.BytesIO(payload))
    for finish in finishes(Course(X, preparation, Settings(**settings))):
        print(json.dumps(asdict(finish)), flush=True)


if __name__ == "__main__":
    _main()
