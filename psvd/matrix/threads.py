"""Share the rows of a product among threads, for the products that BLAS does not share itself."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from psvd.checks import Array

MOST = 8  # these products are bound by memory, which more threads do not widen
LEAST_ENTRIES = 2**18  # for each thread: fewer take no longer than starting it


def count(entries: int) -> int:
    """Return how many threads to use. OMP_NUM_THREADS caps them, as it does BLAS's and joblib's."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores, int(asked) if asked.isdecimal() else MOST, MOST, entries // LEAST_ENTRIES))


def total(part: Callable[[slice], Array], edges: np.ndarray) -> Array:
    """Add up `part` over the rows between each pair of edges, in a fixed order.

    The threads last for one call, so there is no pool to be shared by callers or broken by a fork.
    """
    first, *others = (slice(top, bottom) for top, bottom in pairwise(edges.tolist()))
    if not others:
        return part(first)
    with ThreadPoolExecutor(len(others)) as pool:
        rest = pool.map(part, others)
        return sum(rest, part(first))
