"""`str.update`, `str.last_indexof` and `str.indexof_re`, in terms of the standard's operators.

An index becomes a fresh variable, with constraints that exactly one value meets.
"""

from __future__ import annotations

from smtlib_frontend.build import (
    MINUS_ONE,
    ONE,
    ZERO,
    all_of,
    any_of,
    at_most,
    concat,
    equal,
    ite,
    length,
    less,
    minus,
    negate,
    total,
)
from smtlib_frontend.operators import INT
from smtlib_frontend.terms import Term, fresh, integer, make, string
from smtlib_frontend.walk import transformed
from strsolve.solver.rewrite.rewriter import Rewriter


def without_defined_operators(assertions: list[Term], rewriter: Rewriter) -> list[Term]:
    """Assertions with the same models, apart from the values of fresh variables."""
    constraints: list[Term] = []

    def expand(term: Term) -> Term:
        rewriter.budget.spend()
        if term.op == "str.update":
            return _updated(*term.args)
        if term.op != "str.last_indexof" and term.op != "str.indexof_re":
            return term
        call = rewriter.rewrite(term)
        index = call if call.op == "int" else fresh("index", INT)
        if call.op == "str.last_indexof":
            constraints.append(_is_last_index(index, *call.args))
        elif call.op == "str.indexof_re":
            constraints.append(_is_first_match(index, call, rewriter))
        return index

    return transformed(assertions, expand) + constraints


def _suffix(text: Term, start: Term) -> Term:
    return make("str.substr", text, start, length(text))


def _updated(text: Term, start: Term, new: Term) -> Term:
    before = make("str.substr", text, ZERO, start)
    fitting = make("str.substr", new, ZERO, minus(length(text), start))
    after = _suffix(text, total([start, length(new)]))
    is_inside = all_of([at_most(ZERO, start), less(start, length(text))])
    return ite(is_inside, concat([before, fitting, after]), text)


def _is_last_index(index: Term, text: Term, part: Term) -> Term:
    fits = [at_most(ZERO, index), at_most(total([index, length(part)]), length(text))]
    occurs_there = all_of([*fits, equal(make("str.substr", text, index, length(part)), part)])
    occurs_later = make("str.contains", _suffix(text, total([index, ONE])), part)
    is_last = any_of([equal(index, length(text)), negate(occurs_later)])
    found = all_of([occurs_there, is_last])
    return ite(make("str.contains", text, part), found, equal(index, MINUS_ONE))


def _is_first_match(index: Term, call: Term, rewriter: Rewriter) -> Term:
    text, regex, start = call.args
    rest, skipped = _suffix(text, start), minus(index, start)
    is_in_range = all_of([at_most(ZERO, start), at_most(start, length(text))])
    found = [
        at_most(start, index),
        at_most(index, length(text)),
        _starts_with(_suffix(text, index), regex),
        any_of([equal(index, start), _has_no_earlier_match(rest, regex, skipped, rewriter)]),
    ]
    exists = all_of([is_in_range, _has_match(rest, regex)])
    return ite(exists, all_of(found), equal(index, MINUS_ONE))


def _has_no_earlier_match(text: Term, regex: Term, index: Term, rewriter: Rewriter) -> Term:
    """Precondition: a match starts at the index, which is positive."""
    node = rewriter.entailment.language(regex)
    if node is not None and node.min_length == node.max_length:
        reach = total([index, integer(node.min_length - 1)])
        return negate(_has_match(make("str.substr", text, ZERO, reach), regex))
    # Two replacements of the first match differ just where it starts.
    marks = [string("a"), string("b")]
    exact = [
        equal(make("str.at", make("str.replace_re", text, regex, mark), index), mark)
        for mark in marks
    ]
    # These follow, and refute far sooner.
    earlier = [
        _has_match(make("str.substr", text, ZERO, index), regex),
        _starts_with(text, regex),
        _starts_with(_suffix(text, minus(index, ONE)), regex),
    ]
    return all_of([*[negate(match) for match in earlier], *exact])


def _starts_with(text: Term, regex: Term) -> Term:
    return make("str.in_re", text, make("re.++", regex, make("re.all")))


def _has_match(text: Term, regex: Term) -> Term:
    return make("str.in_re", text, make("re.++", make("re.all"), regex, make("re.all")))
