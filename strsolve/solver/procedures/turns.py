"""Dovetailing: a procedure's steps are shared evenly between searches that may never end."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.base.budget import ITEMS_PER_STEP, UNLIMITED, Budget
from strsolve.base.model import Sat, Unsat

# Loading z3 takes about as long as this many steps, so a task that needs it starts that far behind.
STEPS_TO_LOAD_ARITHMETIC: Final = 15_000

# A problem that a procedure reads only in part gets no more than this many steps from it.
_STEPS_FOR_A_RELAXATION: Final = 300_000


class Task:
    def __init__(self, late_by: int = 0) -> None:
        """It waits until the others have had `late_by` steps each."""
        self.spent = late_by

    def has_work(self) -> bool:
        raise NotImplementedError

    def advance(self) -> Sat | Unsat | None:
        """Do a little work. After `OutOfSteps` it is called again."""
        raise NotImplementedError


def take_turns(tasks: list[Task], budget: Budget, is_exact: bool) -> Sat | Unsat | None:
    """Advance the task that has had the fewest steps, until one answers or none has work."""
    limit = UNLIMITED if is_exact else _STEPS_FOR_A_RELAXATION
    while sum([task.spent for task in tasks]) < limit:
        least_served: Task | None = None
        for task in tasks:
            if (least_served is None or task.spent < least_served.spent) and task.has_work():
                least_served = task
        if least_served is None:
            break
        before = budget.spent
        try:
            budget.spend(1 + len(tasks) // ITEMS_PER_STEP)
            answer = least_served.advance()
        finally:
            least_served.spent += budget.spent - before
        if answer is not None:
            return answer
    return None
