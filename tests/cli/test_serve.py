import os
import socket
import subprocess
import sys

import pytest

import psvd
from psvd.cli import main, serve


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
    own, _, code = serve.greeting("0.0.0.0", 8501, "tulip")
    assert "http://localhost:8501/?code=tulip" in own and code.endswith("tulip")
    assert len(serve.greeting("localhost", 8501)) == 1


@pytest.mark.parametrize("code_page", ["cp1252", "cp437", "ascii"])
@pytest.mark.parametrize("command", [[], ["svd"], ["pca"]])
def test_help_is_printed_in_any_code_page(command, code_page):
    environment = os.environ | {"PYTHONIOENCODING": code_page}
    words = [sys.executable, "-m", "psvd", *command, "--help"]
    printed = subprocess.check_output(words, env=environment).decode(code_page)
    assert "usage: psvd" in printed and "?" not in printed
    assert not command or "I + eta" in printed


def test_the_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"psvd {psvd.__version__}\n"


@pytest.mark.parametrize("words", [["--memory", "0"], ["--memory", "lots"], ["--code", " "]])
def test_bad_server_options_are_named(words, capsys):
    assert main(words) == 2
    assert words[0] in capsys.readouterr().err
