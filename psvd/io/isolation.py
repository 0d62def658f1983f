"""Run a parser in a process of its own.

Most parsers of binary formats are native code, which a damaged file can crash or hang. In a server that would
end every visitor's session; here it ends one worker, and raises a ReadError. Each file is parsed in a fresh
process, so one file never affects the next.
"""

import atexit
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from queue import Empty, SimpleQueue

import psutil

from psvd.io import limits
from psvd.io.contents import Contents
from psvd.io.errors import ReadError, parsing
from psvd.io.options import Options
from psvd.worker import Worker

# Parsing needs no BLAS threads, and a file must not make HDF5 load a filter from disk.
ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "HDF5_PLUGIN_PRELOAD": "::"}

_idle: SimpleQueue[Worker] = SimpleQueue()  # importing a parser costs more than most reads


def read_isolated(module: str, kind: str, data: bytes, options: Options) -> Contents:
    """Return `module.read(data, options)`, computed by a worker. `kind` names the format in messages."""
    deadline = time.monotonic() + limits.PARSER_SECONDS + limits.PARSER_SECONDS_PER_MB * len(data) / 1e6
    arguments = (module, kind, data, options, limits.allowance())
    worker = _take_worker()
    outcome = None
    try:
        # Arrow imports pandas on first use, which each fresh process would otherwise do again.
        for reply in worker.run(f"{__name__}._parse", arguments, preload=["pandas", module]):
            if reply is not None:
                outcome = reply
            elif time.monotonic() > deadline:
                break
    finally:
        if worker.is_ready and _idle.empty():
            _idle.put(worker)
        else:
            worker.close()
    if isinstance(outcome, Contents):
        return outcome
    raise outcome or ReadError(
        f"This {kind} is damaged, or passes the limits on time and memory; save it again, or a part of it."
    )


def _take_worker() -> Worker:
    with suppress(Empty):
        worker = _idle.get_nowait()
        if worker.is_ready:  # a worker inherited through fork counts as ended, too
            return worker
        worker.close()
    return Worker(ENVIRONMENT)


@atexit.register
def _stop_idle() -> None:
    while not _idle.empty():
        _idle.get().close()


def _parse(
    module: str, kind: str, data: bytes, options: Options, allowance: int | None
) -> Iterator[Contents | ReadError]:
    warnings.simplefilter("ignore")
    try:
        with limits.allowing(allowance), parsing(kind):
            cap_memory(limits.parser_bytes())
            contents = import_module(module).read(data, options)
    except ReadError as error:
        yield error
    else:
        yield contents


def cap_memory(size: int) -> None:
    """Let this process allocate `size` bytes more than it holds, where the system can enforce that."""
    if sys.platform == "linux":
        import resource

        soft = psutil.Process().memory_info().data + size
        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        if hard != resource.RLIM_INFINITY:
            soft = min(soft, hard)
        resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))
