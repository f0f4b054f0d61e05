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
from strsolve.checker.incremental import WatchedModel
from strsolve.core.search import Search
from strsolve.dialogue.mirror import Mirror
from strsolve.model import Answer, Model, Sat, Unknown, Value, as_term


class Neighbourhood:
    """`scratch` is an empty core, and is left so. `fixed` has values that assertions demand."""

    def __init__(
        self, model: WatchedModel, scratch: Mirror, fixed: dict[Term, list[Value]]
    ) -> None:
        self._model = model
        self._scratch = scratch
        self._fixed = fixed
        self._formulas: list[Term] = []
        self._seen: set[Term] = set()
        self._original: dict[Term, Value] = {}

    def run(self) -> Answer:
        """`sat` has changed the watched model. Any other end leaves its variables as they were."""
        is_solved = False
        try:
            answer = self._grow()
            is_solved = isinstance(answer, Sat)
            return answer
        finally:
            self._scratch.pop_to(0)
            if not is_solved:
                self._model.assign(self._original)

    def _grow(self) -> Answer:
        scratch, model = self._scratch, self._model
        preferred: list[Term] = []
        while True:
            violated = model.violated()
            if not violated:
                return Sat(Model())
            if set(violated) <= set(self._formulas):
                return Unknown("the value of an assertion cannot be found")
            preferred += self._take_in(violated)
            scratch.catch_up(self._formulas, [1] * len(self._formulas), [])
            search = Search(scratch.abstraction, scratch.conjunctions, self._formulas, [])
            search.preferred = preferred
            try:
                answer = search.run()
            finally:
                search.close()
            if not isinstance(answer, Sat):
                return answer
            preferred = search.preferred
            model.update(answer.model)

    def _take_in(self, assertions: list[Term]) -> list[Term]:
        """Returns that each variable that is new keeps its value."""
        self._formulas += assertions
        kept = []
        for term in postorder(assertions, self._seen):
            self._seen.add(term)
            if term.op == "var":
                self._original[term] = self._model.variable(term)
                if term in self._fixed:
                    self._formulas.append(_having(term, self._fixed[term][0]))
                elif term.sort in (BOOL, INT, STRING):
                    kept.append(_having(term, self._original[term]))
        return kept


def _having(variable: Term, value: Value) -> Term:
    if variable.sort == BOOL:
        return variable if value else negate(variable)
    return equal(variable, as_term(value))
