"""Ending a check from another thread, or from a signal handler."""

from __future__ import annotations

from _thread import RLock, start_new_thread
from time import sleep

from smtlib_frontend.hints import Final
from strsolve.solver.context import Context

_SECONDS_BETWEEN_REQUESTS: Final = 0.01


class Interruption:
    """A request counts only between `arm` and `disarm`."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._lock = RLock()
        self._is_armed = False
        self._is_requested = False

    def arm(self) -> None:
        self._is_requested = False
        self._is_armed = True

    def disarm(self) -> bool:
        """Whether there was a request."""
        with self._lock:
            self._is_armed = False
        return self._is_requested

    def request(self) -> None:
        with self._lock:
            if self._is_armed and not self._is_requested:
                self._is_requested = True
                self._context.budget.deadline = 0.0
                start_new_thread(self._insist, ())

    def _insist(self) -> None:
        """z3 forgets a request that comes just before it starts to search."""
        while True:
            with self._lock:
                if not (self._is_armed and self._is_requested):
                    return
                session = self._context.session
                if session is not None:
                    session.z3.interrupt(session.context)
            sleep(_SECONDS_BETWEEN_REQUESTS)
