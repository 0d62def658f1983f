"""The web server around the Streamlit app. It is started by `psvd`."""

from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware

from dashboard.server import offline
from dashboard.server.gate import Gate
from dashboard.visitor.hosting import HOSTING, shelf_for


def run(
    host: str,
    port: int,
    *,
    addresses: list[str],
    is_class: bool,
    code: str | None,
    memory: float | None,
    on_start: Callable[[], None],
) -> None:
    """Serve until interrupted. `on_start` is called when visitors can connect."""
    HOSTING.addresses = addresses
    HOSTING.code = code
    HOSTING.cookie = f"psvd_{port}"  # a browser sends a host's cookies to all its ports
    HOSTING.shelf = shelf_for(memory, is_class=is_class)
    offline.refuse_outgoing_connections(host)

    @asynccontextmanager
    async def lifespan(_: st.App) -> AsyncIterator[None]:
        on_start()
        yield

    app = st.App(Path(__file__).parents[1] / "app.py", middleware=[Middleware(Gate)], lifespan=lifespan)
    app.run(
        config={
            "server.address": host,
            "server.port": port,
            "server.headless": True,
            "server.fileWatcherType": "none",
            "logger.hideWelcomeMessage": True,
        }
    )
