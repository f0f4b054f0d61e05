"""Sharing a procedure's steps evenly between searches that may each go on for ever."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.budget import UNLIMITED, Budget
from strsolve.model import Sat, Unsat

# Loading z3 takes about as long as this many steps, so a task that needs it starts that far behind.
STEPS_TO_LOAD_ARITHMETIC: Final = 15_000

# A problem that a procedure reads only in part gets no more than this many steps from it.
_STEPS_FOR_A_RELAXATION: Final = 300_000


class Task:
    def __init__(self, handicap: int = 0) -> None:
        self.spent = handicap

    def has_work(self) -> bool:
        raise NotImplementedError

    def advance(self) -> Sat | Unsat | None:
        """Do a little work. After `OutOfSteps` it is called again."""
        raise NotImplementedError


def take_turns(tasks: list[Task], budget: Budget, is_exact: bool) -> Sat | Unsat | None:
    """Advance the task that has had the fewest steps, until one answers or none has work."""
    limit = UNLIMITED if is_exact else _STEPS_FOR_A_RELAXATION
    while sum([task.spent for task in tasks]) < limit:
        poorest: Task | None = None
        for task in tasks:
            if (poorest is None or task.spent < poorest.spent) and task.has_work():
                poorest = task
        if poorest is None:
            break
        before = budget.spent
        try:
            budget.spend(1 + len(tasks) // 4)
            answer = poorest.advance()
        finally:
            poorest.spent += budget.spent - before
        if answer is not None:
            return answer
    return None
