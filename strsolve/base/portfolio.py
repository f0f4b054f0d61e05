"""Several methods for one question, which take turns with growing shares of steps."""

from __future__ import annotations

from smtlib_frontend.hints import Callable, Final
from strsolve.base.budget import UNLIMITED, WITNESS_TOO_LONG, Budget, Unsupported
from strsolve.base.model import Answer, Unknown, Unsat
from strsolve.base.trace import TRACE

# Is called again after `OutOfSteps`, and goes on from what it has kept.
Run = Callable[[], Answer]

_GROWTH: Final = 3


class Method:
    """`start` is called on the first turn. Round r gives the method `steps * 3^r`.

    The methods after one that `is_exclusive` wait until that has given up.
    """

    def __init__(
        self,
        name: str,
        start: Callable[[], Run],
        steps: int,
        first_round: int = 0,
        is_exclusive: bool = False,
    ) -> None:
        self.name = name
        self.steps = steps
        self.first_round = first_round
        self.is_exclusive = is_exclusive
        self._start = start
        self._run: Run | None = None

    def run(self) -> Answer:
        try:
            if self._run is None:
                self._run = self._start()
            return self._run()
        except Unsupported as error:
            return Unknown(str(error))


class Portfolio:
    """A method that gives up leaves. If all do, the reason is that of the last-listed with one."""

    def __init__(self, methods: list[Method], budget: Budget) -> None:
        self.answer: Answer | None = None
        self.is_running = False
        self._budget = budget
        self._waiting = methods
        self._names = [method.name for method in methods]
        self._reasons = dict.fromkeys(self._names, "")
        self._round = 0
        self._turn = 0

    def run(self) -> Answer:
        """Goes on after `OutOfSteps`."""
        while self.answer is None:
            self.run_round(True)
        return self.answer

    def run_round(self, is_alone: bool) -> None:
        """Ends the current round. If it `is_alone`, nothing else is waiting for a turn."""
        waiting = self._waiting
        self.is_running = True
        try:
            while self._turn < len(waiting):
                method = waiting[self._turn]
                has_no_rival = is_alone and (method.is_exclusive or len(waiting) == 1)
                if method.first_round > self._round:
                    self._turn += 1
                elif not self._take_turn(method, has_no_rival):
                    self._turn = len(waiting) if method.is_exclusive else self._turn + 1
        finally:
            self.is_running = False
        self._round, self._turn = self._round + 1, 0
        if self.answer is None and not waiting:
            self.answer = Unknown(self.reason())

    def _take_turn(self, method: Method, has_no_rival: bool) -> bool:
        """Whether the method has ended."""
        budget, name = self._budget, method.name
        before = budget.spent
        answer: Answer | None = None
        steps = UNLIMITED if has_no_rival else method.steps * _GROWTH**self._round
        if len(self._names) > 1:
            TRACE.begin_turn(name, self._round, steps)
        try:
            with budget.at_most(steps):
                answer = method.run()
        finally:
            if len(self._names) > 1:
                TRACE.end_turn(name, answer, budget.spent - before)
        budget.count(f"steps-{name.lower()}", budget.spent - before)
        if isinstance(answer, Unknown):
            self._reasons[name] = answer.reason or self._reasons[name]
            self._waiting.remove(method)
            if answer.is_final:
                self.answer = Unknown(answer.reason)  # Not final for a question around this one.
        elif answer is not None:
            self.answer = answer
            budget.count(f"answered-by-{name.lower()}")
        if self.answer is not None:
            self._waiting.clear()
        return answer is not None

    def reason(self) -> str:
        reasons = [reason for reason in self._reasons.values() if reason]
        if WITNESS_TOO_LONG in reasons:  # That explains why the others fail, too.
            return WITNESS_TOO_LONG
        return reasons[-1] if reasons else "no procedure applies"


def failure_among(parts: list[Portfolio]) -> Unsat | Unknown | None:
    """None if all are `sat`. They alternate by rounds, so a hard part cannot hide a false one."""
    unfinished = parts
    while unfinished:
        count = len(unfinished)
        for part in unfinished:
            if part.answer is None:
                part.run_round(count == 1)
            if isinstance(part.answer, Unsat):
                return part.answer
            count -= int(part.answer is not None)
        unfinished = [part for part in unfinished if part.answer is None]
    for part in parts:
        if isinstance(part.answer, Unknown):
            return part.answer
    return None
