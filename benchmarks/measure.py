"""Time a call, weigh it, and print the figures."""

import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence


def best_time(call: Callable[[], object], repeats: int = 3) -> float:
    """Return the shortest of several runs in seconds, which is the one least disturbed."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def best_times(*calls: Callable[[], object], rounds: int) -> list[float]:
    """Time the calls by turns, so that a busy spell of the machine falls on all of them."""
    return [
        min(times)
        for times in zip(*([best_time(call, 1) for call in calls] for _ in range(rounds)), strict=True)
    ]


def peak_memory(call: Callable[[], object]) -> float:
    """Return the peak of Python's and NumPy's allocations in MB. LAPACK's own workspace is not seen."""
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
