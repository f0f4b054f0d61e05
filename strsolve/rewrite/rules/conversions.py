"""Rules for lengths, codes, numerals, order and the maps on characters."""

from __future__ import annotations

from smtlib_frontend.build import ONE, length, negate
from smtlib_frontend.terms import Term, make, string

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Final

    from strsolve.rewrite.entailment import Entailment, Rule


def expand_at(term: Term, known: Entailment) -> Term | None:
    """at(s, i) ---> substr(s, i, 1)"""
    return make("str.substr", term.args[0], term.args[1], ONE)


def expand_is_digit(term: Term, known: Entailment) -> Term | None:
    """is_digit(s) ---> s in [0-9]"""
    return make("str.in_re", term.args[0], make("re.range", string("0"), string("9")))


def expand_order(term: Term, known: Entailment) -> Term | None:
    """s <= t ---> not (t < s)"""
    return negate(make("str.<", term.args[1], term.args[0]))


def length_of_concatenation(term: Term, known: Entailment) -> Term | None:
    """len(s t) ---> len(s) + len(t)"""
    return length(term.args[0])


RULES: Final[dict[str, list[Rule]]] = {
    "str.at": [expand_at],
    "str.is_digit": [expand_is_digit],
    "str.<=": [expand_order],
    "str.len": [length_of_concatenation],
}
