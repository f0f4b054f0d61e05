"""Run one command under limits, and measure it.

Only a supervisor (supervisor.py) may call `execute`: it takes over SIGCHLD and ends every
child of the calling process.
"""

from __future__ import annotations

import os
import select
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from io import FileIO

from strsolve.evaluation.process_tree import ProcessTree
from strsolve.evaluation.records import MIB, Ending

OUTPUT_LIMIT = 64 * MIB
_STDERR_KEPT = 2000
_SAMPLE_SECONDS = 0.05
_HARNESS = 0  # Standard input. During a job it is readable only if the harness has closed it.

# Linux starts a process's peak memory at the size of the one that forked it, so a small shell
# forks the solver. The fork then waits for a newline, which keeps the shell out of the time.
_LAUNCHER = 'exec 3<&0; { read -r _ && exec "$@"; } <&3 3<&- & echo $!'

Dialogue = Callable[[bytearray], bytes | None]
"""Given all output so far: more input, b"" to wait, or None to close standard input."""


@dataclass(frozen=True)
class Limits:
    wall: float
    cpu: float | None
    memory: int


@dataclass(frozen=True)
class Run:
    ending: Ending
    exit_code: int
    wall: float
    cpu: float
    memory: int
    stdout: bytes
    stderr: bytes


class HarnessGone(Exception):
    """Nobody is left to take the result."""


def execute(command: Sequence[str], limits: Limits, dialogue: Dialogue | None = None) -> Run:
    """Run until the command's first process ends or a limit is passed; leave nothing running."""
    with ExitStack() as stack:
        child_ended = stack.enter_context(_child_signals())
        streams = _Streams(stack, dialogue)
        tree = ProcessTree()
        group = streams.spawn(["/bin/sh", "-c", _LAUNCHER, "sh", *command])
        try:
            os.waitpid(group, 0)
            pid = int(streams.stdout.readline())
            _set_backstop(pid, limits)
            start = time.perf_counter()
            streams.release()
            stopped = _watch(pid, tree, streams, child_ended, limits, start)
            wall = min(time.perf_counter() - start, limits.wall)
        finally:
            tree.kill(group)
        if not stopped:
            streams.drain()
    exit_code = tree.exit_codes[pid]
    ending = stopped or _limit_passed(tree, streams, limits) or ("crash" if exit_code else "exit")
    return Run(
        ending, exit_code, wall, tree.cpu, tree.peak_memory, bytes(streams.output), streams.errors
    )


def _set_backstop(pid: int, limits: Limits) -> None:
    """More CPU time than the wall limit allows: it ends a solver whose supervisor was killed."""
    seconds = int(limits.wall * (os.cpu_count() or 1)) + 2
    with suppress(OSError, ValueError, OverflowError):  # A lower limit may already be in force.
        import resource  # Not on Windows, where reports must still work.

        resource.prlimit(pid, resource.RLIMIT_CPU, (seconds, seconds))


def _watch(
    pid: int,
    tree: ProcessTree,
    streams: _Streams,
    child_ended: FileIO,
    limits: Limits,
    start: float,
) -> Ending | None:
    """Serve the pipes until `pid` ends (None) or passes a limit. Events wake it, not a timer."""
    deadline, next_sample = start + limits.wall, start + _SAMPLE_SECONDS
    while True:
        pause = max(0.0, min(deadline, next_sample) - time.perf_counter())
        watched: list[int | FileIO] = [_HARNESS, child_ended, *streams.open_outputs]
        readable, writable, _ = select.select(watched, streams.waiting_inputs(), [], pause)
        now = time.perf_counter()
        if _HARNESS in readable:
            raise HarnessGone
        if now >= deadline:
            return "timeout"
        if child_ended in readable:
            child_ended.read(4096)
            tree.reap()
            if pid in tree.exit_codes:
                return None
        streams.serve(readable, bool(writable))
        if now >= next_sample:
            tree.sample()
            next_sample = time.perf_counter() + _SAMPLE_SECONDS
        if ending := _limit_passed(tree, streams, limits):
            return ending


def _limit_passed(tree: ProcessTree, streams: _Streams, limits: Limits) -> Ending | None:
    if tree.peak_memory > limits.memory:
        return "memout"
    if limits.cpu is not None and tree.cpu > limits.cpu:
        return "cpuout"
    return "flood" if streams.received > OUTPUT_LIMIT else None


class _Streams:
    """Our ends of the solver's standard streams."""

    def __init__(self, stack: ExitStack, dialogue: Dialogue | None) -> None:
        their_stdin, self._stdin = _pipe(stack)
        self.stdout, their_stdout = _pipe(stack)
        self._stderr, their_stderr = _pipe(stack)
        self._theirs = (their_stdin, their_stdout, their_stderr)
        self._dialogue = dialogue
        self._unsent = memoryview(b"")
        self.open_outputs = [self.stdout, self._stderr]
        self.output = bytearray()
        self.errors = b""
        self.received = 0

    def spawn(self, command: list[str]) -> int:
        pid = os.posix_spawn(
            command[0],
            command,
            os.environ,
            file_actions=[(os.POSIX_SPAWN_DUP2, f.fileno(), n) for n, f in enumerate(self._theirs)],
            setpgroup=0,
            setsigdef=(signal.SIGPIPE, signal.SIGXFSZ),  # Python ignores these.
        )
        for stream in self._theirs:
            stream.close()
        return pid

    def release(self) -> None:
        self._stdin.write(b"\n")
        os.set_blocking(self._stdin.fileno(), False)
        self._converse()

    def waiting_inputs(self) -> list[FileIO]:
        return [self._stdin] if self._unsent and not self._stdin.closed else []

    def serve(self, readable: Sequence[object], writable: bool) -> None:
        if writable:
            try:
                self._unsent = self._unsent[self._stdin.write(self._unsent) or 0 :]
            except BrokenPipeError:
                self._stdin.close()
        for stream in [stream for stream in self.open_outputs if stream in readable]:
            self._receive(stream)
        self._converse()

    def drain(self) -> None:
        """Read what the ended processes left in the pipes."""
        while readable := select.select(self.open_outputs, [], [], 0)[0]:
            self._receive(readable[0])

    def _receive(self, stream: FileIO) -> None:
        chunk = stream.read(65536)
        self.received += len(chunk)
        if not chunk:
            self.open_outputs.remove(stream)
        elif stream is self.stdout:
            self.output += chunk
        else:
            self.errors = (self.errors + chunk)[-_STDERR_KEPT:]

    def _converse(self) -> None:
        if self._unsent or self._stdin.closed:
            return
        text = self._dialogue(self.output) if self._dialogue else None
        if text is None:
            self._stdin.close()
        else:
            self._unsent = memoryview(text)


def _pipe(stack: ExitStack) -> tuple[FileIO, FileIO]:
    reader, writer = os.pipe()
    return stack.enter_context(FileIO(reader, "r")), stack.enter_context(FileIO(writer, "w"))


@contextmanager
def _child_signals() -> Iterator[FileIO]:
    """A pipe that becomes readable when a child ends."""
    with ExitStack() as stack:
        reader, writer = _pipe(stack)
        os.set_blocking(writer.fileno(), False)
        signal.signal(signal.SIGCHLD, lambda *_: None)
        signal.set_wakeup_fd(writer.fileno(), warn_on_full_buffer=False)
        stack.callback(signal.set_wakeup_fd, -1)
        yield reader
