"""Splitting a conjunction into parts that share no variable."""

from __future__ import annotations

from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder


def components(assertions: list[Term]) -> list[list[Term]]:
    """Smallest first. Precondition: no uninterpreted function occurs."""
    leaders: dict[Term, Term] = {}
    for term in postorder(assertions):
        groups = [leader_of(leaders, arg) for arg in term.args if arg in leaders]
        if groups or term.op == "var":
            leader = leaders[term] = groups[0] if groups else term
            for group in groups:
                leaders[group] = leader
    parts: dict[Term, list[Term]] = {}
    for assertion in assertions:
        key = leader_of(leaders, assertion) if assertion in leaders else assertion
        parts.setdefault(key, []).append(assertion)
    return sorted(parts.values(), key=len)


def leader_of(leaders: dict[Term, Term], term: Term) -> Term:
    """The representative of a term in a union-find forest, which it joins if it is new."""
    leaders.setdefault(term, term)
    while leaders[term] is not term:
        leaders[term] = leaders[leaders[term]]
        term = leaders[term]
    return term
