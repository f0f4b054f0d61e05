"""Bounds on a problem's own `str.to_int` terms, for the procedures that come after."""

from __future__ import annotations

from smtlib_frontend.build import (
    ONE,
    ZERO,
    at_most,
    implies,
    length,
    minus,
    scaled,
    total,
)
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import TRUE, Term, integer
from strsolve.automata.lengths import length_set
from strsolve.procedures.interface import Problem
from strsolve.procedures.numerals.abstraction import ArithmeticAbstraction
from strsolve.procedures.numerals.cases import Case
from strsolve.procedures.numerals.words import ten_to
from strsolve.regex.node import exceeds
from strsolve.rewrite.rewriter import Rewriter

_MAX_DIGITS: Final = 20


def facts_from(problem: Problem, abstraction: ArithmeticAbstraction, root: Case) -> list[Term]:
    """A short numeral is small, and one that cannot start with 0 outgrows its length."""
    rewriter = Rewriter(problem.context.languages)
    facts = []
    for number in problem.subterms:
        word = abstraction.word_of.get(number.args[0]) if number.op == "str.to_int" else None
        if word is None:
            continue
        domain = root.domains[word]
        lengths = length_set(domain, problem.context.budget)
        if not exceeds(lengths.greatest(), _MAX_DIGITS):
            facts.append(at_most(number, integer(ten_to(lengths.greatest()) - 1)))
        if not domain.step(domain.initial, ord("0")):
            digits = max(1, min(_MAX_DIGITS, lengths.least()))
            further = minus(length(number.args[0]), integer(digits))
            secant = scaled(ten_to(digits - 1), total([ONE, scaled(9, further)]))
            facts.append(implies(at_most(ZERO, number), at_most(secant, number)))
    return [fact for fact in map(rewriter.rewrite, facts) if fact is not TRUE]
