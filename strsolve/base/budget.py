"""Limits on work. Steps share the time out between procedures, so that runs repeat.

A step is about a microsecond of compiled code: one turn of a loop that looks something up. The
constants below state other work in that unit. They are estimates, good to a factor of about two.
"""

from __future__ import annotations

from time import monotonic

from smtlib_frontend.hints import Final
from smtlib_frontend.native import let_others_run

UNLIMITED: Final = 1 << 60

# To take a state, node or term from a work list and decide what to do with it.
STEPS_TO_VISIT: Final = 2
# To make and record a state, an edge or a small tuple.
STEPS_TO_BUILD: Final = 4
# To make a hash-consed term or regex, or a linear constraint.
STEPS_TO_BUILD_TERM: Final = 10
# To set up a subproblem or a search.
STEPS_TO_SET_UP: Final = 20
# Items that a tight loop goes through in a step.
ITEMS_PER_STEP: Final = 4
# Items of a tuple, list or set that CPython copies, compares or hashes in a step.
COPIES_PER_STEP: Final = 32
# Characters of a string that CPython copies or searches in a step.
CHARACTERS_PER_STEP: Final = 256

# The longest string that a model may hold.
MAX_WITNESS_LENGTH: Final = 50_000_000
WITNESS_TOO_LONG: Final = f"a model needs more than {MAX_WITNESS_LENGTH} characters"
# The same for a sequence, whose elements are terms.
MAX_SEQUENCE_LENGTH: Final = 2_000_000

_STEPS_BETWEEN_CLOCK_READS: Final = 500


class OutOfSteps(Exception):
    """The current allowance is used up; a later round may bring a larger one."""


class OutOfTime(Exception):
    """The user's time limit has passed."""


class Unsupported(Exception):
    """The input is outside what a method handles, or past a limit. The message says how."""


def check_witness_length(length: int) -> None:
    if length > MAX_WITNESS_LENGTH:
        raise Unsupported(WITNESS_TOO_LONG)


class Budget:
    """A solver's counts of steps and events, and its limits on steps and on time."""

    def __init__(self, steps: int = UNLIMITED, seconds: float | None = None) -> None:
        self.spent = 0
        self.limit = steps
        self.deadline: float | None = None
        self.statistics: dict[str, int] = {}
        self._next_clock_read = 0
        self.set_timeout(seconds)

    def count(self, event: str, times: int = 1) -> None:
        self.statistics[event] = self.statistics.get(event, 0) + times

    def set_timeout(self, seconds: float | None) -> None:
        self.deadline = None if seconds is None else monotonic() + seconds
        self._next_clock_read = 0

    def spend(self, steps: int = 1) -> None:
        self.spent += steps
        if self.spent >= self._next_clock_read:
            self.check_time()
            self._next_clock_read = self.spent + _STEPS_BETWEEN_CLOCK_READS
        if self.spent > self.limit:
            raise OutOfSteps

    def check_time(self) -> None:
        let_others_run()
        if self.deadline is not None and monotonic() >= self.deadline:
            raise OutOfTime

    def steps_left(self) -> int:
        return max(0, self.limit - self.spent)

    def seconds_left(self) -> float | None:
        return None if self.deadline is None else max(0.0, self.deadline - monotonic())

    def at_most(self, steps: int) -> Allowance:
        """`with budget.at_most(n):` abandons its block, quietly, once that has taken n steps."""
        return Allowance(self, steps)


class Allowance:
    """A tighter limit for one block. Passing the enclosing limit still raises `OutOfSteps`."""

    def __init__(self, budget: Budget, steps: int) -> None:
        self._budget = budget
        self._outer_limit = budget.limit
        self._limit = budget.spent + steps

    def __enter__(self) -> None:
        self._budget.limit = min(self._limit, self._outer_limit)

    def __exit__(self, kind: object, error: object, traceback: object) -> bool:
        self._budget.limit = self._outer_limit
        return kind is OutOfSteps and self._budget.spent <= self._outer_limit
