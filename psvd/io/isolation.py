"""Run a parser in a process of its own.

The parsers of HDF5, MATLAB files and spreadsheets are native code, which a damaged file can crash or hang.
In a server that would end every visitor's session; here it ends one worker, and raises a ReadError.
Pickle carries only what this module wrote to its own pipe: no file's content is ever unpickled.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
import warnings
from contextlib import suppress
from importlib import import_module
from queue import Empty, SimpleQueue
from typing import IO

from psvd.io import limits
from psvd.io.contents import Contents
from psvd.io.errors import ReadError, parsing
from psvd.io.options import Options

# The worker finds its modules where the caller did, not in the working directory.
START = "import sys; sys.path[:] = sys.argv[1:]; from psvd.io.isolation import serve; serve()"
REUSE_BYTES = 1 << 22  # a worker that has read more would sit on the memory

_idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()  # starting a worker costs more than most reads


def read_isolated(module: str, kind: str, data: bytes, options: Options) -> Contents:
    """Return `module.read(data, options)`, computed by a worker."""
    worker = _take_worker()
    seconds = limits.PARSER_SECONDS + limits.PARSER_SECONDS_PER_MB * len(data) / 1e6
    timer = threading.Timer(seconds, worker.kill)
    timer.start()
    outcome = None
    try:
        assert worker.stdin and worker.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            _send((module, kind, data, options), worker.stdin)
            outcome = pickle.load(worker.stdout)
    finally:
        timer.cancel()
        if outcome is not None and len(data) < REUSE_BYTES and _idle.empty():
            _idle.put(worker)
        else:
            _stop(worker)
    if isinstance(outcome, Contents):
        return outcome
    raise outcome or ReadError(
        f"This {kind} is damaged, or passes the limits on time and memory; save it again, or a part of it."
    )


def _take_worker() -> subprocess.Popen[bytes]:
    with suppress(Empty):
        worker = _idle.get_nowait()
        if worker.poll() is None:  # a worker inherited through fork counts as ended, too
            return worker
        _stop(worker)
    return subprocess.Popen(
        [sys.executable, "-c", START, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        # Parsing needs no BLAS threads, and a file must not make HDF5 load a filter from disk.
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "HDF5_PLUGIN_PRELOAD": "::"},
    )


def _stop(worker: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), worker:  # leaving the block closes the pipes and waits
        worker.kill()


@atexit.register
def _stop_idle() -> None:
    while not _idle.empty():
        _stop(_idle.get())


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe, protocol=5)
    pipe.flush()


def serve() -> None:
    """Answer requests until the caller goes away."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not mix with the replies
    warnings.simplefilter("ignore")
    with suppress(EOFError):
        while True:
            _send(_answer(*pickle.load(sys.stdin.buffer)), replies)


def _answer(module: str, kind: str, data: bytes, options: Options) -> Contents | ReadError:
    read = import_module(module).read
    cap_memory(limits.PARSER_BYTES)
    try:
        with parsing(kind):
            return read(data, options)
    except ReadError as error:
        return error
    except BaseException as error:  # a panic in Rust is no Exception
        raise SystemExit from error
    finally:
        cap_memory(limits.PARSER_BYTES)


def cap_memory(size: int) -> None:
    """Make larger allocations in the worker fail, where the system can."""
    if sys.platform == "linux":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        soft = size if hard == resource.RLIM_INFINITY else min(size, hard)
        resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))
