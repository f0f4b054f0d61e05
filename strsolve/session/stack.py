"""Assertions in levels, and the checks on them."""

from __future__ import annotations

from time import monotonic

from smtlib_frontend.operators import MAX_CHAR
from smtlib_frontend.terms import FALSE, Term
from smtlib_frontend.trail import Trail
from strsolve.base.budget import Budget, OutOfTime, Unsupported
from strsolve.base.log import Assertion
from strsolve.base.model import Answer, Model, Sat, Value
from strsolve.session.objectives import Objective
from strsolve.solver.components import bearing_on
from strsolve.solver.dialogue.history import History
from strsolve.solver.engine import Engine
from strsolve.verify.evaluator.errors import Undecided
from strsolve.verify.evaluator.evaluate import Evaluator, evaluate


class AssertionStack:
    """`answer` and `model` are those of the last check, until the assertions change."""

    def __init__(self, last_character: int = MAX_CHAR) -> None:
        self.engine = Engine(last_character)
        self.answer: Answer | None = None
        self.model: Model | None = None
        self.assumptions: list[Term] = []
        self._seconds_taken = 0.0
        self.clear()

    @property
    def level(self) -> int:
        return self.trail.level

    def add(self, formula: Term, name: str | None = None) -> None:
        self.trail.append(self.assertions, Assertion(self.level, formula, name))
        self.forget_answer()

    def add_objective(self, term: Term, maximise: bool, name: str = "") -> Objective:
        self.trail.append(self.objectives, Objective(term, maximise, name))
        self.forget_answer()
        return self.objectives[-1]

    def add_soft(self, formula: Term, weight: Term, name: str) -> Objective:
        """Soft assertions of one name are one objective. `weight` is an integer or real literal."""
        group = next((each for each in self.objectives if each.soft and each.name == name), None)
        group = group or self.add_objective(FALSE, False, name)
        self.trail.append(group.soft, (formula, weight))
        self.forget_answer()
        return group

    def push(self, levels: int) -> None:
        self.trail.level += levels
        self.forget_answer()

    def pop(self, levels: int) -> None:
        self.trail.pop_to(self.level - levels)
        self.forget_answer()

    def clear(self) -> None:
        self.trail = Trail()
        self.assertions: list[Assertion] = []
        self.objectives: list[Objective] = []
        self._history = History(self.assertions, self.engine.context)
        self.forget_answer()

    def forget_answer(self) -> None:
        self.answer = self.model = None
        self.assumptions = []

    def forget_optima(self) -> None:
        for objective in self.objectives:
            objective.best, objective.outcome = None, "open"

    def formulas(self) -> list[Term]:
        return [assertion.formula for assertion in self.assertions]

    def interrupt(self) -> None:
        """Ends the running check with `unknown`. Any thread may call it."""
        self.engine.interrupt()

    def solve(self, assumptions: list[Term], timeout: float | None) -> Answer:
        """A check without objectives, which leaves `answer` and `model` as they are."""
        return self.engine.check_next(self._history, assumptions, timeout)

    def check(self, assumptions: list[Term], timeout: float | None) -> Answer:
        """With objectives, `sat` means optimal; after `unknown`, `model` may be the best found."""
        self.forget_answer()
        started = monotonic()
        clock = Budget(seconds=timeout)
        answer = self.solve(assumptions, timeout)
        self._seconds_taken = monotonic() - started
        model = answer.model if isinstance(answer, Sat) else None
        self.forget_optima()
        if model is not None and self.objectives:
            from strsolve.session.lexicographic import LexicographicOptimiser

            def solve(more: list[Term], seconds: float | None) -> Answer:
                return self.solve(assumptions + more, seconds)

            terms = [term for objective in self.objectives for term in objective.terms()]
            formulas = bearing_on(terms, self.formulas() + assumptions)
            optimiser = LexicographicOptimiser(self.engine, solve, formulas, model, clock)
            answer = optimiser.optimise(self.objectives)
            model = optimiser.model
        self.answer, self.model, self.assumptions = answer, model, assumptions
        return answer

    def core(self, with_names: bool, timeout: float | None) -> tuple[list[str], list[int]]:
        """After `unsat`: names of assertions, and places of assumptions, that conflict.

        Without `with_names`, all assertions are taken as given.
        """
        from strsolve.session.cores import shrink_core

        given, names, candidates = [], [], []
        for assertion in self.assertions:
            if with_names and assertion.name is not None:
                names.append(assertion.name)
                candidates.append(assertion.formula)
            else:
                given.append(Assertion(0, assertion.formula))
        candidates += self.assumptions
        history = History(given, self.engine.context) if names else self._history
        kept = shrink_core(self.engine, history, candidates, self._seconds_taken, timeout)
        count = len(names)
        return [names[i] for i in kept if i < count], [i - count for i in kept if i >= count]


def values_in(
    model: Model, terms: list[Term], timeout: float | None, last_character: int = MAX_CHAR
) -> list[Value]:
    """Raises `Unsupported` if they cannot be found, or not in time."""
    clock = Budget(seconds=timeout)
    try:
        try:
            return evaluate(terms, model, clock, last_character)
        except Undecided:
            # A quantifier needs a query, and only that is worth an engine.
            context = Engine(last_character).context
            context.budget.set_timeout(clock.seconds_left())
            evaluator = Evaluator(model, context.budget, context.solve, last_character)
            return [evaluator.value(term) for term in terms]
    except OutOfTime:
        raise Unsupported("the time limit passed while evaluating") from None
