"""What a procedure is given, and what it must offer."""

from __future__ import annotations

from smtlib_frontend.hints import TYPE_CHECKING, mypyc_attr
from smtlib_frontend.operators import BOOL, INT
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.model import Answer, Model, Value
from strsolve.solver.context import Context
from strsolve.solver.rewrite.concrete import Valuation

if TYPE_CHECKING:
    from strsolve.bridge.solver import ArithSolver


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
