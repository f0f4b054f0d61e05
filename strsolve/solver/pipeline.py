"""Plain assertions: rewrite them, split them again, and let the procedures take turns."""

from __future__ import annotations

from smtlib_frontend.hints import Callable
from smtlib_frontend.terms import FALSE, Term
from strsolve.base.budget import STEPS_TO_SET_UP
from strsolve.base.model import Answer, Model, Sat, Unknown, Unsat
from strsolve.base.portfolio import Portfolio, Run, failure_among
from strsolve.base.trace import TRACE, names_of
from strsolve.solver.components import split
from strsolve.solver.context import Context
from strsolve.solver.procedures.interface import Problem
from strsolve.solver.rewrite.preprocess import reduce
from strsolve.solver.schedule import procedures_for


class _Attempt(Portfolio):
    """The procedures' progress on one problem."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(procedures_for(problem), problem.context.budget)
        self._problem = problem

    def run_round(self, is_alone: bool) -> None:
        if TRACE.is_on:
            TRACE.note(f"component of {names_of(self._problem.variables)}")
        super().run_round(is_alone)

    def reason(self) -> str:
        from strsolve.solver.operators.transductions import refusal_among

        problem = self._problem
        return refusal_among(problem.context.languages, problem.subterms) or super().reason()


class Pipeline:
    """Keeps the progress on each problem, and its answer."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self._attempts: dict[frozenset[Term], Portfolio] = {}

    def start(self, assertions: list[Term]) -> Run:
        return self.after_rewriting(assertions, self._solve_reduced)

    def after_rewriting(self, assertions: list[Term], solve: Callable[[list[Term]], Answer]) -> Run:
        """`solve` gets what the rewriter leaves undecided."""
        reduction = reduce(assertions, self.context.rewriter)
        left = reduction.assertions
        TRACE.formulas("after rewriting", left)

        def run() -> Answer:
            if left and FALSE not in left:
                answer = solve(left)
            else:
                self.context.budget.count("answered-by-rewriting")
                answer = Unsat() if left else Sat(Model())
            if isinstance(answer, Sat):
                reduction.extend(answer.model)
            return answer

        return run

    def drop_unfinished(self) -> None:
        """A procedure that was stopped at an arbitrary point cannot be resumed."""
        self._attempts = {k: a for k, a in self._attempts.items() if a.answer is not None}

    def _solve_reduced(self, assertions: list[Term]) -> Answer:
        components = split(assertions)
        parts = [components.in_order(part) for part in components.of(components.places)]
        attempts = [self._attempt(part) for part in sorted(parts, key=len)]
        if any(attempt.is_running for attempt in attempts):
            return Unknown("a problem was reduced to itself")
        failure = failure_among(attempts)
        if failure is not None:
            return failure
        model = Model()
        for attempt in attempts:
            if isinstance(attempt.answer, Sat):
                model.update(attempt.answer.model)
        return Sat(model)

    def _attempt(self, assertions: list[Term]) -> Portfolio:
        key = frozenset(assertions)
        if key not in self._attempts:
            problem = Problem(assertions, self.context)
            self._attempts[key] = _Attempt(problem)
            self.context.budget.spend(STEPS_TO_SET_UP + len(problem.subterms))
        return self._attempts[key]
