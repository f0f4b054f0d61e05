"""The core as one of the schedule's procedures, for a problem with Boolean structure."""

from __future__ import annotations

from smtlib_frontend.build import atom_of
from smtlib_frontend.operators import BOOL, STRING
from smtlib_frontend.terms import Term
from strsolve.base.model import Answer, Unknown
from strsolve.languages.regex.atoms import connected_formulas, membership
from strsolve.solver.core.search import OneOffSearch
from strsolve.solver.procedures.interface import Problem, Procedure
from strsolve.solver.procedures.skeleton import is_arithmetic


class Core(Procedure):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._search: OneOffSearch | None = None

    def run(self) -> Answer:
        if self._search is None:
            problem = self.problem
            has_choice = any(_is_choice(term) for term in problem.subterms)
            if not has_choice and all(self._is_literal(a) for a in problem.assertions):
                return Unknown("the string constraints are beyond the supported fragments")
            self._search = OneOffSearch(problem.assertions + problem.facts, self.context)
        return self._search.run()

    def _is_literal(self, formula: Term) -> bool:
        """The other procedures take arithmetic, and constraints on one string, of any shape."""
        atom = atom_of(formula)
        if not connected_formulas(atom) or is_arithmetic(atom):
            return True
        return membership(self.languages, atom) is not None


def _is_choice(term: Term) -> bool:
    if term.op != "ite" or term.sort == BOOL:
        return False
    return term.sort == STRING or not is_arithmetic(term.args[0])
