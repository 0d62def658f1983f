"""Open the dashboard on data that is in memory, from a notebook or a script."""

import os
import subprocess
import sys
import threading
import weakref
import webbrowser
from contextlib import suppress
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from psvd.analysis.pca import PCAResult
from psvd.checks import check_whole
from psvd.cli.handover import as_saved_analysis
from psvd.cli.serve import free_port, serve

# The server finds its modules where the caller did, not in the working directory.
START = "import sys; sys.path[:] = sys.argv[3:]; from psvd.cli.explore import _serve; _serve(*sys.argv[1:3])"


def explore(
    data: Any, *, port: int | None = None, browser: bool = True, wait: bool | None = None
) -> "Dashboard":
    """Open the dashboard on a copy of `data`. Only this machine can connect to it.

    Parameters
    ----------
    data : Dataset, DataFrame, array, sparse matrix or PCAResult
        Names and labels are kept. Of a result, it is the data that was fitted.
    port : int, optional
        By default, the first free one from 8501.
    browser : bool
        Whether to open the page in a browser.
    wait : bool, optional
        Whether to wait until Ctrl+C. By default a script waits, and a notebook or a prompt does not.

    Returns
    -------
    Dashboard
        It has the page's `url`, and `stop()`. The server also stops when this Python ends.

    Examples
    --------
    >>> import psvd
    >>> dashboard = psvd.explore(psvd.datasets.load("wine"), browser=False, wait=False)
    >>> dashboard.url.startswith("http://localhost:")
    True
    >>> dashboard.stop()
    """
    if port is not None:
        check_whole("port", port, 1, 65535)
    if isinstance(data, PCAResult) and data.data is not None:
        data = data.data
    dashboard = Dashboard(as_saved_analysis(data).to_bytes(), free_port("localhost", port))
    if browser:
        webbrowser.open(dashboard.url)
    is_interactive = hasattr(sys, "ps1") or "ipykernel" in sys.modules
    if wait or (wait is None and not is_interactive):
        print(f"psvd is running at {dashboard.url} (Ctrl+C stops it)", flush=True)
        with suppress(KeyboardInterrupt):
            dashboard.process.wait()
        dashboard.stop()
    return dashboard


class Dashboard:
    """A running dashboard, in a process of its own."""

    def __init__(self, analysis: bytes, port: int) -> None:
        self.url = f"http://localhost:{port}"
        folder = TemporaryDirectory(prefix="psvd-")  # which only this user can read
        (path := Path(folder.name) / "data.psvd").write_bytes(analysis)
        command = [
            sys.executable,
            "-c",
            START,
            str(path),
            str(port),
            *(str(Path(p).resolve()) for p in sys.path),
        ]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        # Tied to the process and not to this object, which a notebook's cell may drop at once.
        self.stop = weakref.finalize(self.process, _stop, self.process, folder)
        assert self.process.stdout
        if not self.process.stdout.readline():  # the server's greeting
            self.stop()
            raise RuntimeError("The dashboard did not start; run `psvd` in a terminal to see why.")

    def __repr__(self) -> str:
        return f"psvd {'is running' if self.stop.alive else 'has stopped'} at {self.url}"

    def _repr_html_(self) -> str:
        link = f'<a href="{escape(self.url)}" target="_blank">{escape(self.url)}</a>'
        return repr(self).replace(self.url, link)


def _stop(process: subprocess.Popen[bytes], folder: TemporaryDirectory[str]) -> None:
    with process:  # leaving the block closes the pipes and waits
        process.kill()
    folder.cleanup()


def _serve(path: str, port: str) -> None:
    def end_with_the_caller() -> None:
        """A caller that is killed cannot stop its server or remove the file, but its pipe closes."""
        os.read(sys.stdin.fileno(), 1)
        Path(path).unlink(missing_ok=True)
        os._exit(0)

    threading.Thread(target=end_with_the_caller, daemon=True).start()
    serve(Path(path), "localhost", int(port), browser=False)
