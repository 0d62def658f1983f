"""Share the rows of a narrow product among threads, which BLAS does badly or not at all."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from itertools import pairwise
from typing import Any

from psvd.checks import Array

MOST = min(os.cpu_count() or 1, 8)  # these products are bound by memory, which more threads do not widen
LEAST_ENTRIES = 2**18  # for each thread: fewer take no longer than waking it

_pool: ContextVar[ThreadPoolExecutor | None] = ContextVar("pool", default=None)
_changing = threading.Lock()


def count(entries: int) -> int:
    """Return how many shares to cut the work into. It ignores the load, so that rounding repeats."""
    return max(1, min(MOST, entries // LEAST_ENTRIES))


def edges(top: int, bottom: int, count: int) -> list[int]:
    """Cut a range into equal shares."""
    return [top + (bottom - top) * share // count for share in range(count + 1)]


def total(part: Callable[[slice], Array], edges: list[int]) -> Array:
    """Add up `part` of the range between each pair of edges: in parallel within `borrowed`, else in turn."""
    first, *others = (slice(top, bottom) for top, bottom in pairwise(edges))
    pool = _pool.get()
    rest = pool.map(part, others) if pool else map(part, others)
    result = part(first)
    for other in rest:
        result += other
    return result


@contextmanager
def borrowed(shares: int) -> Iterator[None]:
    """For work in several shares, run as many threads as BLAS may, and hold BLAS to one meanwhile.

    OpenBLAS's threads spin for 0.1 s after each call, on the very cores that ours need. A caller
    who finds BLAS at one thread, by the user's limit or another borrower's, works alone.
    """
    libraries = _libraries() if shares > 1 else []
    with _changing:
        lent = [(library, number) for library in libraries if (number := library.num_threads or 1) > 1]
        for library, _ in lent:
            library.set_num_threads(1)
    if not lent:
        yield
        return
    pool = ThreadPoolExecutor(min(number for _, number in lent) - 1)
    token = _pool.set(pool)
    try:
        yield
    finally:
        _pool.reset(token)
        with _changing:
            for library, number in lent:
                library.set_num_threads(number)
        pool.shutdown()


@cache
def _libraries() -> list[Any]:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas").lib_controllers
