"""Rules for `substr`."""

from __future__ import annotations

from smtlib_frontend.build import EMPTY_STRING, ONE, ZERO, concat, length, minus, total
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import Op
from smtlib_frontend.terms import Term, integer, make, string
from strsolve.solver.rewrite.containment import MAX_PIECES, reaches_end
from strsolve.solver.rewrite.entailment import Entailment, Rule

# Merging adds the offsets up, so that down a long nest they would grow without end.
_MAX_SUMMANDS: Final = 3


def expand_at(term: Term, known: Entailment) -> Term | None:
    """at(s, i) ---> substr(s, i, 1)"""
    return _substr(term.args[0], term.args[1], ONE)


def out_of_range(term: Term, known: Entailment) -> Term | None:
    """substr(s, i, n) ---> ""  if i < 0, or n <= 0, or len(s) <= i"""
    whole, start, count = term.args
    empty = known.less(start, ZERO) or known.at_most(count, ZERO) or known.at_most(whole, start)
    return EMPTY_STRING if empty or whole is EMPTY_STRING else None


def whole_string(term: Term, known: Entailment) -> Term | None:
    """substr(s, 0, n) ---> s  if len(s) <= n"""
    whole, start, count = term.args
    return whole if start is ZERO and known.at_most(whole, count) else None


def skip_front(term: Term, known: Entailment) -> Term | None:
    """substr(u s, i, n) ---> substr(s, i - len(u), n)  if len(u) <= i"""
    whole, start, count = term.args
    if whole.op != "str.++" or len(whole.args) > MAX_PIECES:
        return None
    first, rest = whole.args[0], whole.args[1:]
    if known.at_most(first, start):
        return _substr(concat(rest), minus(start, length(first)), count)
    if first.op == "string" and start.op == "int" and start.number > 0:
        return _substr(concat([string(first.text[start.number :]), *rest]), ZERO, count)
    return None


def skip_back(term: Term, known: Entailment) -> Term | None:
    """substr(s u, i, n) ---> substr(s, i, n)  if i + n <= len(s)"""
    whole, start, count = term.args
    if whole.op != "str.++" or len(whole.args) > MAX_PIECES:
        return None
    front = concat(whole.args[:-1])
    return _substr(front, start, count) if known.at_most(total([start, count]), front) else None


def take_front(term: Term, known: Entailment) -> Term | None:
    """substr(u s, 0, n) ---> u substr(s, 0, n - len(u))  if len(u) <= n"""
    whole, start, count = term.args
    if whole.op != "str.++" or len(whole.args) > MAX_PIECES or start is not ZERO:
        return None
    first = whole.args[0]
    if not known.at_most(first, count):
        return None
    return concat([first, _substr(concat(whole.args[1:]), ZERO, minus(count, length(first)))])


def nested_substrings(term: Term, known: Entailment) -> Term | None:
    """substr(substr(s, i, n), j, m) ---> substr(s, i + j, min(n - j, m))  if 0 <= i and 0 <= j"""
    inner, offset, count = term.args
    if inner.op != "str.substr":
        return None
    whole, start, inner_count = inner.args
    if any(t.op == "+" and len(t.args) > _MAX_SUMMANDS for t in (start, inner_count)):
        return None
    if not known.at_most(ZERO, offset) or not (offset is ZERO or known.at_most(ZERO, start)):
        return None
    left_over = minus(inner_count, offset)
    if known.at_most(count, left_over) or reaches_end(inner, known):
        return _substr(whole, total([start, offset]), count)
    if known.at_most(left_over, count) or reaches_end(term, known):
        return _substr(whole, total([start, offset]), left_over)
    return None


def clamp_count(term: Term, known: Entailment) -> Term | None:
    """substr(s, i, n) ---> substr(s, i, c)  if len(s) <= c <= n for a numeral c"""
    whole, start, count = term.args
    most = known.range(whole).high
    if most is None or not known.range(count).at_least(most):
        return None
    return _substr(whole, start, integer(most))


def _substr(whole: Term, start: Term, count: Term) -> Term:
    return make("str.substr", whole, start, count)


RULES: Final[dict[Op, list[Rule]]] = {
    "str.at": [expand_at],
    "str.substr": [
        out_of_range,
        whole_string,
        skip_front,
        skip_back,
        take_front,
        nested_substrings,
        clamp_count,
    ],
}
