"""Share one machine among many visitors: bounded caches, and turns at the processor."""

import os
import sys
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

    def drop(self, is_unwanted: Callable[[Any], bool]) -> None:
        """Drop the values whose keys are unwanted."""
        with self._lock:
            for key in [key for key in self._items if is_unwanted(key)]:
                del self._items[key]


class Share:
    """One visitor's part of a cache. Nobody else sees it, but all the parts count towards one limit."""

    def __init__(self, cache: Cache) -> None:
        self._cache = cache
        self._owner = object()

    def get(self, key: Hashable) -> Any:
        return self._cache.get((self._owner, key))

    def put(self, key: Hashable, value: Any) -> None:
        self._cache.put((self._owner, key), value)

    def clear(self) -> None:
        self._cache.drop(lambda key: key[0] is self._owner)


def weigh(value: Any) -> float:
    size = len(value) if isinstance(value, bytes) else getattr(value, "nbytes", 0)
    # A run keeps its matrix X alive. Large matrices are few and shared, but small ones can be many.
    matrix = min(getattr(getattr(value, "X", None), "nbytes", 0), 5e6)
    return size + matrix + 100_000  # the allowance bounds the number of small entries


class Store:
    """Separate caches, so that a few large results cannot push out the data or the runs."""

    def __init__(self) -> None:
        self.data = Cache(400e6)
        self.runs = Cache(150e6)
        self.results = Cache(250e6)


class PrivateStore:
    """One visitor's share of each cache in a store."""

    def __init__(self, store: Store) -> None:
        self.data = Share(store.data)
        self.runs = Share(store.runs)
        self.results = Share(store.results)

    def clear(self) -> None:
        for share in (self.data, self.runs, self.results):
            share.clear()


class Turns:
    """A few pieces of work at a time, first come first served, so that a long job cannot keep the lead.

    Two pieces with the same key never run together, so work on a shared object needs no other lock.

    With `patience`, the newest comes first instead, until another has waited for that many seconds. When
    there is more work than time, the oldest request is the likeliest to be outdated before it is done.
    """

    def __init__(self, lanes: int, patience: float = 0) -> None:
        self._lanes = lanes
        self._patience = patience
        self._waiting: dict[object, tuple[Hashable, float]] = {}  # ticket: key and time, in order of arrival
        self._running: set[Hashable] = set()
        self._changed = threading.Condition()

    @contextmanager
    def take(self, key: Hashable, while_waiting: Callable[[], object]) -> Iterator[None]:
        """Wait for the turn. `while_waiting` is called now and then, and may raise to give up."""
        ticket = object()
        started = False
        with self._changed:
            self._waiting[ticket] = key, time.monotonic()
        try:
            while not (started := self._start(ticket)):
                while_waiting()
            yield
        finally:
            with self._changed:
                self._waiting.pop(ticket, None)
                self._running -= {key} if started else set()
                self._changed.notify_all()

    def _start(self, ticket: object) -> bool:
        def is_next() -> bool:
            free = [
                (other, since) for other, (key, since) in self._waiting.items() if key not in self._running
            ]
            if not free or len(self._running) == self._lanes:
                return False
            (oldest, since), (newest, _) = free[0], free[-1]
            return ticket is (oldest if time.monotonic() - since >= self._patience else newest)

        with self._changed:
            if not self._changed.wait_for(is_next, timeout=0.05):
                return False
            self._running.add(self._waiting.pop(ticket)[0])
            self._changed.notify_all()
            return True


class Cores:
    """Gives BLAS every core for a lone visitor, and each lane its share when there are more."""

    COMPANY_SECONDS = 30
    MOST_LANES = 4

    def __init__(self) -> None:
        self._blas = ThreadpoolController().select(user_api="blas").lib_controllers
        self._all = max((library.num_threads for library in self._blas), default=os.cpu_count() or 1)
        self.lanes = min(self._all, self.MOST_LANES)
        self._recent: deque[str] = deque(maxlen=100)  # visitors, the latest last
        self._company_until = 0.0
        self._drags: set[int] = set()  # the threads that are answering a drag

    def note_visit(self, visitor: str) -> None:
        """Visitors who take turns are company. One who follows another for good may be a reloaded tab."""
        recent = list(self._recent)
        if recent[-1:] != [visitor]:
            self._recent.append(visitor)
            if visitor in recent:
                self._company_until = time.monotonic() + self.COMPANY_SECONDS

    @property
    def shared(self) -> bool:
        return time.monotonic() < self._company_until

    def make_way(self) -> None:
        """Call this before heavy work, on the thread that will do it."""
        self._set_threads()
        if self.shared and sys.platform == "linux":  # only there does a thread have a priority of its own
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 19)

    @contextmanager
    def beside_a_browser(self) -> Iterator[None]:
        """Leave cores free during a drag. The browser may need one, and then BLAS would wait for it."""
        self._drags.add(threading.get_ident())
        try:
            self._set_threads()
            yield
        finally:
            self._drags.discard(threading.get_ident())

    def _set_threads(self) -> None:
        for library in self._blas:
            library.set_num_threads(self._all // self.lanes if self.shared or self._drags else self._all)
