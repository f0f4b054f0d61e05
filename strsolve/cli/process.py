"""What the executable, unlike the library, may do to its process."""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]  # `signal` would import `enum`.
import gc
import os
import sys

from smtlib_frontend.hints import Final

_STACK_BYTES: Final = 120 << 20
_RECURSION_LIMIT: Final = 50_000
_ALLOCATIONS_BETWEEN_COLLECTIONS: Final = 100_000


def prepare() -> None:
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    # The default action ends the process at once, even inside z3 or compiled code.
    if _signal.getsignal(_signal.SIGINT) is _signal.default_int_handler:
        _signal.signal(_signal.SIGINT, _signal.SIG_DFL)


def collect_garbage(checks: int) -> None:
    """The collector counts objects, and so overlooks the z3 solvers that garbage may hold."""
    if checks % 4 == 0:
        gc.collect(2 if checks % 1024 == 0 else 1 if checks % 32 == 0 else 0)


def set_limits(megabytes: float) -> bool:
    """Allow deep recursion, and make running out of memory an error instead of a kill.

    False if `megabytes` were asked for, and the system has no such limit.
    """
    try:
        import resource
    except ImportError:  # Windows.
        return not megabytes

    try:
        soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
        if 0 <= soft < _STACK_BYTES:
            resource.setrlimit(resource.RLIMIT_STACK, (_STACK_BYTES, hard))
        # Only Linux lets the stack of a running process grow into a new limit.
        if sys.platform == "linux":
            sys.setrecursionlimit(_RECURSION_LIMIT)
    except (OSError, ValueError):
        pass  # The stack cannot grow, so Python's usual limit must go on guarding it.
    try:
        allowed = int(megabytes * (1 << 20)) if megabytes else _available_memory() * 9 // 10
        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        if allowed > 0 and (soft < 0 or allowed < soft):
            resource.setrlimit(resource.RLIMIT_DATA, (allowed, hard))
    except (OSError, ValueError):  # macOS and some sandboxes refuse.
        return not megabytes
    return True


def _available_memory() -> int:
    """The machine's memory, or the container's if that is less."""
    installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    try:
        with open("/sys/fs/cgroup/memory.max", "rb", buffering=0) as limit:
            return min(installed, int(limit.read()))
    except (OSError, ValueError):
        return installed
