"""Equivalent formulas with fewer and smaller quantifiers, all of them universal."""

from __future__ import annotations

from smtlib_frontend.binders import body_of, quantify, triggers_of
from smtlib_frontend.build import all_of, any_of, equal, is_quantifier, negate
from smtlib_frontend.terms import Term, bound_by, operation, with_args
from smtlib_frontend.walk import free_variables, mentions, postorder, transformed
from strsolve.base.budget import STEPS_TO_BUILD_TERM, STEPS_TO_VISIT, Budget
from strsolve.base.union_find import UnionFind
from strsolve.solver.rewrite.nests import junction_operands
from strsolve.solver.theories.quantifiers.solved_forms import without_a_variable


class Miniscoper:
    """Quantifiers that differ only in the names of their variables become one term."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._images: dict[Term, Term] = {}
        self._universals: dict[tuple[tuple[Term, ...], Term], Term] = {}
        self._representatives: dict[Term, Term] = {}

    def simplified(self, root: Term) -> Term:
        images = self._images
        for term in postorder([root], images, lambda t: () if t.op == "define-rec" else t.args):
            self._budget.spend()
            args = [images.get(arg, arg) for arg in term.args]
            if is_quantifier(term):
                images[term] = self._quantifier(with_args(term, args))
            elif term.op == "=":
                images[term] = equal(args[0], args[1])
            elif term.op == "distinct" and len(args) == 2:
                images[term] = negate(equal(args[0], args[1]))
            else:
                images[term] = term if term.op == "define-rec" else with_args(term, args)
        return images[root]

    def _quantifier(self, term: Term) -> Term:
        is_universal = term.op == "forall"
        body = body_of(term) if is_universal else negate(body_of(term))
        variables = [v for v in term.args[:-1] if v in free_variables(body)]
        unused = [v for v in term.args[:-1] if v not in variables]
        triggers = [t for t in triggers_of(term) if self._covers(t, variables, unused)]
        if triggers:
            result = self._shared(quantify("forall", variables, body, triggers))
        else:
            result = self._universal(tuple(variables), body)
        return result if is_universal else negate(result)

    def _covers(self, trigger: tuple[Term, ...], used: list[Term], unused: list[Term]) -> bool:
        free = {variable for term in trigger for variable in free_variables(term)}
        return free.issuperset(used) and free.isdisjoint(unused)

    def _universal(self, variables: tuple[Term, ...], body: Term) -> Term:
        variables = tuple(v for v in variables if v in free_variables(body))
        if variables and (variables, body) not in self._universals:
            self._budget.spend(STEPS_TO_BUILD_TERM)
            self._universals[variables, body] = self._narrowed(variables, body)
        return self._universals[variables, body] if variables else body

    def _narrowed(self, variables: tuple[Term, ...], body: Term) -> Term:
        conjuncts = junction_operands([body], True)
        if len(conjuncts) != 1:
            return all_of([self._universal(variables, conjunct) for conjunct in conjuncts])
        literals = junction_operands([body], False)
        shorter = without_a_variable(variables, literals)
        if shorter is not None:
            return self._universal(variables, self.simplified(any_of(shorter)))
        groups = self._independent(variables, literals)
        if len(groups) != 1:
            return any_of([self._universal(variables, any_of(group)) for group in groups])
        if body.op == "forall":
            inner, triggers = body.args[:-1], triggers_of(body)
            if all(self._covers(trigger, list(variables), []) for trigger in triggers):
                return self._shared(quantify("forall", variables + inner, body_of(body), triggers))
        return self._shared(quantify("forall", variables, body))

    def _independent(self, variables: tuple[Term, ...], literals: list[Term]) -> list[list[Term]]:
        """The literals, in groups that share none of the variables."""
        connected = UnionFind()
        for index, literal in enumerate(literals):
            for variable in free_variables(literal):
                if variable in variables:
                    connected.union(index, variable)
        groups: dict[object, list[Term]] = {}
        for index, literal in enumerate(literals):
            groups.setdefault(connected.find(index), []).append(literal)
        return list(groups.values())

    def _shared(self, quantifier: Term) -> Term:
        subterms = postorder([quantifier])
        self._budget.spend(STEPS_TO_VISIT * len(subterms))
        bound = dict.fromkeys(variable for term in subterms for variable in bound_by(term))
        if mentions(quantifier, bound):
            return quantifier
        names = {v: operation("bound", v.sort, (), "", -i) for i, v in enumerate(bound, 1)}
        (key,) = transformed([quantifier], lambda term: names.get(term, term))
        return self._representatives.setdefault(key, quantifier)
