"""Small traversals of formulas that have quantifiers."""

from __future__ import annotations

from smtlib_frontend.build import is_constant, is_quantifier
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.fragment import is_binder


def fixed_variables(formulas: list[Term]) -> dict[Term, Term]:
    """The constants that the formulas equate variables with."""
    fixed = {}
    for formula in formulas:
        for name, value in (formula.args, formula.args[::-1]) if formula.op == "=" else ():
            if name.op == "var" and is_constant(value):
                fixed[name] = value
    return fixed


def called_functions(terms: list[Term]) -> set[str]:
    return {term.text for term in postorder(terms) if term.op == "apply"}


def head_of(term: Term) -> tuple[str, str, str, int]:
    """What two terms share if they apply the same function."""
    return term.op, term.text, term.sort, len(term.args)


def is_select(term: Term) -> bool:
    return term.op == "foreign" and term.text == "select"


def polarities(formulas: list[Term]) -> list[tuple[Term, bool]]:
    """The outermost quantifiers, each with a truth value that the formulas may need it to have."""
    seen: dict[tuple[Term, bool], None] = {}
    pending = [(formula, True) for formula in formulas]
    while pending:
        term, truth = pending.pop()
        if (term, truth) in seen:
            continue
        seen[term, truth] = None
        if term.op == "and" or term.op == "or":
            pending += [(arg, truth) for arg in term.args]
        elif term.op == "not" or term.op == "=>":
            pending += [(term.args[0], not truth), *[(arg, truth) for arg in term.args[1:]]]
        elif not is_binder(term):
            pending += [(arg, either) for arg in term.args for either in (True, False)]
    return [(term, truth) for term, truth in seen if is_quantifier(term)]


def describe(quantifier: Term) -> str:
    return "the quantifier over " + ", ".join(variable.text for variable in quantifier.args[:-1])
