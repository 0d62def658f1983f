"""Start the dashboard's server, and say where it is."""

import ctypes
import ipaddress
import os
import platform
import socket
import sys
import threading
import webbrowser
from importlib import import_module
from pathlib import Path
from urllib.parse import urlencode

import psutil

from psvd.data.locations import APP_ROOT, OPEN_FILE

EVERY_INTERFACE = {"0.0.0.0": "localhost", "::": "::1"}  # and the name by which this machine reaches each
M_ARENA_MAX = -8  # the number of this option in glibc's malloc.h


def serve(
    file: Path | None,
    host: str,
    port: int | None,
    *,
    browser: bool,
    code: str | None = None,
    memory: float | None = None,
) -> None:
    """`code` is what visitors must type to get in, and `memory` the bytes that their data may take in all."""
    if file is not None:
        if not file.is_file():
            raise ValueError(f"There is no file {file}; check its path, or run psvd without one.")
        os.environ[OPEN_FILE] = str(file.resolve())
    port = free_port(host, port)
    if platform.libc_ver()[0] == "glibc":
        # Every run of a page has a new thread, and glibc would keep a heap of freed memory for each.
        ctypes.CDLL(None).mallopt(M_ARENA_MAX, 2)

    def announce() -> None:
        print(*greeting(host, port, code), sep="\n", flush=True)
        if browser:  # on a thread, since some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=(_own_url(host, port, code),), daemon=True).start()

    os.chdir(APP_ROOT)  # Streamlit looks here for .streamlit/config.toml: the theme, and no usage statistics
    sys.path.insert(0, str(APP_ROOT))  # the dashboard is a folder beside the library's code, not a part of it
    import_module("dashboard.server").run(
        host,
        port,
        addresses=class_addresses(host, port),
        is_class=not _is_private(host),
        code=code,
        memory=memory,
        on_start=announce,
    )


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


def greeting(host: str, port: int, code: str | None = None) -> list[str]:
    lines = [f"psvd is running at {_own_url(host, port, code)} (Ctrl+C stops it)"]
    if _is_private(host):
        return lines
    addresses = class_addresses(host, port)
    lines += [f"Hand out this address: {address}" for address in addresses]
    if not addresses:
        lines.append("This machine has no network address yet; connect it, then start psvd again.")
    if code:
        return [*lines, f"The access code is {code}"]
    return [*lines, "Anyone on that network can open the dashboard; add --code to keep others out."]


def class_addresses(host: str, port: int) -> list[str]:
    if _is_private(host):
        return []
    return [_url(address, port) for address in (_network_addresses() if host in EVERY_INTERFACE else [host])]


def _is_private(host: str) -> bool:
    return host in ("localhost", "::1") or host.startswith("127.")


def _network_addresses() -> list[str]:
    """Read the addresses from the interfaces themselves, which contacts no host."""
    entries = (entry for entries in psutil.net_if_addrs().values() for entry in entries)
    found = [ipaddress.ip_address(entry.address) for entry in entries if entry.family == socket.AF_INET]
    return [str(address) for address in found if not address.is_loopback and not address.is_link_local]


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _own_url(host: str, port: int, code: str | None) -> str:
    return _url(EVERY_INTERFACE.get(host, host), port) + (f"/?{urlencode({'code': code})}" if code else "")
