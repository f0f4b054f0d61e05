"""A datatype can hold sequences of itself, and z3 does not see through those to forbid a cycle.

So each value of such a sort gets a rank, which is greater than the ranks of its parts.
"""

from __future__ import annotations

from smtlib_frontend.build import ZERO, implies, less
from smtlib_frontend.datatypes import field_named, is_constructor
from smtlib_frontend.operators import INT
from smtlib_frontend.sorts import closure, kind
from smtlib_frontend.terms import TRUE, Term, operation
from strsolve.core.extension import Lemma
from strsolve.sequences.vocabulary import between, length


class Ranks:
    def __init__(self) -> None:
        self._inside: dict[str, set[str]] = {}

    def axioms(self, term: Term) -> list[Lemma]:
        if term.op == "constructor":
            parts = [(TRUE, arg, term) for arg in term.args]
        elif term.op == "selector":
            whole = term.args[0]
            owner = field_named(whole.sort, term.text)[0]
            parts = [(is_constructor(owner.name, whole), term, whole)]
        elif term.op == "seq.nth":
            parts = [(between(ZERO, term.args[1], length(term.args[0])), term, term.args[0])]
        else:
            return []
        return [
            Lemma("rank", implies(is_part, less(_rank(part), _rank(whole))))
            for is_part, part, whole in parts
            if self._is_on_a_cycle(part.sort, whole.sort)
        ]

    def _is_on_a_cycle(self, part: str, whole: str) -> bool:
        if part not in self._inside:
            inside = closure(part)
            self._inside[part] = set(inside) if any(kind(s) == "Seq" for s in inside) else set()
        return whole in self._inside[part]


def _rank(term: Term) -> Term:
    return operation("seq.rank", INT, (term,))
