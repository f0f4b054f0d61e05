"""Axioms that define a function, `forall x. f(x) = t`, and the definitions written out."""

from __future__ import annotations

from smtlib_frontend.binders import body_of, instance
from smtlib_frontend.build import is_quantifier
from smtlib_frontend.symbols import Function
from smtlib_frontend.terms import Term, bound_by, with_args
from smtlib_frontend.walk import postorder, substitute, variables
from strsolve.base.budget import Budget
from strsolve.base.model import Model, as_term, default_value
from strsolve.solver.theories.quantifiers.formulas import called_functions


class Macros:
    """`assertions` have neither the defining axioms nor calls of the functions that they define."""

    def __init__(self, assertions: list[Term], budget: Budget) -> None:
        self._budget = budget
        self._definitions: dict[str, tuple[tuple[Term, ...], Term]] = {}
        self._images: dict[Term, Term] = {}
        needed = {assertion: _needed_functions(assertion) for assertion in assertions}
        self._in_lambdas = _functions_in_lambdas(assertions)
        others = []
        for assertion in assertions:
            found = _definition_in(assertion)
            if found is None or not self._can_define(found[0].text, found[1], assertion, needed):
                others.append(assertion)
            else:
                self._definitions[found[0].text] = found[0].args, found[1]
        self.assertions = [self._expanded(a) for a in others] if self._definitions else others

    def extend(self, model: Model) -> None:
        for name, (parameters, body) in self._definitions.items():
            model.definitions[name] = closed_function(list(parameters), body, model)

    def _can_define(
        self, name: str, body: Term, axiom: Term, needed: dict[Term, tuple[set[str], set[str]]]
    ) -> bool:
        if name in self._definitions:
            return False
        reached = postorder([body], (), self._parts)
        self._budget.spend(len(reached) + len(needed))
        has_quantifier = any(is_quantifier(term) for term in reached)
        if has_quantifier and name in self._in_lambdas:
            return False  # No method looks for quantifiers there.
        # A quantifier in place of a call would leave the other axiom without a trigger.
        for other, (named, triggers) in needed.items():
            if other is not axiom and (name in named or (has_quantifier and name in triggers)):
                return False
        return not any(term.op == "apply" and term.text == name for term in reached)

    def _parts(self, term: Term) -> tuple[Term, ...]:
        if term.op == "apply" and term.text in self._definitions:
            return (*term.args, self._definitions[term.text][1])
        return term.args

    def _expanded(self, root: Term) -> Term:
        images = self._images
        for term in postorder([root], images, self._parts):
            self._budget.spend()
            parts = [images[part] for part in self._parts(term)]
            if len(parts) == len(term.args):
                images[term] = with_args(term, parts)
            else:
                arguments = dict(zip(self._definitions[term.text][0], parts))
                images[term] = instance(parts[-1], arguments, self._budget.spend)
        return images[root]


def closed_function(parameters: list[Term], body: Term, model: Model) -> Function:
    """With values for its Skolem constants, which a printed model cannot name."""
    constants = [constant for constant in variables([body]) if constant.number]
    values = {c: as_term(model.values.get(c, default_value(c.sort))) for c in constants}
    return Function(parameters, substitute(body, values))


def _definition_in(axiom: Term) -> tuple[Term, Term] | None:
    bound: list[Term] = []
    while axiom.op == "forall":
        bound += bound_by(axiom)
        axiom = body_of(axiom)
    for call, body in (axiom.args, axiom.args[::-1]) if bound and axiom.op == "=" else ():
        is_general = len(call.args) == len(set(bound)) and set(call.args) == set(bound)
        if call.op == "apply" and is_general:
            return call, body
    return None


def _needed_functions(assertion: Term) -> tuple[set[str], set[str]]:
    """Those that a pattern or a recursive definition names; and those that may be triggers."""
    if assertion.op == "define-rec":
        return called_functions([assertion]), set()
    subterms = postorder([assertion]) if assertion.op == "forall" else []
    patterns = [t for term in subterms if term.op == "pattern" for t in term.args[1:]]
    calls = [] if _definition_in(assertion) else [term for term in subterms if term.op == "apply"]
    triggers = {call.text for call in calls if any(arg.op == "bound" for arg in call.args)}
    return called_functions(patterns), triggers


def _functions_in_lambdas(assertions: list[Term]) -> set[str]:
    """Those that a lambda calls, or may call once definitions are written out."""
    pending = [term for term in postorder(assertions) if term.op == "lambda"]
    definitions = [found for found in map(_definition_in, assertions) if found]
    names: set[str] = set()
    while called := called_functions(pending) - names:
        names |= called
        pending = [body for call, body in definitions if call.text in called]
    return names
