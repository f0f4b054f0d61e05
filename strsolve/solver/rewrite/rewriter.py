"""Applies the rules, innermost first, until none applies."""

from __future__ import annotations

from smtlib_frontend.build import is_constant
from smtlib_frontend.operators import REGLAN, SIGNATURES, Op
from smtlib_frontend.terms import Term, with_args
from strsolve.base.budget import STEPS_TO_VISIT
from strsolve.base.model import Model, as_term, as_value
from strsolve.languages.regex.languages import Languages
from strsolve.solver.operators.table import OPERATORS
from strsolve.solver.rewrite.concrete import operate
from strsolve.solver.rewrite.entailment import Entailment, Rule
from strsolve.solver.rewrite.nests import flattened
from strsolve.solver.rewrite.rules.table import RULES


class Rewriter:
    """Remembers every normal form that it has found. It does not look under quantifiers."""

    def __init__(self, languages: Languages, rules: dict[Op, list[Rule]] | None = None) -> None:
        self.languages = languages
        self.budget = languages.budget
        self.entailment = Entailment(languages)
        self._rules = RULES if rules is None else rules
        self._normal: dict[Term, Term] = {}

    def rewrite(self, root: Term) -> Term:
        normal = self._normal
        if root in normal:
            return normal[root]
        # For each term in progress, the term whose normal form it will take.
        successors: dict[Term, Term] = {}
        opened: set[Term] = set()
        stack = [root]
        while stack:
            term = stack[-1]
            if term in normal:
                stack.pop()
            elif not term.args or term.op == "forall" or term.op == "exists":
                normal[term] = term
            elif term in successors:
                # A successor is unfinished only if rules go round in a circle, which ends here.
                normal[term] = normal.get(successors[term], term)
            else:
                self.budget.spend(STEPS_TO_VISIT + len(term.args))
                successor = self._step(term) if term in opened else flattened(term)
                if successor is not term:
                    successors[term] = successor
                    stack.append(successor)
                elif term in opened:
                    normal[term] = term
                else:
                    opened.add(term)
                    stack.extend([arg for arg in term.args[::-1] if arg not in normal])
        return normal[root]

    def _step(self, term: Term) -> Term:
        args = [self._normal.get(arg, arg) for arg in term.args]
        rebuilt = with_args(term, args)
        if rebuilt is not term:
            return rebuilt
        if self._is_foldable(term):
            values = [as_value(arg) for arg in args]
            return as_term(operate(term, values, Model(), self.languages))
        for rule in self._rules.get(term.op, ()):
            result = rule(term, self.entailment)
            if result is not None and result is not term:
                return result
        return term

    def _is_foldable(self, term: Term) -> bool:
        """Equality of languages takes a search, and division by zero has no fixed value."""
        if term.op not in SIGNATURES and term.op not in OPERATORS:
            return False
        if term.sort == REGLAN or term.args[0].sort == REGLAN:
            return False
        if not all(is_constant(arg) or arg.sort == REGLAN for arg in term.args):
            return False
        if term.op == "div" or term.op == "mod":
            return term.args[1].number != 0
        return all(self.entailment.is_ground(arg) for arg in term.args if arg.sort == REGLAN)
