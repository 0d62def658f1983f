"""Run a dashboard on loopback, and open it in Chromium. The browser tests use this too."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).parent.parent
PSVD = (sys.executable, "-m", "psvd", "--no-browser", "--port")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
CHROMIUM_FLAGS = [*QUIET, "--enable-unsafe-swiftshader"]  # which gives WebGL without a graphics card

SETTLED = """() => document.body.dataset.run && document.querySelector("[data-test-script-state=notRunning]")
    && [...document.querySelectorAll("[data-testid=stBidiComponentRegular]")].every((it) => it.firstChild)
    && [...document.querySelectorAll(".psvd-card, .psvd-stage, .psvd-factors")].every((c) => c.dataset.draws)
    && [...document.querySelectorAll(".psvd-sliders")].every((group) => group.line && !group.line.waiting)
    && !document.body.dataset.checking && !document.querySelector(".sketch")"""


@contextmanager
def serving(
    command: Sequence[str] = PSVD, log: IO[bytes] | None = None, cwd: Path = ROOT
) -> Iterator[tuple[str, int]]:
    """Add a free port to the command and run it. Give its address and its process id."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    process = subprocess.Popen(
        [*command, str(port)], cwd=cwd, stdout=log or subprocess.DEVNULL, stderr=subprocess.STDOUT
    )
    try:
        deadline = time.monotonic() + 60
        while not _listens(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{' '.join(command)} did not start")
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}", process.pid
    finally:
        process.kill()
        process.wait()


def _listens(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def find_chromium() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    return os.environ.get("PSVD_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        yield browser
        browser.close()


def settle(page: Page) -> None:
    """Wait until the script has ended and everything is drawn, and has stayed so for a moment."""
    while True:
        page.wait_for_function(SETTLED, timeout=120_000)
        run = page.evaluate("document.body.dataset.run")
        page.wait_for_timeout(250)
        if page.evaluate(SETTLED) and page.evaluate("document.body.dataset.run") == run:
            return
