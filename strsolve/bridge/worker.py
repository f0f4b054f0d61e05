"""z3 in a process of its own, which can crash or be killed without harm to ours.

Each thread has at most one such worker. Calls of the C API wait in a queue until one of them has a
result to look at. A call that makes an object needs no reply: it returns a handle, for which the
worker puts in the pointer. So only equal pointers say that objects are equal; see `pointer_of`.
"""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]  # `signal` would import `enum`.
import marshal
import os
import select
import sys
from _thread import _local, start_new_thread
from ctypes import CDLL, Array, c_size_t, create_string_buffer
from itertools import count
from time import monotonic

from smtlib_frontend.hints import Any, Final, Iterator
from strsolve.base.budget import Budget, OutOfTime, Unsupported
from strsolve.bridge.library import PROTOTYPES, Library, pointers

# A handle is the number of a context, and then a place among what that has made.
_FIRST_HANDLE: Final = 1 << 62
_HANDLES_OF_A_CONTEXT: Final = 1 << 36
_MILLISECONDS_BETWEEN_CLOCK_READS: Final = 20
# z3 gets this long after the deadline to stop by itself, and so keeps what it has learnt.
_SECONDS_OF_GRACE: Final = 0.2
_BYTES_A_READ: Final = 1 << 16
_BYTES_FOR_A_STACK: Final = 1 << 20
_PROGRAM: Final = "import sys; sys.path=sys.argv[1:]; import strsolve.bridge.worker as w; w.serve()"

_this_thread: Final = _local()
# Our ends of the pipes of all workers.
_open: Final[set[int]] = set()


class Worker:
    """Once it has `failed`, every call that has a result raises `Unsupported`."""

    failed = "z3 did not start"

    def __init__(self) -> None:
        # A function, its arguments, and the handle for its result or 0.
        self.queue: list[tuple[str, tuple[Any, ...], int]] = []
        self.contexts = count(_FIRST_HANDLE, _HANDLES_OF_A_CONTEXT)
        self._parent = os.getpid()
        self._pipes: list[int] = []
        try:
            self._pipes += os.pipe()
            self._pipes += os.pipe()
            self.pid = _spawn(self._pipes[0], self._pipes[3])
        except OSError:
            _close(self._pipes)
            raise
        _close([self._pipes.pop(), self._pipes.pop(0)])
        _open.update(self._pipes)
        self._replies = select.poll()
        self._replies.register(self._pipes[1], select.POLLIN)
        self.failed = ""

    def is_usable(self) -> bool:
        """Another thread's worker may be busy, and a forked process has none."""
        return not self.failed and getattr(_this_thread, "worker", None) is self

    def run(self, budget: Budget) -> Any:
        """The result of the last call in the queue."""
        try:
            calls = self.queue[:]  # A finaliser may add to it at any time.
            del self.queue[: len(calls)]
            if self._replies.poll(0):  # It has ended, and SIGPIPE may not be ignored.
                raise EOFError
            _send(self._pipes[0], calls)
            while not self._replies.poll(_MILLISECONDS_BETWEEN_CLOCK_READS):
                deadline = budget.deadline
                if deadline is not None and monotonic() > deadline + _SECONDS_OF_GRACE:
                    raise OutOfTime
                if sys.platform == "linux":
                    _check_memory(self.pid)
            error, result = _receive(self._pipes[1])
        except (BrokenPipeError, EOFError):
            error = "z3 crashed"
        except BaseException:
            self.stop("z3 was stopped")
            raise
        if error:
            self.stop(error)
            raise MemoryError if "memory" in error else Unsupported(error)
        return result

    def stop(self, reason: str = "z3 was stopped") -> None:
        if not self.failed and self._parent == os.getpid():
            self.failed = reason
            try:
                if os.waitpid(self.pid, os.WNOHANG)[0] == 0:
                    os.kill(self.pid, _signal.SIGKILL)
                    os.waitpid(self.pid, 0)
            except (ChildProcessError, ProcessLookupError):
                pass  # The program reaps its children itself.
            _close(self._pipes)

    def __del__(self, is_finalizing: Any = sys.is_finalizing) -> None:
        if not is_finalizing():
            self.stop()


class RemoteLibrary:
    """Stands for a `Library`, for one context. A call ends by the deadline of the `budget`."""

    def __init__(self, worker: Worker, budget: Budget) -> None:
        self.budget = budget
        self.is_usable = worker.is_usable
        self.stop = worker.stop
        self._worker = worker
        self._handles = count(next(worker.contexts) + 1)

    def __getattr__(self, name: str) -> Any:
        worker, handles, prototype = self._worker, self._handles, PROTOTYPES[name]
        has_handle = name.startswith("mk_")
        has_reply = not has_handle and prototype[0] != "v"
        worker.queue.append(("declare", ({name: prototype},), 0))

        def call(*args: Any) -> Any:
            plain = tuple([arg[:] if isinstance(arg, Array) else arg for arg in args])
            if prototype[0] != "v" and not worker.is_usable():
                raise Unsupported(worker.failed or "z3 is at work for another thread")
            handle = next(handles) if has_handle else 0
            worker.queue.append((name, plain, handle))
            if has_handle:
                return handle
            return worker.run(self.budget) if has_reply else None

        setattr(self, name, call)
        return call


def remote_libraries(budget: Budget) -> Iterator[RemoteLibrary]:
    """That of this thread's worker, which may have ended; then a new worker's, if one can start."""
    if hasattr(_this_thread, "worker"):
        yield RemoteLibrary(_this_thread.worker, budget)
    is_python = os.path.basename(sys.executable or "").lower().startswith("python")
    if is_python and hasattr(os, "posix_spawn") and not hasattr(sys, "frozen"):
        try:
            _this_thread.worker = Worker()
        except OSError:
            return
        yield RemoteLibrary(_this_thread.worker, budget)


def _spawn(requests: int, replies: int) -> int:
    """Ctrl-C is for us alone. What z3 prints as it crashes is of no use to anybody."""
    root = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    paths = [*[path for path in sys.path if isinstance(path, str)], root]
    actions: Any = [(os.POSIX_SPAWN_DUP2, requests, 0), (os.POSIX_SPAWN_DUP2, replies, 1)]
    actions.append((os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0))
    command = [sys.executable, "-SP", "-c", _PROGRAM, *paths]
    return os.posix_spawn(
        sys.executable, command, os.environ, file_actions=actions, setsigmask=[_signal.SIGINT]
    )


def _check_memory(pid: int) -> None:
    """The system holds each process to the limit, which is meant for both together."""
    from resource import RLIMIT_DATA, getpagesize, getrlimit

    limit, pages = getrlimit(RLIMIT_DATA)[0], 0
    try:
        for process in ["self", pid] if limit >= 0 else []:
            with open(f"/proc/{process}/statm", "rb", buffering=0) as sizes:
                _, resident, shared = sizes.read().split()[:3]
            pages += int(resident) - int(shared)
    except OSError:
        return
    if 0 <= limit < pages * getpagesize():
        raise MemoryError


def _close(pipes: list[int]) -> None:
    _open.difference_update(pipes)
    for pipe in pipes:
        os.close(pipe)


def _leave_workers_to_parent() -> None:
    vars(_this_thread).clear()
    _close(list(_open))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_workers_to_parent)


def _send(pipe: int, message: Any) -> None:
    data = marshal.dumps(message)
    rest = memoryview(len(data).to_bytes(8) + data)
    while rest:
        rest = rest[os.write(pipe, rest) :]


def _receive(pipe: int) -> Any:
    data = bytearray()
    while len(data) < 8 + int.from_bytes(data[:8]):
        more = os.read(pipe, _BYTES_A_READ)
        if not more:
            raise EOFError
        data += more
    return marshal.loads(data[8:])


def serve() -> None:
    """The worker's main function."""
    replies = os.dup(1)
    os.dup2(2, 1)
    os.closerange(3, replies)
    os.closerange(replies + 1, _BYTES_A_READ)
    if sys.platform == "linux":
        _shrink_stacks_of_threads()
    start_new_thread(_end_with_parent, ())
    try:
        z3 = Library()
        made: dict[int, Any] = {}
        while True:
            _send(replies, ("", _execute(z3, _receive(0), made)))
    except MemoryError:
        _send(replies, ("z3 is out of memory", None))
    except Unsupported as error:
        _send(replies, (str(error), None))
    finally:
        os._exit(0)


def _execute(z3: Library, calls: list[Any], made: dict[int, Any]) -> Any:
    """`made` has the pointers for the handles, by context. Gives the last reply."""
    from array import array

    def resolved(arg: Any) -> Any:
        if type(arg) is int:
            context, place = divmod(arg, _HANDLES_OF_A_CONTEXT)
            return made[context][place] if arg > _FIRST_HANDLE else arg
        return pointers([resolved(item) for item in arg]) if type(arg) is list else arg

    reply = None
    for name, args, handle in calls:
        actual = [resolved(arg) for arg in args]
        result = getattr(z3, name)(*actual)
        if handle:
            if result is None:
                has_context = name != "mk_config" and name != "mk_context_rc"
                raise Unsupported(z3.refusal(actual[0])) if has_context else MemoryError
            context, place = divmod(handle, _HANDLES_OF_A_CONTEXT)
            known = made.get(context) or made.setdefault(context, array("Q"))
            known.extend([result] * (place + 1 - len(known)))  # Ctrl-C may have skipped a handle.
        elif name == "del_context":
            del made[args[0] // _HANDLES_OF_A_CONTEXT]
        elif PROTOTYPES[name][0] != "v":
            reply = result
    return reply


def _shrink_stacks_of_threads() -> None:
    """They would be as large as the main thread's may grow, and count against the memory limit."""
    libc, attributes = CDLL(None), create_string_buffer(256)
    if hasattr(libc, "pthread_setattr_default_np"):
        libc.pthread_attr_init(attributes)
        libc.pthread_attr_setstacksize(attributes, c_size_t(_BYTES_FOR_A_STACK))
        libc.pthread_setattr_default_np(attributes)


def _end_with_parent() -> None:
    hangup = select.poll()
    hangup.register(0, select.POLLHUP)
    hangup.poll()
    os._exit(0)
