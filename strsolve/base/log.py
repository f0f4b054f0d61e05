"""The assertion stack as a log, which each of its readers follows when it needs to.

A log is a list of entries, each with a `level` no lower than the last. It grows at its end, and
loses whole levels.
"""

from __future__ import annotations

from smtlib_frontend.hints import Any, Callable
from smtlib_frontend.terms import Term
from smtlib_frontend.trail import Trail


class Assertion:
    """Is put into a log only once. One with a `name` may be left out of an unsat core."""

    def __init__(
        self, level: int, formula: Term, name: str | None = None, is_assumed: bool = False
    ) -> None:
        self.level = level
        self.formula = formula
        self.name = name
        self.is_assumed = is_assumed


class Cursor:
    """A reader's place in a log. `read` takes in an entry, and notes its undoing on `trail`."""

    def __init__(self, log: list[Any], read: Callable[[Any], object], trail: Trail) -> None:
        self.log = log
        self.trail = trail
        self.taken: list[Any] = []
        self._read = read

    def rewind(self) -> None:
        """Undoes the levels that the log has lost."""
        log, taken = self.log, self.taken
        while taken and (len(taken) > len(log) or taken[-1] is not log[len(taken) - 1]):
            self.trail.pop_to(taken[-1].level - 1)

    def catch_up(self) -> None:
        """Goes on after a limit has cut `read` short."""
        self.rewind()
        log, taken = self.log, self.taken
        while len(taken) < len(log):
            entry = log[len(taken)]
            self.trail.pop_to(entry.level)
            self._read(entry)
            self.trail.append(taken, entry)
