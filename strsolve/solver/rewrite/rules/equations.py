"""Rules for equations between strings. A literal side is on the right."""

from __future__ import annotations

from smtlib_frontend.build import (
    EMPTY_STRING,
    ZERO,
    all_of,
    any_of,
    at_most,
    concat,
    equal,
    length,
    less,
    negate,
    pieces,
)
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import STRING, Op
from smtlib_frontend.terms import FALSE, Term, make
from strsolve.solver.rewrite.containment import MAX_PIECES, Remainders, never_contains
from strsolve.solver.rewrite.entailment import Entailment, Rule


def cancel_ends(term: Term, known: Entailment) -> Term | None:
    """u s v = u t v ---> s = t;  "a" s = "b" t ---> false;  s "a" = t "b" ---> false"""
    left, right = term.args
    if left.op != "str.++" and right.op != "str.++":
        return None
    front = Remainders(left, right, False)
    back = Remainders(front.left, front.right, True)
    return FALSE if front.clash or back.clash else equal(back.left, back.right)


def incompatible_sides(term: Term, known: Entailment) -> Term | None:
    """s = t ---> false  if one cannot contain the other"""
    left, right = term.args
    if left.sort != STRING or not (left.args or right.args):
        return None
    impossible = never_contains(left, right, known) or never_contains(right, left, known)
    return FALSE if impossible else None


def empty_concatenation(term: Term, known: Entailment) -> Term | None:
    """s t = "" ---> s = "" and t = "" """
    if term.args[1] is not EMPTY_STRING or term.args[0].op != "str.++":
        return None
    return all_of([_is_empty(piece) for piece in term.args[0].args])


def piece_fills_side(term: Term, known: Entailment) -> Term | None:
    """u s v = t ---> s = t and u v = ""  if len(t) <= len(s)"""
    for side, other in (term.args, term.args[::-1]):
        parts = pieces(side)
        if side.op == "str.++" and len(parts) <= MAX_PIECES:
            for index, piece in enumerate(parts):
                if known.at_most(other, piece):
                    rest = concat(parts[:index] + parts[index + 1 :])
                    return all_of([equal(piece, other), _is_empty(rest)])
    return None


def empty_substring(term: Term, known: Entailment) -> Term | None:
    """substr(s, i, n) = "" ---> i < 0 or n <= 0 or len(s) <= i"""
    if term.args[1] is not EMPTY_STRING or term.args[0].op != "str.substr":
        return None
    whole, start, count = term.args[0].args
    return any_of([less(start, ZERO), at_most(count, ZERO), at_most(length(whole), start)])


def whole_substring(term: Term, known: Entailment) -> Term | None:
    """s = substr(s, i, n) ---> s = "" or (i = 0 and len(s) <= n)"""
    for whole, part in (term.args, term.args[::-1]):
        if part.op == "str.substr" and part.args[0] is whole:
            covers = all_of([equal(part.args[1], ZERO), at_most(length(whole), part.args[2])])
            return any_of([_is_empty(whole), covers])
    return None


def empty_replacement(term: Term, known: Entailment) -> Term | None:
    """replace(s, p, r) = "" ---> ite(s = p, r = "", s = "")"""
    if term.args[1] is not EMPTY_STRING or term.args[0].op != "str.replace":
        return None
    source, pattern, replacement = term.args[0].args
    return make("ite", equal(source, pattern), _is_empty(replacement), _is_empty(source))


def idle_replacement(term: Term, known: Entailment) -> Term | None:
    """s = replace(s, p, r) ---> p = r or not contains(s, p);  for replace_all, also or p = "" """
    for source, result in (term.args, term.args[::-1]):
        if result.op in ("str.replace", "str.replace_all") and result.args[0] is source:
            pattern = result.args[1]
            reasons = [
                equal(pattern, result.args[2]),
                negate(make("str.contains", source, pattern)),
            ]
            return any_of(reasons if result.op == "str.replace" else [*reasons, _is_empty(pattern)])
    return None


def same_replacement(term: Term, known: Entailment) -> Term | None:
    """replace(s, p, q) = replace(s, p, r) ---> q = r or not contains(s, p)"""
    left, right = term.args
    if left.op != "str.replace" or right.op != left.op or left.args[:2] != right.args[:2]:
        return None
    absent = negate(make("str.contains", left.args[0], left.args[1]))
    return any_of([equal(left.args[2], right.args[2]), absent])


def _is_empty(text: Term) -> Term:
    return equal(text, EMPTY_STRING)


RULES: Final[dict[Op, list[Rule]]] = {
    "=": [
        cancel_ends,
        incompatible_sides,
        empty_concatenation,
        piece_fills_side,
        empty_substring,
        whole_substring,
        empty_replacement,
        idle_replacement,
        same_replacement,
    ],
}
