"""Quantifiers and lambdas: their parts, their free variables and their instances."""

from __future__ import annotations

from smtlib_frontend.build import is_quantifier
from smtlib_frontend.hints import Callable, Sequence
from smtlib_frontend.lambdas import abstraction
from smtlib_frontend.operators import BOOL, Op
from smtlib_frontend.terms import Term, fresh, make_from, operation, with_args
from smtlib_frontend.walk import postorder


def quantify(
    op: Op, variables: Sequence[Term], body: Term, triggers: Sequence[Sequence[Term]] = ()
) -> Term:
    """`forall` or `exists` over fresh variables. A trigger is the terms of one `:pattern`."""
    if not variables:
        return body
    for trigger in triggers:
        body = operation("pattern", BOOL, [body, *trigger]) if trigger else body
    return make_from(op, [*variables, body])


def bound_by(term: Term) -> tuple[Term, ...]:
    """The variables of a quantifier, or the parameters of a lambda. Any other term has none."""
    return term.args[:-1] if is_quantifier(term) or term.op == "lambda" else ()


def body_of(quantifier: Term) -> Term:
    body = quantifier.args[-1]
    while body.op == "pattern":
        body = body.args[0]
    return body


def triggers_of(quantifier: Term) -> list[tuple[Term, ...]]:
    triggers = []
    body = quantifier.args[-1]
    while body.op == "pattern":
        triggers.append(body.args[1:])
        body = body.args[0]
    return triggers[::-1]


class Binders:
    """Remembers the free variables of terms. `spend` is told of the work, in terms visited."""

    def __init__(self, spend: Callable[[int], None]) -> None:
        self._spend = spend
        self._free: dict[Term, tuple[Term, ...]] = {}

    def free(self, root: Term) -> tuple[Term, ...]:
        """The fresh variables, as all bound ones are, and parameters that the term leaves open."""
        known = self._free
        if root not in known:
            for term in postorder([root], known):
                self._spend(1)
                bound = bound_by(term)
                found = {v: None for arg in term.args for v in known[arg] if v not in bound}
                is_variable = term.op == "parameter" or (term.op == "var" and term.number > 0)
                known[term] = (term,) if is_variable else tuple(found)
        return known[root]

    def mentions(self, term: Term, variables: Sequence[Term]) -> bool:
        return any(variable in variables for variable in self.free(term))

    def instance(self, root: Term, values: dict[Term, Term]) -> Term:
        """The values in place of fresh variables, where those are free. Nothing is captured."""
        variables = list(values)
        changing = postorder([root], values, lambda t: self._changing_args(t, variables))
        exposed = variables + [v for value in values.values() for v in self.free(value)]
        images = dict(values)
        for term in changing:
            self._spend(2)
            if not self.mentions(term, variables):
                images[term] = term
            elif any(v in exposed for v in bound_by(term)):
                images[term] = self._renamed_instance(term, values)
            else:
                images[term] = with_args(term, [images[arg] for arg in term.args])
        return images[root]

    def _changing_args(self, term: Term, variables: list[Term]) -> tuple[Term, ...]:
        return term.args if self.mentions(term, variables) else ()

    def _renamed_instance(self, binder: Term, values: dict[Term, Term]) -> Term:
        names = {variable: fresh(variable.text, variable.sort) for variable in bound_by(binder)}
        body = self.instance(binder.args[-1], {**values, **names})
        if binder.op == "lambda":
            return abstraction(list(names.values()), body)
        return make_from(binder.op, [*names.values(), body])
