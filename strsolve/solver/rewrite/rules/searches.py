"""Rules for `contains`, `prefixof`, `suffixof` and `indexof`."""

from __future__ import annotations

from smtlib_frontend.build import (
    EMPTY_STRING,
    MINUS_ONE,
    ZERO,
    all_of,
    any_of,
    at_most,
    concat,
    equal,
    ite,
    length,
    minus,
    negate,
    pieces,
    total,
)
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import Op
from smtlib_frontend.terms import FALSE, TRUE, Term, integer, make, string
from strsolve.base.linear.forms import ZERO_FORM, linear_form
from strsolve.solver.rewrite.containment import (
    MAX_PIECES,
    Remainders,
    always_contains,
    always_starts,
    first_possible_match,
    never_contains,
)
from strsolve.solver.rewrite.entailment import Entailment, Rule


def decided_contains(term: Term, known: Entailment) -> Term | None:
    """contains(u t v, t) ---> true;  contains(s, t) ---> false  if lengths or letters forbid it"""
    if always_contains(term.args[0], term.args[1]):
        return TRUE
    return FALSE if never_contains(term.args[0], term.args[1], known) else None


def no_room_to_spare(term: Term, known: Entailment) -> Term | None:
    """contains(s, t), prefixof(t, s), suffixof(t, s) ---> s = t  if len(s) <= len(t)"""
    whole, part = term.args if term.op == "str.contains" else term.args[::-1]
    return equal(whole, part) if known.at_most(whole, part) else None


def trim_haystack(term: Term, known: Entailment) -> Term | None:
    """contains("ab" s, "b" t) ---> contains("b" s, "b" t), and likewise at the end"""
    wholes, parts = list(pieces(term.args[0])), pieces(term.args[1])
    if len(wholes) < 2 or not parts:
        return None
    if wholes[0].op == "string" and parts[0].op == "string":
        text = wholes[0].text
        wholes[0] = string(text[first_possible_match(text, parts[0].text) :])
    if wholes[-1].op == "string" and parts[-1].op == "string":
        text = wholes[-1].text[::-1]
        wholes[-1] = string(text[first_possible_match(text, parts[-1].text[::-1]) :][::-1])
    return make("str.contains", concat(wholes), term.args[1])


def letter_through_replacement(term: Term, known: Entailment) -> Term | None:
    """contains(replace(s, p, r), "a") ---> contains(s, "a")  if neither p nor r can contain "a" """
    whole, letter = term.args
    if whole.op not in ("str.replace", "str.replace_all") or not known.is_short(letter):
        return None
    if all(never_contains(side, letter, known) for side in whole.args[1:]):
        return make("str.contains", whole.args[0], letter)
    return None


def contains_replacement(term: Term, known: Entailment) -> Term | None:
    """contains(replace(s, p, r), r) ---> contains(s, p) or contains(s, r)"""
    whole, part = term.args
    if whole.op != "str.replace" or not always_contains(whole.args[2], part):
        return None
    return any_of([make("str.contains", whole.args[0], t) for t in (whole.args[1], part)])


def cancel_affix(term: Term, known: Entailment) -> Term | None:
    """prefixof(u t, u s) ---> prefixof(t, s);  prefixof("a" t, "b" s) ---> false;  and suffixof"""
    rest = Remainders(term.args[0], term.args[1], term.op == "str.suffixof")
    return FALSE if rest.clash else make(term.op, rest.left, rest.right)


def decided_affix(term: Term, known: Entailment) -> Term | None:
    """prefixof(substr(s, 0, n), s) ---> true;  prefixof(t, s) ---> false  if s cannot contain t"""
    part, whole = term.args
    if always_starts(whole, part, known, term.op == "str.suffixof"):
        return TRUE
    return FALSE if never_contains(whole, part, known) else None


def affix_of_letter(term: Term, known: Entailment) -> Term | None:
    """prefixof(t, s), suffixof(t, s) ---> contains(s, t)  if len(s) <= 1"""
    part, whole = term.args
    return make("str.contains", whole, part) if known.is_short(whole) else None


def affix_within_piece(term: Term, known: Entailment) -> Term | None:
    """prefixof(t, s u) ---> prefixof(t, s);  suffixof(t, u s) ---> suffixof(t, s)  if t fits s"""
    part, whole = term.args
    if whole.op != "str.++":
        return None
    piece = whole.args[0 if term.op == "str.prefixof" else -1]
    return make(term.op, part, piece) if known.at_most(part, piece) else None


def index_not_found(term: Term, known: Entailment) -> Term | None:
    """indexof(s, t, i) ---> -1  if i < 0, or len(s) < i + len(t), or s cannot contain t"""
    whole, part, start = term.args
    absent = known.less(start, ZERO) or known.less(whole, total([start, length(part)]))
    return MINUS_ONE if absent or never_contains(whole, part, known) else None


def index_of_empty(term: Term, known: Entailment) -> Term | None:
    """indexof(s, "", i) ---> ite(0 <= i <= len(s), i, -1)"""
    whole, part, start = term.args
    if part is not EMPTY_STRING:
        return None
    return ite(all_of([at_most(ZERO, start), at_most(start, length(whole))]), start, MINUS_ONE)


def index_without_room(term: Term, known: Entailment) -> Term | None:
    """indexof(s, t, i) ---> ite(i = 0 and s = t, 0, -1)  if len(s) <= len(t)"""
    whole, part, start = term.args
    if not known.at_most(whole, part):
        return None
    return ite(all_of([equal(start, ZERO), equal(whole, part)]), ZERO, MINUS_ONE)


def index_of_prefix(term: Term, known: Entailment) -> Term | None:
    """indexof(t u, t, 0) ---> 0"""
    whole, part, start = term.args
    return ZERO if start is ZERO and always_starts(whole, part, known) else None


def index_in_front(term: Term, known: Entailment) -> Term | None:
    """indexof(s u, t, i) ---> indexof(s, t, i)  if s contains t from i on"""
    whole, part, start = term.args
    parts = pieces(whole)
    if len(parts) < 2 or len(parts) > MAX_PIECES or start.op != "int" or start.number < 0:
        return None
    if parts[0].op == "string" and part.op == "string":
        found = parts[0].text.find(part.text, min(start.number, len(parts[0].text) + 1))
        if found >= 0:
            return integer(found)
    front = concat(parts[:-1])
    if start is ZERO and always_contains(front, part):
        return make("str.indexof", front, part, ZERO)
    return None


def index_past_front(term: Term, known: Entailment) -> Term | None:
    """indexof(u s, t, i) ---> len(u) + indexof(s, t, 0)  if i = len(u) and s contains t"""
    whole, part, start = term.args
    if whole.op != "str.++":
        return None
    skipped, rest = length(whole.args[0]), concat(whole.args[1:])
    if linear_form(minus(start, skipped)) == ZERO_FORM and always_contains(rest, part):
        return total([skipped, make("str.indexof", rest, part, ZERO)])
    return None


def index_as_contains(term: Term, known: Entailment) -> Term | None:
    """indexof(s, t, 0) = -1 ---> not contains(s, t);  indexof(s, t, 0) = 0 ---> prefixof(t, s)"""
    index, value = term.args
    if index.op != "str.indexof" or index.args[2] is not ZERO:
        return None
    if value is MINUS_ONE:
        return negate(make("str.contains", index.args[0], index.args[1]))
    return make("str.prefixof", index.args[1], index.args[0]) if value is ZERO else None


_AFFIX: Final[list[Rule]] = [
    cancel_affix,
    decided_affix,
    no_room_to_spare,
    affix_of_letter,
    affix_within_piece,
]

RULES: Final[dict[Op, list[Rule]]] = {
    "str.contains": [
        decided_contains,
        no_room_to_spare,
        trim_haystack,
        letter_through_replacement,
        contains_replacement,
    ],
    "str.prefixof": _AFFIX,
    "str.suffixof": _AFFIX,
    "str.indexof": [
        index_not_found,
        index_of_empty,
        index_without_room,
        index_of_prefix,
        index_in_front,
        index_past_front,
    ],
    "=": [index_as_contains],
}
