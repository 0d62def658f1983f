"""How this server was started. `psvd` fills this in; under a plain `streamlit run` the defaults stand."""

from collections.abc import Callable
from dataclasses import dataclass, field

import psutil

from dashboard.visitor.shelf import Shelf

MEMORY_SHARE = 1 / 3  # of the machine's, for visitors' data; reading and solving need the rest
VISITOR_SHARE = 1 / 8  # of that, for one visitor in a class


def shelf_for(memory: float | None = None, *, is_class: bool = False) -> Shelf:
    memory = memory or MEMORY_SHARE * psutil.virtual_memory().total
    return Shelf(memory, memory * VISITOR_SHARE if is_class else memory)


@dataclass(slots=True)
class Hosting:
    addresses: list[str] = field(default_factory=list)  # by which a class reaches the server
    code: str | None = None  # that a visitor must know
    cookie: str = "psvd"  # the name of the cookie that tells browsers apart
    on_start: Callable[[], None] = lambda: None
    shelf: Shelf = field(default_factory=shelf_for)


HOSTING = Hosting()
