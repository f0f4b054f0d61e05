"""A datatype can hold sequences of itself, and z3 does not see through those to forbid a cycle.

So each value of such a sort gets a rank, which is greater than the ranks of its parts.
"""

from __future__ import annotations

from smtlib_frontend.build import ZERO, all_of, equal, implies, less
from smtlib_frontend.datatypes import field_named, is_constructor, select
from smtlib_frontend.operators import INT
from smtlib_frontend.sorts import closure, constructors, kind
from smtlib_frontend.terms import TRUE, Term, operation
from strsolve.solver.core.extension import Lemma
from strsolve.solver.theories.sequences.vocabulary import between, is_sequence, length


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
        elif term.op == "foreign" and term.text == "select":
            parts = [(TRUE, term, term.args[0])]
        else:
            return []
        return [
            Lemma("rank", implies(is_part, less(_rank(part), _rank(whole))))
            for is_part, part, whole in parts
            if self._is_on_a_cycle(part.sort, whole.sort)
        ]

    def against_cycle(self, element: Term, is_filler: bool) -> list[Lemma]:
        """For an element whose value holds itself, in a field that z3 filled as no term reads it.

        The places of a filler have no ranks, so its sequences are made empty.
        """
        lemmas = []
        # A term, the tests under which it is part of the element, and the selectors that led to it.
        reached: list[tuple[Term, list[Term], list[str]]] = [(element, [], [])]
        for whole, tests, path in reached:
            if is_filler and is_sequence(whole) and path:
                lemmas.append(Lemma("rank", implies(all_of(tests), equal(length(whole), ZERO))))
            for case in constructors(whole.sort) if kind(whole.sort) == "datatype" else []:
                for name, sort in case.fields:
                    if name not in path and self._is_on_a_cycle(sort, whole.sort):
                        field, test = select(name, whole), is_constructor(case.name, whole)
                        lemmas += self.axioms(field)
                        reached.append((field, [*tests, test], [*path, name]))
        return lemmas

    def _is_on_a_cycle(self, part: str, whole: str) -> bool:
        if part not in self._inside:
            inside = closure(part)
            self._inside[part] = set(inside) if any(kind(s) == "Seq" for s in inside) else set()
        return whole in self._inside[part]


def _rank(term: Term) -> Term:
    return operation("seq.rank", INT, (term,))
