"""Small traversals of formulas that have quantifiers."""

from __future__ import annotations

from smtlib_frontend.build import is_quantifier
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.fragment import is_binder


def ground_terms(formulas: list[Term]) -> list[Term]:
    """The subterms that lie under no binder, arguments first."""
    return postorder(formulas, (), lambda term: () if is_binder(term) else term.args)


def outermost_quantifiers(formulas: list[Term]) -> list[Term]:
    return [term for term in ground_terms(formulas) if is_quantifier(term)]


def head_of(term: Term) -> tuple[str, str, str, int]:
    """What two terms share if they apply the same function."""
    return term.op, term.text, term.sort, len(term.args)


def describe(quantifier: Term) -> str:
    return "the quantifier over " + ", ".join(variable.text for variable in quantifier.args[:-1])
