"""Assertions in levels, and the checks on them."""

from __future__ import annotations

from time import monotonic

from smtlib_frontend.hints import TYPE_CHECKING, Final
from smtlib_frontend.operators import MAX_CHAR
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.budget import Budget, OutOfTime, Unsupported
from strsolve.checker.errors import Undecided
from strsolve.checker.evaluate import Evaluator, evaluate
from strsolve.engine import Engine
from strsolve.interpreter.objectives import Objective, SoftAssertion, add_soft, pop_objectives
from strsolve.model import Answer, Model, Sat, Value
from strsolve.routing import is_rule_base

if TYPE_CHECKING:
    from strsolve.dialogue.solver import Dialogue

# The first check of a smaller stack may well be the only one.
_ASSERTIONS_OF_A_DIALOGUE: Final = 100


class Assertion:
    """One with a `name` may be left out of an unsat core."""

    def __init__(self, level: int, formula: Term, name: str | None) -> None:
        self.level = level
        self.formula = formula
        self.name = name


class AssertionStack:
    """`answer` and `model` are those of the last check, until the assertions change."""

    def __init__(self, last_character: int = MAX_CHAR) -> None:
        self.engine = Engine(last_character)
        self.level = 0
        self.assertions: list[Assertion] = []
        self.objectives: list[Objective] = []
        self.answer: Answer | None = None
        self.model: Model | None = None
        self.assumptions: list[Term] = []
        self._seconds_taken = 0.0
        # The steps after which each check ends with `unknown`, the same on every run.
        self.step_limit: int | None = None
        self._first_answer: Answer | None = None
        self._dialogue: Dialogue | None = None

    def add(self, formula: Term, name: str | None = None) -> None:
        self.assertions.append(Assertion(self.level, formula, name))
        if self._dialogue is not None:
            self._dialogue.add(formula, self.level)
        self.forget_answer()

    def add_objective(self, term: Term, maximise: bool, name: str = "") -> None:
        self.objectives.append(Objective(self.level, term, maximise, name))
        self.forget_answer()

    def add_soft(self, formula: Term, weight: Term, name: str = "") -> None:
        """The `weight` is an integer or real literal."""
        add_soft(self.objectives, SoftAssertion(self.level, formula, weight), name)
        self.forget_answer()

    def push(self, levels: int) -> None:
        self.level += levels
        self.forget_answer()

    def pop(self, levels: int) -> None:
        self.level -= levels
        while self.assertions and self.assertions[-1].level > self.level:
            self.assertions.pop()
        pop_objectives(self.objectives, self.level)
        if self._dialogue is not None:
            self._dialogue.pop_to(self.level)
        self.forget_answer()

    def clear(self) -> None:
        self.level = 0
        self.assertions = []
        self.objectives = []
        self._first_answer = self._dialogue = None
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
        self.engine.step_limit = self.step_limit
        if self._dialogue is None and self._first_answer is None and not self._suits_dialogue():
            self._first_answer = self.engine.check(self.formulas() + assumptions, timeout)
            return self._first_answer
        return self._continued().check(assumptions, timeout)

    def _suits_dialogue(self) -> bool:
        """Of many rules the default values break only a few, so mending those beats a search."""
        if len(self.assertions) < _ASSERTIONS_OF_A_DIALOGUE:
            return False
        return self.level > 0 or is_rule_base(postorder(self.formulas()))

    def _continued(self) -> Dialogue:
        if self._dialogue is None:
            from strsolve.dialogue.solver import Dialogue

            first = self._first_answer
            dialogue = Dialogue(self.engine, first.model if isinstance(first, Sat) else Model())
            for assertion in self.assertions:
                dialogue.add(assertion.formula, assertion.level)
            self._dialogue, self._first_answer = dialogue, None
        return self._dialogue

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
            from strsolve.interpreter.optimisation import Optimiser

            def solve(more: list[Term], seconds: float | None) -> Answer:
                return self.solve(assumptions + more, seconds)

            formulas = self.formulas() + assumptions
            optimiser = Optimiser(self.engine, solve, formulas, model, clock.seconds_left())
            answer = optimiser.optimise(self.objectives)
            model = optimiser.model
        self.answer, self.model, self.assumptions = answer, model, assumptions
        return answer

    def core(self, with_names: bool, timeout: float | None) -> tuple[list[str], list[int]]:
        """After `unsat`: names of assertions, and places of assumptions, that conflict.

        Without `with_names`, all assertions are taken as given.
        """
        from strsolve.interpreter.cores import shrink_core

        given, names, candidates = [], [], []
        for assertion in self.assertions:
            if with_names and assertion.name is not None:
                names.append(assertion.name)
                candidates.append(assertion.formula)
            else:
                given.append(assertion.formula)
        candidates += self.assumptions
        if names:
            from strsolve.dialogue.solver import Dialogue

            dialogue = Dialogue(self.engine, Model())
            for formula in given:
                dialogue.add(formula, 0)
        else:
            dialogue = self._continued()
        kept = shrink_core(dialogue, candidates, self._seconds_taken, timeout)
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
