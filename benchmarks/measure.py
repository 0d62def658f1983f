"""Time a call, weigh it, and print the figures."""

import sys
import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence

REST = 0.15  # seconds, which let the idle threads of BLAS stop spinning


def best_time(call: Callable[[], object], repeats: int = 3) -> float:
    """Return the shortest of several runs in seconds, which is the one least disturbed."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def best_times(*calls: Callable[[], object], rounds: int, rest: bool = False) -> list[float]:
    """Time the calls by turns, so that a busy spell of the machine falls on all of them.

    With `rest`, each call starts on idle cores, and so does not pay for the threads of the one before.
    """
    best = [float("inf")] * len(calls)
    for _ in range(rounds):
        for place, call in enumerate(calls):
            time.sleep(REST if rest else 0)
            best[place] = min(best[place], best_time(call, 1))
    return best


def chosen(cases: Sequence[str], groups: dict[str, list[str]] | None = None) -> list[str]:
    """Return the cases that the command line names, one by one or as a group; by default, all of them."""
    known = (groups or {}) | {case: [case] for case in cases}
    if unknown := [name for name in sys.argv[1:] if name not in known]:
        sys.exit(f"There is no case {unknown[0]!r}; choose from {', '.join(known)}.")
    return [case for name in sys.argv[1:] or cases for case in known[name]]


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
