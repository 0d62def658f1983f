"""Share one machine among many visitors: bounded caches, and turns at the processor."""

import os
import threading
import time
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any

from cachetools import LRUCache
from threadpoolctl import ThreadpoolController


class Cache:
    """Keeps the most recently used values within a number of bytes. One that is larger is kept alone."""

    def __init__(self, limit: float) -> None:
        self._items: LRUCache[Hashable, Any] = LRUCache(limit, lambda value: min(limit, weigh(value)))
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            return self._items.get(key)

    def put(self, key: Hashable, value: Any) -> None:
        """Put a value in, or weigh again one that has grown."""
        with self._lock:
            self._items.pop(key, None)
            self._items[key] = value


def weigh(value: Any) -> float:
    size = len(value) if isinstance(value, str) else getattr(value, "nbytes", 0)
    # A run keeps its matrix X alive. Large matrices are few and shared, but small ones can be many.
    matrix = min(getattr(getattr(value, "X", None), "nbytes", 0), 5e6)
    return size + matrix + 100_000  # the allowance bounds the number of small entries


class Store:
    """Separate caches, so that a few large results cannot push out the data or the runs."""

    def __init__(self) -> None:
        self.data, self.runs, self.results = Cache(400e6), Cache(200e6), Cache(400e6)


class Turns:
    """One piece of work at a time, first come first served, so that a long job cannot keep the lead."""

    def __init__(self) -> None:
        self._queue: deque[object] = deque()
        self._changed = threading.Condition()

    @contextmanager
    def take(self, while_waiting: Callable[[], object]) -> Iterator[None]:
        """Wait for the turn. `while_waiting` is called now and then, and may raise to give up."""
        ticket = object()
        with self._changed:
            self._queue.append(ticket)
        try:
            while not self._is_first(ticket):
                while_waiting()
            yield
        finally:
            with self._changed:
                self._queue.remove(ticket)
                self._changed.notify_all()

    def _is_first(self, ticket: object) -> bool:
        with self._changed:
            return self._changed.wait_for(lambda: self._queue[0] is ticket, timeout=0.05)


class Cores:
    """Lets BLAS use every core for a lone visitor, and leaves one free for the pages when there are more."""

    COMPANY_SECONDS = 30

    def __init__(self) -> None:
        self._blas = ThreadpoolController().select(user_api="blas")
        self._all = max(
            (library["num_threads"] for library in self._blas.info()), default=os.cpu_count() or 1
        )
        self._threads, self._last_visitor, self._company_until = self._all, "", 0.0

    def note_visit(self, visitor: str) -> None:
        if self._last_visitor not in ("", visitor):
            self._company_until = time.monotonic() + self.COMPANY_SECONDS
        self._last_visitor = visitor

    def adjust(self) -> None:
        threads = max(1, self._all - 1) if time.monotonic() < self._company_until else self._all
        if threads != self._threads:
            self._threads = threads
            self._blas.limit(limits=threads)
