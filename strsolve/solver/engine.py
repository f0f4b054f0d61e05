"""A check: the plan runs within the limits, and its model is evaluated."""

from __future__ import annotations

from smtlib_frontend.hints import Callable, Final
from smtlib_frontend.operators import MAX_CHAR
from smtlib_frontend.terms import Term
from strsolve.base.budget import UNLIMITED, OutOfSteps, OutOfTime, Unsupported
from strsolve.base.log import Assertion
from strsolve.base.model import Answer, Sat, Unknown, is_strict
from strsolve.languages.regex.languages import Languages
from strsolve.solver.components import split
from strsolve.solver.context import Context
from strsolve.solver.dialogue.history import History
from strsolve.solver.extensions import EXTENSIONS
from strsolve.solver.interruption import Interruption
from strsolve.solver.pipeline import Pipeline
from strsolve.solver.plan import Plan
from strsolve.solver.rewrite.rewriter import Rewriter

# Caches grow with the work done, so they are dropped between checks after this much of it.
_STEPS_BETWEEN_CLEARINGS: Final = 1_000_000


class ModelRejected(Exception):
    """A procedure's model does not satisfy the assertions, which is a bug."""


class Engine:
    """Keeps rewritten terms, derivatives and the answers to components from check to check."""

    def __init__(self, last_character: int = MAX_CHAR) -> None:
        self.context = Context(self._solve, last_character)
        self.context.solve_plain = lambda assertions: self._pipeline.start(assertions)()
        self.context.extensions = EXTENSIONS
        # The steps after which each check ends.
        self.step_limit: int | None = None
        # Counts the checks after which whatever was kept from earlier ones must be dropped.
        self._mishaps = 0
        self._interruption = Interruption(self.context)
        self._pipeline = Pipeline(self.context)
        self._cleared_at = 0

    def check(self, assertions: list[Term], timeout: float | None = None) -> Answer:
        log = [Assertion(0, assertion) for assertion in assertions]
        return self.check_next(History(log, self.context), [], timeout)

    def check_next(
        self, history: History, assumptions: list[Term], timeout: float | None
    ) -> Answer:
        """Of the history's log as it is now."""
        return self.guarded(lambda: self._check(history, assumptions), timeout)

    def _check(self, history: History, assumptions: list[Term]) -> Answer:
        if history.mishaps != self._mishaps:
            history.start_afresh()
            history.mishaps = self._mishaps
        history.catch_up(assumptions)
        plan = Plan(history.components, self._pipeline, history)
        try:
            answer = plan.run()
        finally:
            plan.close()
        if not isinstance(answer, Sat):
            return answer
        model = history.model
        violated = model.first_violated()
        if violated is None:
            return Sat(model.snapshot())
        if is_strict():
            raise ModelRejected(violated, model.model.values)
        return Unknown("internal error: a model failed its check")

    def _solve(self, assertions: list[Term]) -> Answer:
        return Plan(split(assertions), self._pipeline).run()

    def guarded(self, check: Callable[[], Answer], timeout: float | None) -> Answer:
        """Runs a check within the limits. However it ends, the engine is fit for the next."""
        budget = self.context.budget
        if self.context.session is not None and self.context.session.has_many_sorts():
            # An interrupt reaches only one context, so no solver may stay in the old one.
            self._recover()
            self.context.session = None
        if budget.spent - self._cleared_at > _STEPS_BETWEEN_CLEARINGS:
            self._clear()
        before = budget.spent
        budget.limit = UNLIMITED if self.step_limit is None else before + self.step_limit
        budget.set_timeout(timeout)
        self._interruption.arm()
        try:
            answer = self._answer(check)
        finally:
            was_interrupted = self._interruption.disarm()
            if budget.spent >= UNLIMITED:  # Work on that scale was charged, and then refused.
                budget.spent = before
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

    def _recover(self) -> None:
        """After an exception that may have left anything half done."""
        self._mishaps += 1
        self._clear()

    def _abandon(self, reason: str) -> Unknown:
        self._pipeline.drop_unfinished()
        return Unknown(reason)

    def _clear(self) -> None:
        self.context.languages = Languages(self.context.budget, self.context.last_character)
        self.context.rewriter = Rewriter(self.context.languages)
        self._pipeline = Pipeline(self.context)
        self._cleared_at = self.context.budget.spent
