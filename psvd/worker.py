"""Run a task in a process of its own, which can be ended whatever the task is doing.

`multiprocessing` would import the user's main script again in the new process, and so run an unguarded script
twice. A worker imports only the modules that its task names.
Pickle carries only what this module wrote to its own pipes: no file's content is ever unpickled.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from queue import Empty, SimpleQueue
from typing import IO, Any

# The worker finds its modules where the caller did, not in the working directory.
START = "import sys; sys.path[:] = sys.argv[1:]; from psvd.worker import serve; serve()"
HEARTBEAT_SECONDS = 0.2
# On Linux a worker forks for each task, so it can be used again with nothing left of the task before.
# Windows cannot fork, and the system libraries of macOS do not allow it.
REUSABLE = sys.platform == "linux"
END = Ellipsis  # follows the last reply to a task


class Worker:
    """A Python process that runs one task at a time.

    Parameters
    ----------
    environment : mapping, optional
        Environment variables to set in the process.

    Examples
    --------
    >>> worker = Worker()
    >>> [reply for reply in worker.run("itertools.accumulate", [[1, 2, 3]]) if reply is not None]
    [1, 3, 6]
    >>> worker.close()
    """

    def __init__(self, environment: Mapping[str, str] | None = None) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **(environment or {})},
            start_new_session=REUSABLE,  # so that one signal ends the worker and its fork
        )
        self._is_busy = False

    @property
    def is_ready(self) -> bool:
        """Whether the worker has finished its task and can take another."""
        return REUSABLE and not self._is_busy and self._process.poll() is None

    def run(self, function: str, arguments: Sequence[Any], preload: Sequence[str] = ()) -> Iterator[Any]:
        """Yield what a generator function yields in the worker, until it is done or the process has ended.

        Parameters
        ----------
        function : str
            The function's full name, as in "package.module.function".
        arguments : sequence
            Its arguments, which must be picklable.
        preload : sequence of str
            Modules to import first. They stay loaded for later tasks.

        Yields
        ------
        object or None
            Each reply, and None five times a second in between, so that the caller can give up.
        """
        self._is_busy = True
        replies: SimpleQueue[Any] = SimpleQueue()
        request = (function, arguments, preload)
        threading.Thread(target=self._converse, args=(request, replies), daemon=True).start()
        while True:
            try:
                reply = replies.get(timeout=HEARTBEAT_SECONDS)
            except Empty:
                reply = None
            if reply is END:
                return
            yield reply

    def close(self) -> None:
        """End the process at once."""
        if REUSABLE and self._process.poll() is None:
            os.killpg(self._process.pid, signal.SIGKILL)
        with suppress(OSError), self._process:  # leaving the block closes the pipes and waits
            self._process.kill()

    def _converse(self, request: object, replies: SimpleQueue[Any]) -> None:
        """Pipes block, so a thread does the talking."""
        assert self._process.stdin and self._process.stdout
        try:
            with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):  # the process has ended
                _send(request, self._process.stdin)
                while (reply := pickle.load(self._process.stdout)) is not END:
                    replies.put(reply)
                self._is_busy = False
        finally:
            replies.put(END)


def serve() -> None:
    """Be the worker: answer requests until the caller goes away."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not mix with the replies
    with suppress(EOFError):
        while True:
            _answer(replies, *pickle.load(sys.stdin.buffer))


def _answer(replies: IO[bytes], function: str, arguments: Sequence[Any], preload: Sequence[str]) -> None:
    module, _, name = function.rpartition(".")
    for other in preload:
        import_module(other)
    task = getattr(import_module(module), name)
    if not REUSABLE:
        _perform(task, arguments, replies)
    elif (child := os.fork()) == 0:
        status = 1
        try:
            _perform(task, arguments, replies)
            status = 0
        finally:
            os._exit(status)
    elif os.waitpid(child, 0)[1] != 0:
        os._exit(1)  # a reply may be half written, so the pipe is of no more use
    _send(END, replies)


def _perform(task: Callable[..., Iterable[Any]], arguments: Sequence[Any], replies: IO[bytes]) -> None:
    for reply in task(*arguments):
        _send(reply, replies)


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe, protocol=5)
    pipe.flush()
