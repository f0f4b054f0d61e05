"""Assertions in levels, and the checks on them."""

from __future__ import annotations

from time import monotonic

from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.budget import Budget, OutOfSteps, OutOfTime, Unsupported
from strsolve.checker.evaluate import Evaluator, evaluate
from strsolve.engine import Engine
from strsolve.model import Answer, Model, Sat, Value

_STEPS_TO_TRY_A_MODEL: Final = 100_000


class Assertion:
    """One with a `name` may be left out of an unsat core."""

    def __init__(self, level: int, formula: Term, name: str | None) -> None:
        self.level = level
        self.formula = formula
        self.name = name


class Objective:
    """After a check, `best` is the best value found, and `outcome` says what is known of it."""

    def __init__(self, level: int, term: Term, maximise: bool, name: str) -> None:
        self.level = level
        self.term = term
        self.maximise = maximise
        self.name = name
        self.best: int | None = None
        # "optimal", "unbounded" or "open".
        self.outcome = "open"


class AssertionStack:
    """`answer` and `model` are those of the last check, until the assertions change."""

    def __init__(self) -> None:
        self.engine = Engine()
        self.level = 0
        self.assertions: list[Assertion] = []
        self.objectives: list[Objective] = []
        self.answer: Answer | None = None
        self.model: Model | None = None
        self._assumptions: list[Term] = []
        self._seconds_taken = 0.0
        self._earlier_model: Model | None = None

    def add(self, formula: Term, name: str | None = None) -> None:
        self.assertions.append(Assertion(self.level, formula, name))
        self.forget_answer()

    def add_objective(self, term: Term, maximise: bool, name: str = "") -> None:
        self.objectives.append(Objective(self.level, term, maximise, name))
        self.forget_answer()

    def push(self, levels: int) -> None:
        self.level += levels
        self.forget_answer()

    def pop(self, levels: int) -> None:
        self.level -= levels
        while self.assertions and self.assertions[-1].level > self.level:
            self.assertions.pop()
        while self.objectives and self.objectives[-1].level > self.level:
            self.objectives.pop()
        self.forget_answer()

    def clear(self) -> None:
        self.level = 0
        self.assertions = []
        self.objectives = []
        self._earlier_model = None
        self.forget_answer()

    def forget_answer(self) -> None:
        self.answer = self.model = None
        self._assumptions = []

    def formulas(self) -> list[Term]:
        return [assertion.formula for assertion in self.assertions]

    def check(self, assumptions: list[Term], timeout: float | None) -> Answer:
        """With objectives, `sat` means optimal; after `unknown`, `model` may be the best found."""
        self.forget_answer()
        started = monotonic()
        formulas = self.formulas() + assumptions
        clock = Budget(_STEPS_TO_TRY_A_MODEL, timeout)
        answer: Answer
        if self._earlier_model is not None and _satisfies(self._earlier_model, formulas, clock):
            answer = Sat(self._earlier_model)
        else:
            answer = self.engine.check(formulas, clock.seconds_left())
        self._seconds_taken = monotonic() - started
        model = answer.model if isinstance(answer, Sat) else None
        for objective in self.objectives:
            objective.best, objective.outcome = None, "open"
        if model is not None and self.objectives:
            from strsolve.interpreter.optimisation import Optimiser

            optimiser = Optimiser(self.engine, formulas, model, clock.seconds_left())
            answer = optimiser.optimise(self.objectives)
            model = optimiser.model
        self.answer, self.model, self._assumptions = answer, model, assumptions
        # A function's name may have other sorts by the next check.
        if model is not None and not model.functions:
            self._earlier_model = model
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
        candidates += self._assumptions
        kept = shrink_core(self.engine, given, candidates, self._seconds_taken, timeout)
        count = len(names)
        return [names[i] for i in kept if i < count], [i - count for i in kept if i >= count]


def _satisfies(model: Model, formulas: list[Term], budget: Budget) -> bool:
    """Worth a try: a symbolic executor's last model takes one side of its next branch."""
    evaluator = Evaluator(model, budget)
    try:
        return all(evaluator.value(formula) is True for formula in formulas[::-1])
    except (OutOfSteps, OutOfTime, Unsupported):
        return False


def values_in(model: Model, terms: list[Term], timeout: float | None) -> list[Value]:
    """Raises `Unsupported` if they cannot be found, or not in time."""
    try:
        return evaluate(terms, model, Budget(seconds=timeout))
    except OutOfTime:
        raise Unsupported("the time limit passed while evaluating") from None
