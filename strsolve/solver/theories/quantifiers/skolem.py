"""Skolemisation: constants in place of the variables of existential quantifiers."""

from __future__ import annotations

from smtlib_frontend.binders import body_of, outermost_quantifiers
from smtlib_frontend.build import all_of, any_of, implies, negate
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import Term, fresh
from smtlib_frontend.walk import postorder, substitute


def skolemised(assertion: Term) -> Term:
    """Opens the existential quantifiers that only conjunctions and disjunctions lie above."""
    parts: dict[Term, list[Term]] = {}

    def children(formula: Term) -> list[Term]:
        parts[formula] = _monotone_parts(formula)
        return parts[formula]

    images: dict[Term, Term] = {}
    for formula in postorder([assertion], (), children):
        operands = [images[part] for part in parts[formula]]
        if operands == parts[formula] and len(operands) != 1:
            images[formula] = formula
        else:
            images[formula] = all_of(operands) if _is_conjunction(formula) else any_of(operands)
    return images[assertion]


def opened(quantifier: Term) -> Term:
    """The body, on new constants. A run of like quantifiers is opened at once, to copy it once."""
    constants: dict[Term, Term] = {}
    body = quantifier
    while body.op == quantifier.op:
        constants.update({bound: fresh(bound.text, bound.sort) for bound in body.args[:-1]})
        body = body_of(body)
    return substitute(body, constants)


def _is_conjunction(formula: Term) -> bool:
    if formula.op == "not":
        return formula.args[0].op != "and"
    return formula.op == "and" or formula.op == "ite"


def _monotone_parts(formula: Term) -> list[Term]:
    positive = formula.op != "not"
    inner = formula if positive else formula.args[0]
    if inner.op == "and" or inner.op == "or":
        parts = list(inner.args)
    elif inner.op == "=>":
        parts = [negate(inner.args[0]), inner.args[1]]
    elif inner.op == "not":
        return [negate(inner)]
    elif inner.op == "ite" and inner.sort == BOOL and outermost_quantifiers(inner.args[1:]):
        condition, *branches = inner.args
        then, otherwise = branches if positive else map(negate, branches)
        return [implies(condition, then), any_of([condition, otherwise])]
    elif inner.op == ("exists" if positive else "forall"):
        parts = [opened(inner)]
    else:
        return []
    return parts if positive else [negate(part) for part in parts]
