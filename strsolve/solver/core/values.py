"""The values of terms in z3's model, each read once."""

from __future__ import annotations

from smtlib_frontend.terms import FALSE, TRUE, Term
from strsolve.bridge.implicants import is_connective
from strsolve.bridge.solver import ArithSolver


class Z3Values:
    """Valid until the solver's next check."""

    def __init__(self, solver: ArithSolver) -> None:
        self._solver = solver
        self._truths: dict[Term, bool] = {TRUE: True, FALSE: False}
        self._integers: dict[Term, int] = {}
        self._classes: dict[Term, int] = {}

    def truth(self, formula: Term) -> bool:
        truths = self._truths
        if formula in truths:
            return truths[formula]
        # z3 forgets what it has evaluated, so it is asked about atoms only.
        stack = [formula]
        places = [0]
        while stack:
            term, place = stack[-1], places[-1]
            if not is_connective(term):
                truths[term] = self._solver.bool_value(term)
            else:
                args, is_junction = term.args, term.op == "and" or term.op == "or"
                while place < len(args) and args[place] in truths:
                    if is_junction and truths[args[place]] == (term.op == "or"):
                        break
                    place += 1
                if place < len(args) and args[place] not in truths:
                    places[-1] = place
                    stack.append(args[place])
                    places.append(0)
                    continue
                if is_junction:
                    truths[term] = (place < len(args)) == (term.op == "or")
                else:
                    truths[term] = _connected(term, [truths[arg] for arg in args])
            stack.pop()
            places.pop()
        return truths[formula]

    def integer(self, term: Term) -> int:
        if term.op == "int":
            return term.number
        if term not in self._integers:
            self._integers[term] = self._solver.int_value(term)
        return self._integers[term]

    def class_of(self, term: Term) -> int:
        if term not in self._classes:
            self._classes[term] = self._solver.value(term)
        return self._classes[term]


def _connected(formula: Term, truths: list[bool]) -> bool:
    op = formula.op
    if op == "not":
        return not truths[0]
    if op == "=>":
        return not truths[0] or truths[1]
    if op == "ite":
        return truths[1] if truths[0] else truths[2]
    return truths[0] == truths[1] if op == "=" else len(set(truths)) == len(truths)
