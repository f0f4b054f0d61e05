"""Splitting a conjunction into parts that share no variable."""

from __future__ import annotations

from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.union_find import UnionFind


def components(assertions: list[Term]) -> list[list[Term]]:
    """Smallest first. Precondition: no uninterpreted function occurs."""
    connected = UnionFind()
    for term in postorder(assertions):
        open_args = [arg for arg in term.args if arg in connected]
        if open_args or term.op == "var":
            members = [*open_args, term]
            for member in members:
                connected.union(members[0], member)
    parts: dict[Term, list[Term]] = {}
    for assertion in assertions:
        parts.setdefault(connected.find(assertion), []).append(assertion)
    return sorted(parts.values(), key=len)
