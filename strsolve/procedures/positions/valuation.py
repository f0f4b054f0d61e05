"""A model of the skeleton, and the part of it that the assertions' truth rests on."""

from __future__ import annotations

from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import FALSE, TRUE, Term
from strsolve.procedures.positions.linear import Sum
from strsolve.procedures.positions.skeleton import Fact, Skeleton


class Valuation:
    """Asks z3 only for the unknowns, and for each only once."""

    def __init__(self, skeleton: Skeleton, roots: list[Term]) -> None:
        self._skeleton = skeleton
        self._numbers: dict[Term, int] = {}
        self._truths: dict[Term, bool] = {TRUE: True, FALSE: False}
        self.relevant: dict[Term, None] = {}
        # The facts that strings must meet for the roots to be true.
        self.facts: dict[Fact, None] = {}
        self._justify(roots)

    def number(self, value: Sum) -> int:
        result = value.constant
        for unknown, weight in value.weights.items():
            known = self._numbers.get(unknown)
            if known is None:
                known = self._numbers[unknown] = self._skeleton.solver.int_value(unknown)
            result += weight * known
        return result

    def holds(self, formula: Term) -> bool:
        truths = self._truths
        stack = [formula]
        while stack:
            term = stack[-1]
            missing = None if term in truths else self._evaluate(term)
            if missing is None:
                stack.pop()
            else:
                stack += missing
        return truths[formula]

    def _evaluate(self, term: Term) -> list[Term] | None:
        """Record the truth of a formula, or return the operands that are needed first."""
        truths, op = self._truths, term.op
        self._skeleton.budget.spent += 1
        if op == "<=":
            row = self._skeleton.row_of_atom[term]
            truths[term] = self.number(row.sum) <= term.args[1].number
            return None
        if op == "var":
            truths[term] = self._skeleton.solver.bool_value(term)
            return None
        missing = [arg for arg in term.args if arg not in truths]
        if missing:
            return missing
        values = [truths[arg] for arg in term.args]
        if op == "not":
            truths[term] = not values[0]
        elif op == "and":
            truths[term] = False not in values
        elif op == "or":
            truths[term] = True in values
        elif op == "=":
            truths[term] = values[0] == values[1]
        else:
            truths[term] = values[1] if values[0] else values[2]
        return None

    def _justify(self, roots: list[Term]) -> None:
        stack = roots[::-1]
        while stack:
            term = stack.pop()
            if term in self.relevant:
                continue
            self.relevant[term] = None
            self._skeleton.budget.spend()
            if term.sort == BOOL and term.args:
                stack += self._reasons(term)
                continue
            meaning = self._skeleton.meanings.get(term)
            if meaning is not None:
                stack += meaning.terms
                for fact in meaning.facts:
                    if self.holds(fact.guard):
                        self.facts[fact] = None
                        stack += fact.terms

    def _reasons(self, formula: Term) -> list[Term]:
        """Operands whose values decide the formula's."""
        op, args = formula.op, formula.args
        if op == "<=":
            return self._skeleton.row_of_atom[formula].unknowns
        if op == "ite":
            return [args[0], args[1] if self.holds(args[0]) else args[2]]
        if (op == "or" or op == "and") and self.holds(formula) == (op == "or"):
            deciding = [arg for arg in args if self._truths[arg] == (op == "or")]
            for arg in deciding:
                if (arg.args[0] if arg.op == "not" else arg) in self.relevant:
                    return [arg]
            return deciding[:1]
        return list(args)
