import socket

import pytest

from psvd.cli import serve


def test_a_port_in_use_is_named():
    with (
        socket.create_server(("127.0.0.1", 0)) as taken,
        pytest.raises(ValueError, match="choose another --port"),
    ):
        serve.free_port("127.0.0.1", taken.getsockname()[1])


def test_serving_a_class_gives_the_address_and_the_warning_without_a_socket(monkeypatch):
    class Address:
        def __init__(self, address):
            self.family, self.address = socket.AF_INET, address

    monkeypatch.setattr(
        serve.psutil, "net_if_addrs", lambda: {"lo": [Address("127.0.0.1")], "wifi": [Address("192.0.2.7")]}
    )
    monkeypatch.delattr(socket, "socket")
    _, address, warning = serve.greeting("0.0.0.0", 8501)
    assert address.endswith("http://192.0.2.7:8501") and "Anyone on that network" in warning
    assert len(serve.greeting("localhost", 8501)) == 1
