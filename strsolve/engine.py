"""From assertions to a checked answer: reduce, split, run the schedule, rebuild, check."""

from __future__ import annotations

import os

from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import MAX_CHAR
from smtlib_frontend.terms import FALSE, Term
from smtlib_frontend.walk import postorder
from strsolve.automata.transductions import refusal_among
from strsolve.budget import (
    STEPS_TO_SET_UP,
    UNLIMITED,
    WITNESS_TOO_LONG,
    OutOfSteps,
    OutOfTime,
    Unsupported,
)
from strsolve.checker.evaluate import Evaluator
from strsolve.interruption import Interruption
from strsolve.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.procedures.interface import Context, Problem, Procedure
from strsolve.regex.languages import Languages
from strsolve.rewrite.components import components
from strsolve.rewrite.preprocess import Reduction, reduce
from strsolve.rewrite.rewriter import Rewriter
from strsolve.routing import Census, alternate, first_turn, plain_part, suits_z3
from strsolve.schedule import FIRST_ROUND_STEPS, GROWTH, Entry, entries_for
from strsolve.trace import TRACE, names_of

# Caches grow with the work done, so they are dropped between checks after this much of it.
_STEPS_BETWEEN_CLEARINGS: Final = 1_000_000


class ModelRejected(Exception):
    """A procedure's model does not satisfy the assertions, which is a bug."""


def _is_strict() -> bool:
    """Under test a bug is an exception; for users it only costs an answer."""
    return "STRSOLVE_STRICT" in os.environ


def rejected(assertion: Term, model: Model) -> Unknown:
    if _is_strict():
        raise ModelRejected(assertion, model.values)
    return Unknown("internal error: a model failed its check")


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
            refusal = refusal_among(self._problem.context.languages, self._problem.subterms)
            self.answer = Unknown(refusal or self._reason)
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
            if self._reason != WITNESS_TOO_LONG:  # That explains why the others fail, too.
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

    def __init__(self, last_character: int = MAX_CHAR) -> None:
        self.context = Context(self._solve, last_character)
        self.context.solve_plain = self._solve_plain
        # The steps after which each check ends.
        self.step_limit: int | None = None
        # Counts the checks after which whatever was kept from earlier ones must be dropped.
        self.mishaps = 0
        self._interruption = Interruption(self.context)
        self._attempts: dict[frozenset[Term], _Attempt] = {}
        self._cleared_at = 0

    def check(self, assertions: list[Term], timeout: float | None = None) -> Answer:
        return self.guarded(lambda: self._check(assertions), timeout)

    def _check(self, assertions: list[Term]) -> Answer:
        subterms = postorder(assertions)
        census = Census(subterms)
        if suits_z3(subterms):
            if census.is_plain() and not census.divisions:
                answer = self.checked(self._solve_arithmetic(assertions), assertions)
            else:
                from strsolve.core.direct import solve_directly

                answer = solve_directly(assertions, subterms, self.context)
            if not isinstance(answer, Unknown):
                return answer
        return self.checked(self._route(assertions, census), assertions)

    def _solve_arithmetic(self, assertions: list[Term]) -> Answer:
        """The rewriter comes first, since z3 writes nests of shared terms out in full."""
        reduction = reduce(assertions, self.context.rewriter)
        left = reduction.assertions
        if FALSE in left or not left:
            answer = self._solve_reduced(left)
        else:
            from strsolve.core.direct import solve_directly

            answer = solve_directly(left, postorder(left), self.context)
        if isinstance(answer, Sat):
            reduction.extend(answer.model)
        return answer

    def guarded(self, check: Callable[[], Answer], timeout: float | None) -> Answer:
        """Runs a check within the limits. However it ends, the engine is fit for the next."""
        budget = self.context.budget
        if budget.spent - self._cleared_at > _STEPS_BETWEEN_CLEARINGS:
            self._clear()
        budget.limit = UNLIMITED if self.step_limit is None else budget.spent + self.step_limit
        budget.set_timeout(timeout)
        self._interruption.arm()
        try:
            answer = self._answer(check)
        finally:
            was_interrupted = self._interruption.disarm()
            budget.limit = UNLIMITED
            budget.set_timeout(None)
            if was_interrupted:
                # z3 may have dropped any call since, so nothing that it said can be kept.
                self._recover()
                self.context.session = None
        return Unknown("interrupted") if was_interrupted else answer

    def interrupt(self) -> None:
        """Ends the running check, if there is one. Any thread may call it."""
        self._interruption.request()

    def _answer(self, check: Callable[[], Answer]) -> Answer:
        try:
            return check()
        except OutOfTime:
            return self._abandon("timeout")
        except OutOfSteps:
            return self._abandon("resourceout")
        except Unsupported as error:
            return Unknown(str(error))
        except MemoryError:
            self._recover()
            return Unknown("memout")
        except RecursionError:
            self._recover()
            return Unknown("the input is nested too deeply")
        except BaseException:
            self._recover()
            raise

    def _solve(self, assertions: list[Term]) -> Answer:
        return self._route(assertions, Census(postorder(assertions)))

    def _route(self, assertions: list[Term], census: Census) -> Answer:
        originals = assertions
        if census.converts_strings():
            from strsolve.codes.lowering import lowered

            assertions = lowered(assertions)
            census = Census(postorder(assertions))
        if census.recursions:
            from strsolve.recursion.solving import solve_recursive

            return solve_recursive(assertions, originals, self.context)
        if census.quantifiers:
            from strsolve.quantifiers.solving import solve_quantified

            return solve_quantified(assertions, self.context)
        if not census.suits_core():
            try:
                return self._solve_plain(assertions)
            except Unsupported:
                if not census.divisions:
                    raise
        from strsolve.core.search import OneOffSearch

        search = OneOffSearch(assertions, self.context, census.suits_tuning())
        return self.in_turns(search.run, assertions, census)

    def in_turns(
        self, core: Callable[[], Answer], assertions: list[Term], census: Census
    ) -> Answer:
        """Lets the pipeline take turns with a search of the core."""
        pipeline = self._pipeline(assertions, census.is_plain())
        steps = first_turn(census.size)
        return alternate(core, pipeline, census.is_plain(), steps, self.context.budget)

    def _solve_plain(self, assertions: list[Term]) -> Answer:
        return self._pipeline(assertions, True)()

    def _pipeline(self, assertions: list[Term], are_plain: bool) -> Callable[[], Answer]:
        """A function that solves the plain assertions, and goes on after `OutOfSteps`."""
        reductions: list[Reduction] = []

        def run() -> Answer:
            if not reductions:
                plain = assertions if are_plain else plain_part(assertions)
                reductions.append(reduce(plain, self.context.rewriter))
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
            self.context.budget.spend(STEPS_TO_SET_UP + len(problem.subterms))
        return self._attempts[key]

    def checked(self, answer: Answer, assertions: list[Term]) -> Answer:
        if isinstance(answer, Sat):
            context = self.context
            evaluator = Evaluator(answer.model, context.budget, self._solve, context.last_character)
            for assertion in assertions:
                if evaluator.value(assertion) is not True:
                    return rejected(assertion, answer.model)
        return answer

    def _recover(self) -> None:
        """After an exception that may have left anything half done."""
        self.mishaps += 1
        self._clear()

    def _abandon(self, reason: str) -> Unknown:
        """A procedure that was stopped at an arbitrary point cannot be resumed."""
        self._attempts = {k: a for k, a in self._attempts.items() if a.answer is not None}
        return Unknown(reason)

    def _clear(self) -> None:
        self.context.languages = Languages(self.context.budget, self.context.last_character)
        self.context.rewriter = Rewriter(self.context.languages)
        self._attempts = {}
        self._cleared_at = self.context.budget.spent
