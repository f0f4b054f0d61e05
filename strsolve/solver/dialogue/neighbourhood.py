"""A search among only those assertions that a change has been seen to break.

This is large neighbourhood search (Shaw, "Using Constraint Programming and Local Search Methods
to Solve Vehicle Routing Problems", 1998), with a neighbourhood that unsat cores choose: each
variable keeps its value until that is in the way.
"""

from __future__ import annotations

from smtlib_frontend.build import equal, negate
from smtlib_frontend.operators import BOOL, INT, STRING
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.log import Assertion
from strsolve.base.model import Answer, Model, Sat, Unknown, Value, as_term
from strsolve.solver.census import Census
from strsolve.solver.dialogue.history import History
from strsolve.solver.dialogue.mirror import Mirror, take_mirror


class Neighbourhood:
    def __init__(self, history: History, census: Census) -> None:
        self._census = census
        self._history = history
        self._model = history.model
        self._fixed = history.fixed
        self._log: list[Assertion] = []
        self._formulas: list[Term] = []
        self._taken: set[Term] = set()
        self._seen: set[Term] = set()
        self._original: dict[Term, Value] = {}

    def run(self, first: list[Term]) -> Answer:
        """Starts with these assertions. Only `sat` leaves the watched model's variables changed."""
        is_solved = False
        mirror = take_mirror(self._history.mirrors, self._log, self._census, self._history.context)
        try:
            answer = self._grow(mirror, first)
            is_solved = isinstance(answer, Sat)
            return answer
        finally:
            self._log.clear()
            self._history.mirrors.append(mirror)
            if not is_solved:
                self._model.assign(self._original)

    def _grow(self, mirror: Mirror, first: list[Term]) -> Answer:
        model, log = self._model, self._log
        preferred = self._take_in(first)
        while True:
            violated = model.violated()
            if not violated:
                return Sat(model.model)
            if log and self._taken.issuperset(violated):
                return Unknown("the value of an assertion cannot be found")
            preferred += self._take_in([each for each in violated if each not in self._taken])
            log += [Assertion(1, formula) for formula in self._formulas[len(log) :]]
            search = mirror.search(self._formulas, [])
            search.preferred = preferred
            search.start_from(violated, self._violated_after)
            try:
                answer = search.run()
            finally:
                search.close()
            if not isinstance(answer, Sat):
                return answer
            preferred = search.preferred
            model.update(answer.model)

    def _violated_after(self, changes: Model) -> list[Term]:
        self._model.update(changes)
        return [formula for formula in self._model.violated() if formula in self._taken]

    def _take_in(self, assertions: list[Term]) -> list[Term]:
        """Returns that each variable that is new keeps its value."""
        self._formulas += assertions
        self._taken.update(assertions)
        kept = []
        for term in postorder(assertions, self._seen):
            self._seen.add(term)
            if term.op == "var":
                self._original[term] = self._model.variable(term)
                if term in self._fixed:
                    self._formulas.append(_having(term, self._fixed[term]))
                elif term.sort in (BOOL, INT, STRING):
                    kept.append(_having(term, self._original[term]))
        return kept


def _having(variable: Term, value: Value) -> Term:
    if variable.sort == BOOL:
        return variable if value else negate(variable)
    return equal(variable, as_term(value))
