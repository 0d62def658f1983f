"""Keep visitors' own data between page loads, within a bound for each visitor and one for the server.

A tab works on a desk. A desk belongs to the browser that made it, which a cookie identifies, so the name of
a desk can stand in a link without giving anyone else a way in. Nothing is ever written to disk.
"""

from __future__ import annotations

import secrets
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakSet

import numpy as np

from dashboard.visitor.source import Files, Loaded, Source

KEPT_HOURS = 12  # after a desk's last tab was used: long enough for a laptop to sleep through a night
UPLOAD_SECONDS = 180  # Streamlit drops a closed tab's uploads by itself after about this long
NAME_BYTES = 80  # what Python needs for the name of a row or a column


@dataclass(eq=False)
class Tab:
    """A tab that is connected."""

    drop_results: Callable[[], None] = lambda: None  # they were computed from the data, and hold on to it


@dataclass(eq=False)
class Desk:
    """What a visitor has brought, and done to it. It is changed in place, since tabs may share it."""

    browser: str
    name: str = field(default_factory=lambda: secrets.token_hex(4))
    own: dict[str, Loaded] = field(default_factory=dict)  # by the name that the sidebar's Data has for it
    history: list[Source] = field(default_factory=list)  # for undo, the oldest first
    draft: tuple[Source, str] | None = None  # what could not be read, and why
    side_files: dict[str, tuple[str, bytes]] = field(default_factory=dict)  # such as new rows for a fit
    remembered: dict[str, Any] = field(default_factory=dict)  # choices that must stay out of links
    last_link: str = ""  # the query under which the data was last seen
    tabs: WeakSet[Tab] = field(default_factory=WeakSet)
    last_used: float = field(default_factory=time.time)  # the wall clock runs on while a laptop sleeps

    def size(self, **replaced: Any) -> int:
        """The bytes that the desk holds, or would hold with `own`, `draft` or `side_files` replaced."""
        held = vars(self) | replaced
        sources = [loaded.source for loaded in held["own"].values()]
        sources += [held["draft"][0]] if held["draft"] else []
        files = [file for s in sources if isinstance(s.origin, Files) for file in s.origin.contents]
        contents = {id(content): len(content) for _, content in [*files, *held["side_files"].values()]}
        return sum(contents.values()) + sum(map(_matrix_bytes, held["own"].values()))

    def clear(self) -> None:
        for holder in (self.own, self.history, self.side_files, self.remembered):
            holder.clear()
        self.draft = None
        for tab in list(self.tabs):
            tab.drop_results()


def _matrix_bytes(loaded: Loaded) -> int:
    """Count each array once: the stages from reading to cleaning share one unless they changed it."""
    sizes = {}
    for data in (loaded.parsed, loaded.table, loaded.data):
        X = data.X
        for array in [*([X] if isinstance(X, np.ndarray) else [X.data, X.indices]), *data.labels.values()]:
            whole = array.base if isinstance(array.base, np.ndarray) else array
            sizes[id(whole)] = whole.nbytes
    names = len(loaded.data.columns) + len(loaded.data.row_names or ())
    return sum(sizes.values()) + NAME_BYTES * names


def megabytes(size: float) -> str:
    return f"{size / 1e6:,.0f} MB" if size >= 1e7 else f"{size / 1e6:.2g} MB"


class Shelf:
    """All the desks of one server, and the uploads that are on their way to one."""

    def __init__(self, server_bytes: float, visitor_bytes: float) -> None:
        self.server_bytes = server_bytes
        self.visitor_bytes = visitor_bytes
        self._desks: set[Desk] = set()
        self._arriving: list[tuple[str, int, float]] = []  # the browser, the bytes and the time
        self._refusals: dict[str, str] = {}
        self._lock = threading.RLock()

    def desks_of(self, browser: str) -> list[Desk]:
        """Return the browser's desks that hold data, the latest first."""
        with self._lock:
            self._drop_expired()
            found = [desk for desk in self._desks if desk.browser == browser and desk.own]
        return sorted(found, key=lambda desk: -desk.last_used)

    def forget(self, browser: str) -> None:
        with self._lock:
            self._drop([desk for desk in self._desks if desk.browser == browser])

    def put(self, desk: Desk, **changes: Any) -> None:
        """Replace the desk's `own`, `draft` or `side_files`, or raise a ValueError if there is no room."""
        with self._lock:
            self._make_room(desk.browser, desk.size(**changes), besides=desk)
            for name, value in changes.items():
                if isinstance(holder := getattr(desk, name), dict):
                    holder.clear()
                    holder.update(value)
                else:
                    setattr(desk, name, value)
            self._desks.add(desk)

    def admit(self, browser: str, size: int) -> bool:
        """Say whether an upload may begin. It counts against the bounds until `arrived` is called."""
        with self._lock:
            try:
                self._make_room(browser, size, is_upload=True)
            except ValueError as refusal:
                self._refusals[browser] = str(refusal)
                return False
            self._arriving.append((browser, size, time.time()))
            return True

    def arrived(self, browser: str) -> str | None:
        """Stop counting the browser's uploads. If one of them was turned away, return why."""
        with self._lock:
            self._arriving = [upload for upload in self._arriving if upload[0] != browser]
            return self._refusals.pop(browser, None)

    def _make_room(
        self, browser: str, size: int, besides: Desk | None = None, is_upload: bool = False
    ) -> None:
        """Drop desks whose tabs are closed, the oldest first, but only if that makes enough room."""
        self._drop_expired()
        others = self._desks - {besides}
        arriving = sum(size for _, size, _ in self._arriving)
        # An upload may be about to replace what its visitor has, so that is weighed once it has been read.
        mine = set() if is_upload else {desk for desk in others if desk.browser == browser}
        mine_arriving = sum(size for sender, size, _ in self._arriving if sender == browser and is_upload)
        given_up = _to_give_up(mine, self.visitor_bytes - size - mine_arriving)
        if given_up is None:
            raise ValueError(
                f"This needs {megabytes(size + mine_arriving)}, and each visitor may hold "
                f"{megabytes(self.visitor_bytes)} in all their tabs. Bring a part of the data, close other "
                "tabs that hold data, or run psvd on your own machine with a higher --memory."
            )
        more = _to_give_up(others - set(given_up), self.server_bytes - size - arriving)
        if more is None:
            raise ValueError(
                f"This needs {megabytes(size)}, and open tabs have nearly filled the server's "
                f"{megabytes(self.server_bytes)}. Bring a part of the data, or try again later."
            )
        self._drop([*given_up, *more])

    def _drop_expired(self) -> None:
        now = time.time()
        self._arriving = [upload for upload in self._arriving if now - upload[2] < UPLOAD_SECONDS]
        self._drop([d for d in self._desks if not d.tabs and now - d.last_used > 3600 * KEPT_HOURS])

    def _drop(self, desks: Iterable[Desk]) -> None:
        for desk in desks:
            desk.clear()
            self._desks.discard(desk)


def _to_give_up(desks: set[Desk], room: float) -> list[Desk] | None:
    """Return the closed desks that must go for the rest to fit in `room`, or None if they cannot."""
    excess = sum(desk.size() for desk in desks) - room
    given_up = []
    for desk in sorted((desk for desk in desks if not desk.tabs), key=lambda desk: desk.last_used):
        if excess <= 0:
            break
        excess -= desk.size()
        given_up.append(desk)
    return given_up if excess <= 0 else None
