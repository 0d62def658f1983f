"""Do a page's computing: once, in turn with other visitors, with progress, and ready to be abandoned.

Streamlit ends a script that is out of date, because a slider moved or the tab closed, at its next
call into Streamlit. So long work is cut into slices, with such a call between them.
"""

import sys
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import streamlit as st

from dashboard.compute.sharing import Cache, Cores, PrivateStore, Share, Store, Turns

T = TypeVar("T")

# A solver takes Python's lock back after each of its many short calls. By default it could wait 5 ms
# each time behind another visitor's page, which is longer than a whole step.
sys.setswitchinterval(2e-4)

SLICE_SECONDS = 0.04
# In company, a turn is long enough to finish an ordinary page.
# If every page took short turns, every page would be late.
SHARED_TURN_SECONDS = 2.0
PUBLIC = Store()  # for built-in data, which all visitors share
_PRIVATE = Store()  # for all visitors' own data together, so that a whole class cannot exhaust the memory
CORES = Cores()
# There are two queues, so that iris never waits for MNIST.
_LIGHT = Turns(CORES.lanes)
_HEAVY = Turns(CORES.lanes, patience=4)


@st.cache_resource(scope="session", show_spinner=False, on_release=PrivateStore.clear)
def private_store() -> PrivateStore:
    """For this visitor's own data. Streamlit lets go of it when the tab closes."""
    return PrivateStore(_PRIVATE)


def stop_if_outdated() -> None:
    """Any use of the session state is a call into Streamlit."""
    st.session_state.get("data")


@contextmanager
def turn(key: Hashable, heavy: bool) -> Iterator[None]:
    stop_if_outdated()
    with (_HEAVY if heavy else _LIGHT).take(key, stop_if_outdated):
        if heavy:
            CORES.make_way()
        yield


def once(cache: Cache | Share, key: Hashable, compute: Callable[[], T], *, heavy: bool) -> T:
    if (value := cache.get(key)) is None:
        with turn(key, heavy):
            if (value := cache.get(key)) is None:  # another visitor may have got there first
                cache.put(key, value := compute())
    return value


def make_room_for_progress() -> None:
    st.session_state["progress"] = st.container(key="busy").empty()


@contextmanager
def progress(label: str) -> Iterator[Callable[[float], None]]:
    """Give a function that shows the share done, in a bar that floats over the page."""
    place, due = st.session_state["progress"], 0.0

    def show(share: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            place.progress(min(share, 1.0), label)
            due = time.monotonic() + 0.1

    try:
        yield show
    except (ValueError, MemoryError):
        place.empty()
        raise
    if due:
        place.empty()
