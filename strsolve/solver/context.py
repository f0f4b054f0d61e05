"""What all problems of one solver share."""

from __future__ import annotations

from smtlib_frontend.hints import TYPE_CHECKING, Any, Callable
from smtlib_frontend.operators import MAX_CHAR
from smtlib_frontend.terms import Term
from strsolve.base.budget import Budget
from strsolve.base.model import Answer
from strsolve.languages.regex.languages import Languages
from strsolve.solver.rewrite.rewriter import Rewriter

if TYPE_CHECKING:
    from strsolve.bridge.session import Z3Session
    from strsolve.bridge.solver import ArithSolver


class Registration:
    """How to `start` an extension of the core. `needed_by` is not asked about plain terms."""

    def __init__(
        self,
        name: str,
        start: Callable[[Context, list[Term]], Any],
        needed_by: Callable[[Term], bool],
        owns_sort: Callable[[str], bool] | None = None,
    ) -> None:
        self.name = name
        self.start = start
        self.needed_by = needed_by
        self.owns_sort = owns_sort


class Context:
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
        self.extensions: list[Registration] = []
        self.statistics = self.budget.statistics
        self.session: Z3Session | None = None
        self._isolated: Z3Session | None = None

    def arith_solver(self) -> ArithSolver:
        """A new, empty solver for Booleans and integers. The first one loads z3."""
        from strsolve.bridge.solver import ArithSolver

        return ArithSolver(self.z3_session(), self.budget)

    def z3_session(self, is_isolated: bool = False) -> Z3Session:
        """One that `is_isolated` is in a worker process, for theories on which z3 may run wild."""
        if is_isolated:
            from strsolve.bridge.session import isolated_session

            if self._isolated is None or not self._isolated.takes_new_work():
                self._isolated = isolated_session(self.budget)
            if self._isolated is not None:
                return self._isolated
        if self.session is None:
            from strsolve.bridge.session import Z3Session

            self.session = Z3Session()
        return self.session
