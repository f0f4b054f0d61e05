"""A model of the skeleton, and the part of it that the assertions' truth rests on."""

from __future__ import annotations

from smtlib_frontend.terms import FALSE, TRUE, Term
from strsolve.base.linear.forms import LinearForm
from strsolve.bridge.implicants import Implicant
from strsolve.solver.procedures.positions.skeleton import CharacterConstraint, Skeleton


class SkeletonModel:
    """Asks z3 only for the unknowns, and for each only once."""

    def __init__(self, skeleton: Skeleton, roots: list[Term]) -> None:
        self._skeleton = skeleton
        self._numbers: dict[Term, int] = {}
        self._truths: dict[Term, bool] = {TRUE: True, FALSE: False}
        # The constraints that the strings must meet for the roots to be true.
        self.constraints: dict[CharacterConstraint, None] = {}
        implicant = Implicant(self.holds, skeleton.budget, self._dependencies)
        implicant.justify(roots)
        self.relevant = implicant.relevant

    def number(self, form: LinearForm) -> int:
        result = form.constant
        for unknown, coefficient in form.coefficients.items():
            known = self._numbers.get(unknown)
            if known is None:
                known = self._numbers[unknown] = self._skeleton.solver.int_value(unknown)
            result += coefficient * known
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
            form = self._skeleton.form_of_atom[term].form
            truths[term] = self.number(form) <= term.args[1].number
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

    def _dependencies(self, term: Term) -> list[Term]:
        """What becomes relevant with an atom, an unknown or a string. Notes its constraints."""
        if term.op == "<=":
            return self._skeleton.form_of_atom[term].unknowns
        dependencies = self._skeleton.dependencies_of.get(term)
        if dependencies is None:
            return []
        terms = list(dependencies.terms)
        for constraint in dependencies.constraints:
            if self.holds(constraint.guard):
                self.constraints[constraint] = None
                terms += constraint.terms
        return terms
