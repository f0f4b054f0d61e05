"""Cheap facts about strings, which z3 is told when it first meets a term."""

from __future__ import annotations

from smtlib_frontend.build import (
    EMPTY_STRING,
    MINUS_ONE,
    ONE,
    ZERO,
    all_of,
    any_of,
    at_most,
    equal,
    implies,
    in_ranges,
    ite,
    length,
    less,
    negate,
    total,
)
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import INT, MAX_CHAR, Op
from smtlib_frontend.terms import TRUE, Term, application, integer, make, operation
from strsolve.base.budget import Unsupported
from strsolve.base.model import Model, as_term
from strsolve.bridge.session import CHARACTER
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import EMPTY, UNBOUNDED
from strsolve.solver.core.translation import is_wide_distinct
from strsolve.solver.operators.table import measure, row_of
from strsolve.solver.rewrite.concrete import value_of

# The functions whose values on every literal z3 is told, once one of them occurs.
MEASURES: Final[tuple[Op, ...]] = ("str.len", "str.to_int", "str.to_code")

# The value of a longer numeral would burden every later step of z3's arithmetic.
_MOST_DIGITS: Final = 100


def measured(measure: Op, literal: Term, languages: Languages) -> Term:
    if measure == "str.to_int" and len(literal.text) > _MOST_DIGITS:
        return TRUE
    term = make(measure, literal)
    return equal(term, as_term(value_of(term, Model(), languages)))


def numbered(literal: Term, number: int) -> Term:
    """Literals differ because they have different numbers. No symbol can contain a bar."""
    return equal(application("|literal", INT, [literal]), integer(number))


def fact_about(term: Term, languages: Languages) -> Term:
    """A formula that is valid, or only defines functions of its own."""
    op, args = term.op, term.args
    if term.sort == CHARACTER and op != "char.from_int":
        return in_ranges(operation("char.to_int", INT, [term]), [(0, MAX_CHAR)])
    if not args:
        return TRUE
    if is_wide_distinct(term):
        places = [application(f"|place{term.id}", INT, [arg]) for arg in args]
        return implies(term, all_of([equal(p, integer(i)) for i, p in enumerate(places)]))
    if op == "str.in_re":
        return _about_membership(term, languages)
    if op == "str.contains":
        return implies(term, at_most(length(args[1]), length(args[0])))
    if op == "str.prefixof" or op == "str.suffixof":
        return implies(term, at_most(length(args[0]), length(args[1])))
    codes = [(0, languages.last_character)]
    if op == "str.to_code" and args[0].op != "string":
        return ite(equal(length(args[0]), ONE), in_ranges(term, codes), equal(term, MINUS_ONE))
    if op == "str.from_code":
        return equal(make("str.to_code", term), ite(in_ranges(args[0], codes), args[0], MINUS_ONE))
    return _about_integer(term) if term.sort == INT else _about_string(term)


def _about_integer(term: Term) -> Term:
    op, subject = term.op, term.args[0]
    if subject.op == "string" and op in MEASURES:
        return TRUE
    if op == "str.len":
        return all_of([at_most(ZERO, term), implies(equal(term, ZERO), _is_empty(subject))])
    if op == "str.to_int":
        return all_of([at_most(MINUS_ONE, term), implies(_is_empty(subject), less(term, ZERO))])
    if op == "str.indexof":
        fits = at_most(total([term, length(term.args[1])]), length(subject))
        found = all_of([at_most(ZERO, term), at_most(term.args[2], term), fits])
        return any_of([equal(term, MINUS_ONE), found])
    return TRUE


def _about_string(term: Term) -> Term:
    subject, law = term.args[0], row_of(term).length
    if term.op == "str.from_int":
        is_negative = less(subject, ZERO)
        return ite(is_negative, _is_empty(term), equal(make("str.to_int", term), subject))
    return TRUE if law is None else equal(make("str.len", term), measure(law(term.args)))


def _is_empty(term: Term) -> Term:
    return equal(term, EMPTY_STRING)


def _about_membership(atom: Term, languages: Languages) -> Term:
    try:
        node = languages.of(atom.args[1])
    except Unsupported:
        return TRUE
    if node.kind == EMPTY:
        return negate(atom)
    subject = atom.args[0]
    consequences = [at_most(integer(node.min_length), length(subject)) if node.min_length else TRUE]
    if node.max_length != UNBOUNDED:
        consequences.append(at_most(length(subject), integer(node.max_length)))
    return implies(atom, all_of(consequences))
