"""Keep the server from contacting any host.

Streamlit asks outside hosts for this machine's addresses when a foreign page connects. Python's audit
events stop that wherever the call is made, so the promise does not rest on Streamlit's internals.
"""

import socket
import sys
from typing import Any

SENDING = {"socket.connect", "socket.sendto", "socket.sendmsg"}
LOOKING_UP = {"socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"}
WATCHED = SENDING | LOOKING_UP
INTERNET = (socket.AF_INET, socket.AF_INET6)
LOOPBACK = ("127.0.0.1", "::1")


def refuse_outgoing_connections(own_host: str) -> None:
    """From now on this process only answers. It cannot be undone."""
    own_names = {None, "", "localhost", "0.0.0.0", "::", own_host, *LOOPBACK}

    def watch(event: str, arguments: tuple[Any, ...]) -> None:
        if event not in WATCHED:
            return
        is_outgoing = _goes_out(*arguments) if event in SENDING else arguments[0] not in own_names
        if is_outgoing:
            raise PermissionError("psvd works offline, and contacts no host.")

    sys.addaudithook(watch)


def _goes_out(sender: socket.socket, address: Any) -> bool:
    if sender.family not in INTERNET or address is None:  # no address: a reply on an open connection
        return False
    # Windows makes an event loop's own pair of sockets by connecting over loopback.
    return not (sys.platform == "win32" and address[0] in LOOPBACK)
