"""Read what a solver prints."""

from __future__ import annotations

import re
from collections.abc import Sequence

# cvc5's library adds its reason: "unknown (INCOMPLETE)".
_RESPONSE = re.compile(
    rb"^[ \t]*(?:(sat|unsat|unknown)(?: \([A-Z_]+\))?[ \t\r]*$|\(error\b)", re.MULTILINE
)


class Responses:
    """The answers before the first error. After one, a solver may have skipped an assertion."""

    def __init__(self, most: int) -> None:
        self.answers: list[str] = []
        self.failed = False
        self.position = 0  # Just past the last answer.
        self._most = most
        self._scanned = 0

    def read(self, output: bytes | bytearray, end: int) -> None:
        """Take in `output[:end]`, which extends what earlier calls were given."""
        for match in _RESPONSE.finditer(output, self._scanned, end):
            if self.failed or len(self.answers) == self._most:
                break
            if match[1]:
                self.answers.append(match[1].decode())
                self.position = match.end()
            else:
                self.failed = True
        self._scanned = max(self._scanned, end)


class Conversation:
    """A `process.Dialogue` that holds each query back until the one before it is answered."""

    def __init__(self, queries: Sequence[bytes]) -> None:
        self._queries = queries
        self._sent = 0
        self._seen = 0
        self._responses = Responses(len(queries))

    def __call__(self, output: bytearray) -> bytes | None:
        self._responses.read(output, output.rfind(b"\n", self._seen) + 1)
        self._seen = len(output)
        if self._responses.failed:
            return None
        if len(self._responses.answers) < self._sent:
            return b""
        if self._sent == len(self._queries):
            return None
        self._sent += 1
        return self._queries[self._sent - 1]
