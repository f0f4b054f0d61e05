"""Choosing triggers: terms of a quantifier's body whose matches suggest its instances."""

from __future__ import annotations

from smtlib_frontend.binders import body_of, triggers_of
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import BINDERS, Term
from smtlib_frontend.walk import free_variables, postorder
from strsolve.solver.theories.quantifiers.formulas import is_select
from strsolve.solver.theories.quantifiers.reads import is_read

_UNINTERPRETED: Final = ("apply", "selector", "constructor")
_NEVER_MATCHED: Final = ("ite", "=", "distinct", "not", "and", "or", "=>", "xor", *BINDERS)


def triggers_for(quantifier: Term) -> list[tuple[Term, ...]]:
    """The script's own; or the least terms that have all variables; or several that do together.

    An axiom about the theories alone gets none: it is valid or it is false, whatever the goal.
    """
    given = triggers_of(quantifier)
    if given:
        return given
    variables = set(quantifier.args[:-1])
    subterms = postorder([body_of(quantifier)])
    if not any(term.op in ("var", "apply") for term in subterms):
        return []
    covered: dict[Term, frozenset[Term]] = {}
    for term in subterms:
        if variables.issuperset(free_variables(term)):
            covered[term] = _determined(term, variables, covered)
    calls = [term for term in covered if covered[term] and _is_call(term)]
    reads = [term for term in covered if covered[term] and is_read(term)]
    whole = [term for term in calls + reads if covered[term] == variables]
    if whole:
        return [(term,) for term in whole if not _has_smaller(term, whole)]
    return _cover(calls + reads, covered, variables)


def _is_call(term: Term) -> bool:
    return term.op in _UNINTERPRETED or is_select(term)


def _determined(
    term: Term, variables: set[Term], covered: dict[Term, frozenset[Term]]
) -> frozenset[Term]:
    """The variables to which a match of the term can give values."""
    if term in variables:
        return frozenset([term])
    if term.op in _NEVER_MATCHED:
        return frozenset()
    args = term.args[:2] if is_read(term) else term.args
    return frozenset().union(*[covered.get(arg, ()) for arg in args])


def _has_smaller(term: Term, terms: list[Term]) -> bool:
    inside = set(postorder(term.args))
    return any(other in inside and is_read(other) == is_read(term) for other in terms)


def _cover(
    terms: list[Term], covered: dict[Term, frozenset[Term]], variables: set[Term]
) -> list[tuple[Term, ...]]:
    trigger = []
    missing = set(variables)
    while missing:
        best = max(terms, key=lambda term: len(covered[term] & missing), default=None)
        if best is None or missing.isdisjoint(covered[best]):
            return []
        trigger.append(best)
        missing -= covered[best]
    return [tuple(trigger)]
