"""`str.extract` has no value where its regex does not match.

OSTRICH makes it a relation after negation normal form, so an atom that needs such a value is
neither true nor false: Kleene's three-valued logic. A formula is replaced by "it is true".
"""

from __future__ import annotations

from smtlib_frontend.binders import body_of, quantify, triggers_of
from smtlib_frontend.build import all_of, any_of, is_quantifier, ite, negate
from smtlib_frontend.dialects.ostrich import domain_of
from smtlib_frontend.errors import SortError
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import TRUE, Term, bound_by
from smtlib_frontend.walk import postorder


def require_total(roots: list[Term]) -> None:
    if any(domain_of(term) is not TRUE for term in postorder(roots)):
        raise SortError("str.extract is not supported in a recursive function, lambda or objective")


def is_true(root: Term) -> Term:
    # Only for the terms that may lack a value: when they have one, are true, and are false.
    defined: dict[Term, Term] = {}
    truth: dict[Term, tuple[Term, Term]] = {}

    def sides(formula: Term) -> tuple[Term, Term]:
        return truth.get(formula) or (formula, negate(formula))

    for term in postorder([root]):
        op, needs = term.op, [defined.get(arg, TRUE) for arg in term.args]
        if op == "ite":
            needs[1:] = [ite(term.args[0], *needs[1:])] if needs[1:] != [TRUE, TRUE] else []
        condition = all_of([*needs, domain_of(term)])
        if condition is TRUE:
            continue
        if op == "lambda":
            require_total([term])
        if op == "not":
            truth[term] = sides(term.args[0])[::-1]
        elif op in ("and", "or", "=>"):
            pairs = [sides(arg) for arg in term.args]
            if op == "=>":
                pairs[:-1] = [pair[::-1] for pair in pairs[:-1]]
            join, dual = (all_of, any_of) if op == "and" else (any_of, all_of)
            truth[term] = join([pair[0] for pair in pairs]), dual([pair[1] for pair in pairs])
        elif is_quantifier(term):
            (true, false), bound = sides(body_of(term)), bound_by(term)
            opposite = quantify("exists" if op == "forall" else "forall", bound, false)
            truth[term] = quantify(op, bound, true, triggers_of(term)), opposite
        else:
            defined[term] = condition
            if term.sort == BOOL:
                truth[term] = all_of([condition, term]), all_of([condition, negate(term)])
            continue
        defined[term] = any_of(truth[term])
    return sides(root)[0]
