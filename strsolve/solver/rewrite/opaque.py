"""Strings that are only compared with each other might as well be integers."""

from __future__ import annotations

from smtlib_frontend.build import equal, ite, less
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, STRING
from smtlib_frontend.terms import Term, fresh, integer
from strsolve.base.model import Value
from strsolve.base.union_find import UnionFind
from strsolve.solver.rewrite.concrete import Valuation
from strsolve.solver.rewrite.conjunction import Conjunction, Undo
from strsolve.solver.rewrite.survey import Survey

# Fewer variables are decided sooner than the arithmetic solver loads.
_MIN_VARIABLES: Final = 3


def _words_for_numbers(numbers: dict[Term, Term], literals: list[str]) -> Undo:
    """A literal's number stands for that literal, and other numbers for new words in order."""

    def undo(valuation: Valuation) -> None:
        values = {v: _integer(valuation.of(number)) for v, number in numbers.items()}
        words, taken = dict(enumerate(literals)), set(literals)
        unnamed = sorted({value for value in values.values() if value not in words})
        enough = len(unnamed) + len(taken)
        numerals = [str(rank).zfill(len(str(enough))) for rank in range(enough)]
        words.update(zip(unnamed, [numeral for numeral in numerals if numeral not in taken]))
        for variable, value in values.items():
            valuation.model.values[variable] = words[value]

    return undo


def number_opaque_strings(conjunction: Conjunction, survey: Survey) -> bool:
    """Takes each group of variables and literals that only `=`, `str.<` and `ite` connect.

    Not one with both an order and a literal: there may be too few strings below or between them.
    """
    replacements: dict[Term, Term] = {}
    for group in _opaque_groups(survey):
        literals = {side: None for term in group for side in term.args if side.op == "string"}
        numbers = {literal: integer(index) for index, literal in enumerate(literals)}
        for term in group:
            if term.op == "var":
                numbers[term] = fresh("number", INT)
            elif term.op == "ite":
                numbers[term] = ite(term.args[0], numbers[term.args[1]], numbers[term.args[2]])
            else:
                left, right = numbers[term.args[0]], numbers[term.args[1]]
                replacements[term] = equal(left, right) if term.op == "=" else less(left, right)
        variables = {term: numbers[term] for term in group if term.op == "var"}
        conjunction.trail.append(_words_for_numbers(variables, [word.text for word in literals]))
    return conjunction.change([], [], replacements)


def _opaque_groups(survey: Survey) -> list[list[Term]]:
    """The variables, choices and comparisons of each group, arguments first."""
    if not any(_is_comparison(t) and all(_is_plain(s) for s in t.args) for t in survey.subterms):
        return []
    connected = UnionFind()
    spoiled: list[Term] = []
    for term in survey.subterms:
        strings = [arg for arg in term.args if arg.sort == STRING and arg.op != "string"]
        if not _is_comparison(term) and not (term.op == "ite" and term.sort == STRING):
            spoiled += [*strings, term] if term.args and term.sort == STRING else strings
            continue
        for member in [term, *strings]:
            connected.union(term, member)
    excluded = {connected.find(term) for term in spoiled}
    groups: dict[Term, list[Term]] = {}
    for term in survey.subterms:
        if term in connected and connected.find(term) not in excluded:
            groups.setdefault(connected.find(term), []).append(term)
    return [group for group in groups.values() if _is_worth_numbering(group)]


def _is_worth_numbering(group: list[Term]) -> bool:
    is_ordered = any(term.op == "str.<" for term in group)
    if is_ordered and any(side.op == "string" for term in group for side in term.args):
        return False
    return sum([1 for term in group if term.op == "var"]) >= _MIN_VARIABLES


def _is_comparison(term: Term) -> bool:
    return term.op == "str.<" or (term.op == "=" and term.args[0].sort == STRING)


def _is_plain(term: Term) -> bool:
    return term.op == "var" or term.op == "ite"


def _integer(value: Value) -> int:
    assert isinstance(value, int)
    return value
