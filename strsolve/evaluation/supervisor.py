"""A helper process that runs one solver at a time and owns all that the solver starts.

It has its own session, so it outlives a killed harness just long enough to see its pipe close
and end the solver. Local threads and Dask workers both run their jobs through one.
"""

from __future__ import annotations

import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, TypeVar

from strsolve.evaluation.process import HarnessGone
from strsolve.evaluation.process_tree import ProcessTree, adopt_orphans
from strsolve.evaluation.records import BenchError

T = TypeVar("T")


class Supervisors:
    """As many supervisors as there are threads calling at once."""

    def __init__(self) -> None:
        self._started: list[subprocess.Popen[bytes]] = []
        self._idle: list[subprocess.Popen[bytes]] = []
        self._closed = False
        self._starting = threading.Lock()

    def call(self, function: Callable[..., T], *arguments: object) -> T:
        """Call a module-level function inside a supervisor."""
        try:
            process = self._idle.pop()
        except IndexError:
            with self._starting:
                process = self._start()
        assert process.stdin and process.stdout
        try:
            process.stdin.write(pickle.dumps((function, arguments)))
            process.stdin.flush()
            reply: T | BenchError = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            raise BenchError("a supervisor process ended unexpectedly") from None
        self._idle.append(process)
        if isinstance(reply, BenchError):
            raise reply
        return reply

    def close(self) -> None:
        """End the supervisors and their solvers. Calls under way raise BenchError."""
        with self._starting:
            self._closed = True
        for process in self._started:
            assert process.stdin and process.stdout
            process.terminate()
            # Python misses a signal that comes just before a blocking read, but not its end.
            with suppress(BrokenPipeError):
                process.stdin.close()
            process.wait()
            process.stdout.close()

    def _start(self) -> subprocess.Popen[bytes]:
        if self._closed:
            raise BenchError("the run was stopped")
        # The same copy of the package as ours, whatever the working folder holds.
        program = (
            f"import sys; sys.path[:] = {sys.path!r}; "
            "from strsolve.evaluation.supervisor import serve; serve()"
        )
        process = subprocess.Popen(
            [sys.executable, "-c", program],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self._started.append(process)
        return process


def serve() -> None:
    """The supervisor's main loop."""
    adopt_orphans()
    import resource  # Not on Windows, where reports must still work.

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    with (
        tempfile.TemporaryDirectory(prefix="strsolve-bench-") as scratch,
        suppress(EOFError, pickle.UnpicklingError, BrokenPipeError, HarnessGone),
        open(1, "wb") as replies,
        ExitStack() as cleanup,
    ):
        cleanup.callback(ProcessTree().kill)  # SIGTERM can cut a job's own clean-up short.
        tempfile.tempdir = scratch
        while True:
            function, arguments = pickle.load(sys.stdin.buffer)
            reply: Any
            try:
                reply = function(*arguments)
            except BenchError as error:
                reply = error
            replies.write(pickle.dumps(reply))
            replies.flush()
