"""Time psvd.read against pandas.read_csv, and show how its time and memory grow with the size of a file.

Run as `python -m benchmarks.read`. Every reading is made in a fresh process, whose peak memory is its own.
"""

import argparse
import multiprocessing
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from psvd.io import read

MB = 1_000_000
RNG = np.random.default_rng(0)


class Case(NamedTuple):
    block: Callable[[], pd.DataFrame]  # rows that are repeated until the file is large enough
    dialect: dict[str, Any]  # pandas is told this; psvd has to find it out


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def measurements(rows: int = 2000, columns: int = 50) -> pd.DataFrame:
    return pd.DataFrame(RNG.normal(size=(rows, columns)).round(6)).add_prefix("x")


def survey() -> pd.DataFrame:
    frame = measurements(columns=20)
    return frame.mask(RNG.random(frame.shape) < 0.05).assign(group=RNG.choice(["a", "b", "c"], len(frame)))


def counts() -> pd.DataFrame:
    return pd.DataFrame(RNG.poisson(0.5, (100, 5000))).add_prefix("cell")


CLEAN = Case(measurements, {})
CASES = {
    "clean, 50 columns": CLEAN,
    "counts, 5,000 columns": Case(counts, {}),
    "a label and 5% missing": Case(survey, {}),
    "semicolons and decimal commas": Case(measurements, {"sep": ";", "decimal": ","}),
}


def write(path: Path, case: Case, megabytes: float) -> None:
    header, body = case.block().to_csv(index=False, **case.dialect).encode().split(b"\n", 1)
    path.write_bytes(header + b"\n" + body * max(1, round(megabytes * MB / len(body))))


def peak_megabytes() -> float:
    """Linux's figure; getrusage would count the parent's peak as well. NaN on other systems."""
    status = Path("/proc/self/status")
    if not status.exists():
        return np.nan
    return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / MB


def measure(reader: Callable[..., object], path: Path, options: dict[str, Any]) -> Cost:
    before, start = peak_megabytes(), time.perf_counter()
    reader(path, **options)
    return Cost(time.perf_counter() - start, peak_megabytes() - before)


def compare(path: Path, case: Case, repeats: int) -> tuple[Cost, Cost]:
    """Return the best cost of psvd and of pandas. They take turns, so that both meet the same load."""
    jobs = [(read, path, {}), (pd.read_csv, path, case.dialect)] * repeats
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        costs = pool.starmap(measure, jobs, chunksize=1)
    return min(costs[0::2]), min(costs[1::2])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, default=100)
    parser.add_argument("--repeats", type=int, default=11)
    arguments = parser.parse_args()
    runs = [(name, case, 1.0) for name, case in CASES.items()]
    runs += [("clean, 50 columns", CLEAN, factor) for factor in (0.25, 0.5, 2)]
    print("| file | MB | psvd, s | pandas, s | ratio | psvd, ms per MB | psvd, peak MB per MB |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for name, case, factor in runs:
            write(path, case, factor * arguments.megabytes)
            size = path.stat().st_size / MB
            ours, theirs = compare(path, case, arguments.repeats)
            print(
                f"| {name} | {size:.0f} | {ours.seconds:.2f} | {theirs.seconds:.2f} "
                f"| {ours.seconds / theirs.seconds:.2f} | {1000 * ours.seconds / size:.1f} "
                f"| {ours.megabytes / size:.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
