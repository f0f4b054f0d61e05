"""An incremental solver."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NoReturn

from smtlib_frontend.build import all_of, any_of, equal, negate
from smtlib_frontend.operators import BOOL, INT, MAX_CODE_POINT
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import variables
from strsolve.api.expressions import Bool, Int, String, term_of
from strsolve.api.formatting import warn_of_suspects
from strsolve.api.results import Model, Result, UndecidedError, last_result
from strsolve.base.model import Unknown, Unsat, as_term
from strsolve.session.stack import AssertionStack, values_in

if TYPE_CHECKING:
    from strsolve.api.certificates import Certificate


class Solver:
    """Use a solver in one thread at a time. Timeouts are in seconds."""

    def __init__(self) -> None:
        self._stack = AssertionStack(MAX_CODE_POINT)
        self._assumptions: tuple[Bool | bool, ...] = ()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a solver cannot be copied or pickled: use push and pop, or a new solver")

    def add(self, *formulas: Bool | bool, name: str | None = None) -> None:
        """Formulas with a `name` can be part of an unsat core, as one."""
        terms = [term_of(formula, BOOL) for formula in formulas]
        for term in terms if name is None else [all_of(terms)]:
            self._stack.add(term, name)

    def minimize(self, term: Int) -> None:
        """Earlier objectives come first. They are popped as formulas are."""
        self._stack.add_objective(term_of(term, INT), maximise=False)

    def maximize(self, term: Int) -> None:
        self._stack.add_objective(term_of(term, INT), maximise=True)

    def push(self) -> None:
        self._stack.push(1)

    def pop(self) -> None:
        """Take back what was added since the matching `push`."""
        if self._stack.level == 0:
            raise IndexError("pop without a matching push")
        self._stack.pop(1)

    @contextmanager
    def scope(self) -> Iterator[None]:
        """A `push` before the block, and a `pop` after it."""
        self.push()
        try:
            yield
        finally:
            self.pop()

    def check(self, *assumptions: Bool | bool, timeout: float | None = None) -> Result:
        """`assumptions` hold for this check only. An unbounded objective gives "unknown"."""
        terms = [term_of(assumption, BOOL) for assumption in assumptions]
        warn_of_suspects(self._terms() + terms)
        self._stack.check(terms, checked_timeout(timeout))
        self._assumptions = assumptions
        return last_result(self._stack, self._terms() + terms)

    def unsat_core(self, *, timeout: float | None = None) -> list[str | Bool | bool]:
        """After "unsat": names of formulas, then assumptions, that conflict with the unnamed.

        None of them can be left out, unless showing that takes too long.
        """
        if not isinstance(self._stack.answer, Unsat):
            raise ValueError("there is no core: the last step was not a check that gave unsat")
        names, places = self._stack.core(True, checked_timeout(timeout))
        return [*names, *[self._assumptions[place] for place in places]]

    def certificate(self, *, timeout: float | None = None) -> Certificate:
        """After "unsat": its proof. Raises `NoCertificateError` if none can be made."""
        from strsolve.api.certificates import certificate_of

        if not isinstance(self._stack.answer, Unsat):
            raise ValueError("there is no proof: the last step was not a check that gave unsat")
        formulas = self._stack.formulas() + self._stack.assumptions
        return certificate_of(formulas, checked_timeout(timeout))

    def models(self, *terms: Bool | Int | String, timeout: float | None = None) -> Iterator[Model]:
        """Models of the present formulas, any two of which differ on one of `terms`.

        The default is all variables. Objectives are ignored. `timeout` is for each model, and
        `UndecidedError` is raised when it is not known whether there is another.
        """
        formulas = self._stack.formulas()
        watched = [term_of(term) for term in terms] or variables(formulas)
        warn_of_suspects(formulas + watched)
        return self._models(formulas, watched, checked_timeout(timeout))

    def _models(
        self, formulas: list[Term], watched: list[Term], timeout: float | None
    ) -> Iterator[Model]:
        stack = AssertionStack(MAX_CODE_POINT)
        for formula in formulas:
            stack.add(formula)
        while True:
            answer = stack.solve([], timeout)
            if isinstance(answer, Unsat):
                return
            if isinstance(answer, Unknown):
                raise UndecidedError(answer.reason)
            yield Model(answer.model, formulas + watched)
            values = zip(watched, values_in(answer.model, watched, None, MAX_CODE_POINT))
            stack.add(any_of([negate(equal(t, as_term(value))) for t, value in values]))

    def _terms(self) -> list[Term]:
        return self._stack.formulas() + [objective.term for objective in self._stack.objectives]


def checked_timeout(timeout: float | None) -> float | None:
    if timeout is not None and not timeout >= 0:
        raise ValueError(f"a timeout must not be negative, and this is {timeout}")
    return None if timeout is None or timeout > 1e6 else float(timeout)
