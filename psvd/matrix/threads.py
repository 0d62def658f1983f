"""Share the rows of a product among threads, where BLAS does that badly or not at all."""

import math
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import cache
from itertools import pairwise
from typing import Any, TypeVar

from psvd.checks import Array

MOST = min(os.cpu_count() or 1, 8)  # these products are bound by memory, which more threads do not widen
LEAST_ENTRIES = 2**18  # for each thread: fewer take no longer than waking it
DENSE_PER_SPARSE = 8  # this many dense entries take about as long as one entry of a sparse matrix
LIMITS = ("VECLIB_MAXIMUM_THREADS", "OMP_NUM_THREADS")  # what limits a BLAS that threadpoolctl cannot see

T = TypeVar("T")

_pool: ContextVar[ThreadPoolExecutor | None] = ContextVar("pool", default=None)
_borrowing = threading.Lock()


def count(entries: int) -> int:
    """Return how many shares to cut the work into. It ignores the load, so that rounding repeats."""
    return max(1, min(MOST, entries // LEAST_ENTRIES))


def for_pass(shape: tuple[int, ...]) -> int:
    """Return the number of shares for one pass over a dense array."""
    return count(math.prod(shape) // DENSE_PER_SPARSE)


def edges(top: int, bottom: int, count: int) -> list[int]:
    """Cut a range into equal shares."""
    return [top + (bottom - top) * share // count for share in range(count + 1)]


def each(part: Callable[[slice], T], edges: list[int]) -> list[T]:
    """Apply `part` to the range between each pair of edges: in parallel within `borrowed`, else in turn."""
    first, *others = (slice(top, bottom) for top, bottom in pairwise(edges))
    pool = _pool.get()
    if pool is None:
        return [part(share) for share in (first, *others)]
    jobs = [pool.submit(copy_context().run, part, share) for share in others]  # the context has np.errstate
    return [part(first), *(job.result() for job in jobs)]


def total(part: Callable[[slice], Array], edges: list[int]) -> Array:
    """Add up what `each` returns."""
    result, *others = each(part, edges)
    for other in others:
        result += other
    return result


@contextmanager
def borrowed(shares: int) -> Iterator[None]:
    """For work in several shares, run as many threads as BLAS may, and hold BLAS to one meanwhile.

    OpenBLAS's threads spin for 0.1 s after each call, on the very cores that ours need. A caller
    who finds the threads lent to another, or limited to one by the user, works alone.
    """
    if shares == 1 or not _borrowing.acquire(blocking=False):
        yield
        return
    try:
        with _blas_on_one_thread() as allowed, ThreadPoolExecutor(max(1, allowed - 1)) as pool:
            token = _pool.set(pool if allowed > 1 else None)
            try:
                yield
            finally:
                _pool.reset(token)
    finally:
        _borrowing.release()


@contextmanager
def _blas_on_one_thread() -> Iterator[int]:
    """Yield how many threads BLAS had."""
    lent = [(library, library.num_threads or 1) for library in _libraries()]
    for library, _ in lent:
        library.set_num_threads(1)
    try:
        yield min(number for _, number in lent) if lent else _limit_from_environment()
    finally:
        for library, number in lent:
            library.set_num_threads(number)


def _limit_from_environment() -> int:
    """threadpoolctl cannot see every BLAS: Apple's Accelerate has no setting but these variables."""
    limits = (os.environ.get(name, "") for name in LIMITS)
    return min([MOST, *(int(limit) for limit in limits if limit.isdecimal() and int(limit) > 0)])


@cache
def _libraries() -> list[Any]:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas").lib_controllers
