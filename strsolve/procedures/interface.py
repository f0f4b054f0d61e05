"""What a procedure is given, and what it must offer."""

from __future__ import annotations

from smtlib_frontend.hints import TYPE_CHECKING, Callable, mypyc_attr
from smtlib_frontend.operators import BOOL, INT, MAX_CHAR
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.budget import Budget
from strsolve.model import Answer, Model, Value
from strsolve.regex.languages import Languages
from strsolve.rewrite.concrete import Valuation
from strsolve.rewrite.rewriter import Rewriter

if TYPE_CHECKING:
    from strsolve.arith.session import Z3Session
    from strsolve.arith.solver import ArithSolver


class Context:
    """What all problems of one solver share."""

    def __init__(
        self, solve: Callable[[list[Term]], Answer], last_character: int = MAX_CHAR
    ) -> None:
        # The end of the alphabet. Only plain terms may be solved with another than SMT-LIB's.
        self.last_character = last_character
        self.budget = Budget()
        self.languages = Languages(self.budget, last_character)
        self.rewriter = Rewriter(self.languages)
        # The whole engine, for a procedure that reduces its problem to others. It takes any
        # terms and works within the current allowance of steps.
        self.solve = solve
        # The same without a turn for the core first, for terms that the procedures know.
        self.solve_plain = solve
        self.statistics: dict[str, int] = {}
        self.session: Z3Session | None = None
        self._isolated: Z3Session | None = None

    def count(self, event: str, times: int = 1) -> None:
        self.statistics[event] = self.statistics.get(event, 0) + times

    def arith_solver(self) -> ArithSolver:
        """A new, empty solver for Booleans and integers. The first one loads z3."""
        from strsolve.arith.solver import ArithSolver

        return ArithSolver(self.z3_session(), self.budget)

    def z3_session(self, is_isolated: bool = False) -> Z3Session:
        """One that `is_isolated` is in a worker process, for theories on which z3 may run wild."""
        if is_isolated:
            from strsolve.arith.worker import isolated_session

            if self._isolated is None or not self._isolated.is_usable():
                self._isolated = isolated_session(self.budget)
            if self._isolated is not None:
                return self._isolated
        if self.session is None:
            from strsolve.arith.session import Z3Session

            self.session = Z3Session()
        return self.session


class Problem:
    """A conjunction of assertions in the rewriter's normal form, connected by shared variables."""

    def __init__(self, assertions: list[Term], context: Context) -> None:
        self.assertions = assertions
        self.context = context
        self.subterms = postorder(assertions)
        self.variables = [term for term in self.subterms if term.op == "var"]
        self.operators = {term.op for term in self.subterms}
        # Consequences of the assertions, in normal form, that procedures leave for each other.
        self.facts: list[Term] = []

    def is_satisfied_by(self, model: Model) -> bool:
        valuation = Valuation(model, self.context.languages)
        return all(valuation.of(assertion) is True for assertion in self.assertions)

    def arithmetic_values(self, solver: ArithSolver) -> dict[Term, Value]:
        """What the solver's model gives to the integer and Boolean variables."""
        values: dict[Term, Value] = {}
        for variable in self.variables:
            if variable.sort == INT:
                values[variable] = solver.int_value(variable)
            elif variable.sort == BOOL:
                values[variable] = solver.bool_value(variable)
        return values


@mypyc_attr(allow_interpreted_subclasses=True)
class Procedure:
    """One method at work on one problem.

    The constructor does no real work. The engine calls `run` once a round, each time with more
    steps, until it returns: `OutOfSteps` ends a round, so `run` keeps what it can resume from.
    `Unknown` or `Unsupported` takes the procedure out of the schedule. A subclass narrows the
    result type of `run` to the answers that it can give.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.context = problem.context
        self.budget = problem.context.budget
        self.languages = problem.context.languages

    def run(self) -> Answer:
        raise NotImplementedError
