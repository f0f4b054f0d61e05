"""Measure and end every descendant of this process, on Linux.

This process must be a subreaper (`adopt_orphans`): then no descendant can leave its tree, not
even by `setsid` and a double fork.
"""

from __future__ import annotations

import ctypes
import os
import signal
import time
from contextlib import suppress
from dataclasses import dataclass

_PR_SET_CHILD_SUBREAPER = 36


def adopt_orphans() -> None:
    if ctypes.CDLL(None, use_errno=True).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0):
        raise OSError(ctypes.get_errno(), "cannot become a subreaper")


@dataclass(frozen=True)
class _Process:
    pid: int
    parent: int
    cpu: float
    resident: int


class ProcessTree:
    """The descendants that are started after this object is made."""

    def __init__(self) -> None:
        self.cpu = 0.0
        self.peak_memory = 0
        self.exit_codes: dict[int, int] = {}
        self._reaped_cpu = 0.0
        self._older = set(os.listdir("/proc"))

    def sample(self) -> None:
        """Bring `cpu` and `peak_memory` up to date with the living processes."""
        living = self._living()
        self.cpu = max(self.cpu, self._reaped_cpu + sum(process.cpu for process in living))
        memory = sum(process.resident for process in living)
        if len(living) > 1 and memory > self.peak_memory:
            # Forks share pages. Counting each page once is slow, so do it only when it matters.
            memory = sum(_proportional_memory(process) for process in living)
        self.peak_memory = max(self.peak_memory, memory)

    def reap(self) -> bool:
        """Collect the children that have ended. Return whether any child is left."""
        while True:
            try:
                pid, status, usage = os.wait4(-1, os.WNOHANG)
            except ChildProcessError:
                return False
            if not pid:
                return True
            self.exit_codes[pid] = os.waitstatus_to_exitcode(status)
            self._reaped_cpu += usage.ru_utime + usage.ru_stime
            self.cpu = max(self.cpu, self._reaped_cpu)
            self.peak_memory = max(self.peak_memory, usage.ru_maxrss * 1024)

    def kill(self, group: int | None = None) -> None:
        """End them all. The process group dies at a stroke, so it cannot out-fork the search."""
        if group and self.reap():
            with suppress(ProcessLookupError):
                os.killpg(group, signal.SIGKILL)
        while self.reap():
            for process in self._living():
                with suppress(ProcessLookupError):
                    os.kill(process.pid, signal.SIGKILL)
            time.sleep(0.001)
            self._older.clear()  # A long run may have been given a number that was in use.

    def _living(self) -> list[_Process]:
        names = os.listdir("/proc")
        self._older.intersection_update(names)
        children: dict[int, list[_Process]] = {}
        for name in names:
            if name not in self._older and name.isdigit() and (process := _read(int(name))):
                children.setdefault(process.parent, []).append(process)
        found = children.pop(os.getpid(), [])
        for process in found:
            found.extend(children.pop(process.pid, []))
        return found


def _read(pid: int) -> _Process | None:
    try:
        with open(f"/proc/{pid}/stat", "rb") as stream:
            fields = stream.read().rpartition(b")")[2].split()  # proc(5), from field 3 on
        cpu = sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")
        return _Process(pid, int(fields[1]), cpu, int(fields[21]) * os.sysconf("SC_PAGE_SIZE"))
    except (OSError, IndexError):
        return None


def _proportional_memory(process: _Process) -> int:
    try:
        with open(f"/proc/{process.pid}/smaps_rollup", "rb") as stream:
            return sum(int(line.split()[1]) * 1024 for line in stream if line.startswith(b"Pss:"))
    except ProcessLookupError:
        return 0
    except OSError:
        return process.resident
