"""From assertions to a checked answer: reduce, split, run the schedule, rebuild, check."""

from __future__ import annotations

import os

from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.terms import FALSE, Term
from strsolve.budget import UNLIMITED, OutOfSteps, OutOfTime, Unsupported
from strsolve.checker.evaluate import Evaluator
from strsolve.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.procedures.interface import Context, Problem, Procedure
from strsolve.regex.languages import Languages
from strsolve.rewrite.components import components
from strsolve.rewrite.preprocess import Reduction, reduce
from strsolve.rewrite.rewriter import Rewriter
from strsolve.routing import Shape, alternate, first_turn
from strsolve.schedule import FIRST_ROUND_STEPS, GROWTH, Entry, entries_for
from strsolve.trace import TRACE, names_of

# Caches grow with the work done, so they are dropped between checks after this much of it.
_STEPS_BETWEEN_CLEARINGS: Final = 1_000_000


class ModelRejected(Exception):
    """A procedure's model does not satisfy the assertions, which is a bug."""


def _is_strict() -> bool:
    """Under test a bug is an exception; for users it only costs an answer."""
    return "STRSOLVE_STRICT" in os.environ


class _Attempt:
    """The schedule's progress on one problem."""

    def __init__(self, problem: Problem) -> None:
        self.answer: Answer | None = None
        self.running = False
        self._problem = problem
        self._waiting = entries_for(problem)
        self._started: dict[Entry, Procedure] = {}
        self._round = 0
        self._turns: list[Entry] = []
        self._reason = "no procedure applies"

    def run_round(self) -> None:
        """Finish the current round, which an enclosing limit may have cut short before."""
        if TRACE.is_on:
            TRACE.note(f"component of {names_of(self._problem.variables)}")
        if not self._turns:
            self._turns = [entry for entry in self._waiting if entry.first_round <= self._round]
        self.running = True
        try:
            while self._turns and self.answer is None:
                self._take_turn(self._turns[0])
                del self._turns[0]
        finally:
            self.running = False
        self._round += 1
        if self.answer is None and not self._waiting:
            self.answer = Unknown(self._reason)
        if self.answer is not None:
            self._started.clear()

    def _take_turn(self, entry: Entry) -> None:
        context = self._problem.context
        before = context.budget.spent
        answer: Answer | None = None
        steps = entry.share * FIRST_ROUND_STEPS * GROWTH**self._round
        TRACE.begin_turn(entry.name, self._round, steps)
        try:
            with context.budget.at_most(steps):
                answer = self._run(entry)
        finally:
            TRACE.end_turn(entry.name, answer, context.budget.spent - before)
        context.count(f"steps-{entry.name.lower()}", context.budget.spent - before)
        if isinstance(answer, Unknown):
            self._reason = answer.reason
            if answer.is_final:
                self.answer = Unknown(answer.reason)  # Not final for a problem around this one.
            self._waiting.remove(entry)
            self._started.pop(entry, None)
        elif answer is not None:
            self.answer = answer
            context.count(f"answered-by-{entry.name.lower()}")

    def _run(self, entry: Entry) -> Answer:
        try:
            if entry not in self._started:
                self._started[entry] = entry.start(self._problem)
            return self._started[entry].run()
        except (OutOfSteps, OutOfTime, MemoryError):
            raise
        except Unsupported as error:
            return Unknown(str(error))
        except RecursionError:
            return Unknown("the input is nested too deeply")
        except Exception as bug:  # Compiled, a name holds one type of exception only.
            if _is_strict():
                raise
            return Unknown(f"internal error in {entry.name}: {bug!r}")


class Engine:
    """Keeps rewritten terms, derivatives and the answers to components from check to check."""

    def __init__(self) -> None:
        self.context = Context(self._solve)
        self.context.solve_plain = self._solve_plain
        self._attempts: dict[frozenset[Term], _Attempt] = {}
        self._cleared_at = 0

    def check(self, assertions: list[Term], timeout: float | None = None) -> Answer:
        budget = self.context.budget
        if budget.spent - self._cleared_at > _STEPS_BETWEEN_CLEARINGS:
            self._clear()
        budget.limit = UNLIMITED
        budget.set_timeout(timeout)
        try:
            answer = self._solve(assertions)
            return self._checked(answer, assertions) if isinstance(answer, Sat) else answer
        except OutOfTime:
            return self._abandon("timeout")
        except MemoryError:
            self._clear()
            return Unknown("memout")
        except RecursionError:
            return self._abandon("the input is nested too deeply")
        except Unsupported as error:
            return Unknown(str(error))
        except KeyboardInterrupt:
            self._abandon("interrupted")
            raise
        finally:
            budget.set_timeout(None)

    def _solve(self, assertions: list[Term]) -> Answer:
        shape = Shape(assertions)
        if shape.has_recursion:
            from strsolve.recursion.solving import solve_recursive

            return solve_recursive(assertions, self.context)
        if shape.has_quantifier:
            from strsolve.quantifiers.solving import solve_quantified

            return solve_quantified(assertions, self.context)
        if shape.is_plain and not shape.suits_core:
            try:
                return self._solve_plain(assertions)
            except Unsupported:
                if not shape.may_divide_by_zero:
                    raise
        from strsolve.core.search import OneOffSearch

        search = OneOffSearch(assertions, self.context)
        pipeline = self._pipeline(assertions if shape.is_plain else shape.plain_part(assertions))
        steps = first_turn(len(shape.subterms))
        return alternate(search.run, pipeline, shape.is_plain, steps, self.context.budget)

    def _solve_plain(self, assertions: list[Term]) -> Answer:
        return self._pipeline(assertions)()

    def _pipeline(self, assertions: list[Term]) -> Callable[[], Answer]:
        """A function that goes on after `OutOfSteps`."""
        reductions: list[Reduction] = []

        def run() -> Answer:
            if not reductions:
                reductions.append(reduce(assertions, self.context.rewriter))
                TRACE.formulas("after rewriting", reductions[0].assertions)
            answer = self._solve_reduced(reductions[0].assertions)
            if isinstance(answer, Sat):
                reductions[0].extend(answer.model)
            return answer

        return run

    def _solve_reduced(self, assertions: list[Term]) -> Answer:
        if FALSE in assertions:
            self.context.count("answered-by-rewriting")
            return Unsat()
        attempts = [self._attempt(part) for part in components(assertions)]
        if not attempts:
            self.context.count("answered-by-rewriting")
        if any(attempt.running for attempt in attempts):
            return Unknown("a problem was reduced to itself")
        # Rounds alternate between components, so that a hard one cannot hide a false one.
        unfinished = attempts
        while unfinished:
            for attempt in unfinished:
                if attempt.answer is None:
                    attempt.run_round()
                if isinstance(attempt.answer, Unsat):
                    return attempt.answer
            unfinished = [attempt for attempt in unfinished if attempt.answer is None]
        model = Model()
        for attempt in attempts:
            if isinstance(attempt.answer, Unknown):
                return attempt.answer
            if isinstance(attempt.answer, Sat):
                model.update(attempt.answer.model)
        return Sat(model)

    def _attempt(self, assertions: list[Term]) -> _Attempt:
        key = frozenset(assertions)
        if key not in self._attempts:
            problem = Problem(assertions, self.context)
            self._attempts[key] = _Attempt(problem)
            self.context.budget.spend(20 + len(problem.subterms))
        return self._attempts[key]

    def _checked(self, answer: Sat, assertions: list[Term]) -> Answer:
        evaluator = Evaluator(answer.model, self.context.budget, self._solve)
        values = [evaluator.value(assertion) for assertion in assertions]
        if all(value is True for value in values):
            return answer
        if _is_strict():
            raise ModelRejected(assertions[values.index(False)], answer.model.values)
        return Unknown("internal error: a model failed its check")

    def _abandon(self, reason: str) -> Unknown:
        """A procedure that was stopped at an arbitrary point cannot be resumed."""
        self._attempts = {k: a for k, a in self._attempts.items() if a.answer is not None}
        return Unknown(reason)

    def _clear(self) -> None:
        self.context.languages = Languages(self.context.budget)
        self.context.rewriter = Rewriter(self.context.languages)
        self._attempts = {}
        self._cleared_at = self.context.budget.spent
