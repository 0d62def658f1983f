"""The web server around the Streamlit app. It is started by `psvd`."""

import runpy
import signal
import sys
from collections.abc import Callable
from pathlib import Path

from dashboard.server import offline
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
    HOSTING.on_start = on_start
    offline.refuse_outgoing_connections(host)
    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": "true",
        "server.fileWatcherType": "none",
        "logger.hideWelcomeMessage": "true",
    }
    flags = [f"--{name}={value}" for name, value in options.items()]
    signal.signal(signal.SIGINT, lambda *_: sys.exit(0))  # Ctrl+C is the usual way to stop, and no failure
    sys.argv = ["streamlit", "run", str(Path(__file__).with_name("asgi.py")), *flags]
    runpy.run_module("streamlit", run_name="__main__")  # as `python -m streamlit`, so by no internal name
