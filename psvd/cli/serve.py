"""Start the dashboard's server, and say where it is."""

import ctypes
import ipaddress
import os
import platform
import socket
import threading
import time
import webbrowser
from pathlib import Path

import psutil

from psvd.data.locations import APP_ROOT, OPEN_FILE

EVERY_INTERFACE = {"0.0.0.0": "localhost", "::": "::1"}  # and the name by which this machine reaches each


def serve(file: Path | None, host: str, port: int | None, *, browser: bool) -> None:
    if file is not None:
        if not file.is_file():
            raise ValueError(f"There is no file {file}; check its path, or run psvd without one.")
        os.environ[OPEN_FILE] = str(file.resolve())
    port = free_port(host, port)
    if platform.libc_ver()[0] == "glibc":
        # Every run has a new thread, and glibc would keep a heap of freed memory for each: M_ARENA_MAX = 2.
        ctypes.CDLL(None).mallopt(-8, 2)
    threading.Thread(target=_announce, args=(host, port, browser), daemon=True).start()

    from streamlit import net_util
    from streamlit.web.cli import main as streamlit

    # Streamlit would ask outside hosts for this machine's addresses when a foreign page connects.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    os.chdir(APP_ROOT)  # Streamlit looks here for .streamlit/config.toml: the theme, and no usage statistics
    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": "true",
        "server.fileWatcherType": "none",
        "logger.hideWelcomeMessage": "true",
    }
    flags = [f"--{name}={value}" for name, value in options.items()]
    streamlit(["run", str(APP_ROOT / "dashboard" / "app.py"), *flags], standalone_mode=False)


def free_port(host: str, wanted: int | None) -> int:
    if wanted is not None and not 1 <= wanted <= 65535:
        raise ValueError(f"--port {wanted} is out of range; choose 1 to 65535.")
    for port in range(8501, 8601) if wanted is None else [wanted]:
        try:
            socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            ).close()
            return port
        except OSError as error:
            reason = error.strerror
    raise ValueError(f"Cannot listen on {host}, port {port} ({reason}); choose another --port or --host.")


def greeting(host: str, port: int) -> list[str]:
    lines = [f"psvd is running at {_url(EVERY_INTERFACE.get(host, host), port)} (Ctrl+C stops it)"]
    if host in ("localhost", "::1") or host.startswith("127."):
        return lines
    addresses = _network_addresses() if host in EVERY_INTERFACE else [host]
    lines += [f"Hand out this address: {_url(address, port)}" for address in addresses]
    if not addresses:
        lines.append("This machine has no network address yet; connect it, then start psvd again.")
    return [*lines, "Anyone on that network can open the dashboard: there is no password."]


def _network_addresses() -> list[str]:
    """Read the addresses from the interfaces themselves, which contacts no host."""
    entries = (entry for entries in psutil.net_if_addrs().values() for entry in entries)
    found = [ipaddress.ip_address(entry.address) for entry in entries if entry.family == socket.AF_INET]
    return [str(address) for address in found if not address.is_loopback and not address.is_link_local]


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _announce(host: str, port: int, browser: bool) -> None:
    local = EVERY_INTERFACE.get(host, host)
    while True:
        try:
            socket.create_connection((local, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.1)
    print(*greeting(host, port), sep="\n", flush=True)
    if browser:
        webbrowser.open(_url(local, port))
