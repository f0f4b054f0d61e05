"""A progress bar on a terminal; elsewhere, a line now and then."""

from __future__ import annotations

import shutil
import time
from collections import Counter
from datetime import timedelta
from typing import TextIO

_WIDTH = 24


class Progress:
    def __init__(self, total: int, stream: TextIO) -> None:
        self._total = total
        self._stream = stream
        self._is_terminal = stream.isatty()
        self._verdicts: Counter[str] = Counter()
        self._start = self._shown = time.monotonic()

    def advance(self, verdict: str) -> None:
        self._verdicts[verdict] += 1
        now, done = time.monotonic(), self._verdicts.total()
        if done < self._total and now - self._shown < (0.1 if self._is_terminal else 30):
            return
        self._shown = now
        left = timedelta(seconds=round((now - self._start) / done * (self._total - done)))
        counts = ", ".join(f"{count} {name}" for name, count in self._verdicts.most_common())
        bar = "#" * (_WIDTH * done // self._total)
        line = f"[{bar:<{_WIDTH}}] {done}/{self._total}, {left} left: {counts}"
        if self._is_terminal:
            line = "\r\x1b[K" + line[: shutil.get_terminal_size().columns - 1]
        end = "" if self._is_terminal and done < self._total else "\n"
        print(line, end=end, file=self._stream, flush=True)
