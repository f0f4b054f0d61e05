"""Unbuffered responses, to where the script wants them, and the end of a run out of time."""

from __future__ import annotations

import os
from _thread import allocate_lock, start_new_thread
from time import monotonic, sleep

from smtlib_frontend.hints import Final
from strsolve.session.options import Options

_SECONDS_TO_FINISH_A_RESPONSE: Final = 0.1


class Output:
    def __init__(self, options: Options) -> None:
        self._options = options
        self._descriptors = {'"stdout"': 1, '"stderr"': 2}
        self._lock = allocate_lock()

    def write(self, response: str) -> None:
        if self._options.has_hex_escapes and "\\u" in response:
            from strsolve.cli.hex_escapes import with_hex_escapes

            response = with_hex_escapes(response)
        with self._lock:
            write_line(self._descriptor(), response)

    def stop_at(self, deadline: float) -> None:
        """Like z3, print `timeout` and exit then, whether reading, parsing or solving."""
        start_new_thread(self._watch, (deadline,))

    def _watch(self, deadline: float) -> None:
        while monotonic() < deadline:
            sleep(max(0.0, min(3600.0, deadline - monotonic())))
        try:
            if self._lock.acquire(True, _SECONDS_TO_FINISH_A_RESPONSE):
                write_line(self._descriptor(), "timeout")
        finally:
            os._exit(0)

    def _descriptor(self) -> int:
        channel = self._options.get("regular-output-channel") or '"stdout"'
        if channel not in self._descriptors:
            path = channel[1:-1].replace('""', '"')
            flags = os.O_WRONLY | os.O_CREAT | os.O_APPEND
            self._descriptors[channel] = os.open(path, flags, 0o666)
        return self._descriptors[channel]


def write_line(descriptor: int, text: str) -> None:
    data = (text + "\n").encode("utf-8", "replace")
    while data:
        data = data[os.write(descriptor, data) :]
