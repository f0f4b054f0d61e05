"""Rules for the replacements."""

from __future__ import annotations

from smtlib_frontend.build import EMPTY_STRING, concat, equal, ite, pieces
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import Op
from smtlib_frontend.terms import Term, make, string
from strsolve.languages.regex.node import EMPTY
from strsolve.solver.rewrite.containment import (
    MAX_PIECES,
    Remainders,
    always_contains,
    first_possible_match,
    never_contains,
)
from strsolve.solver.rewrite.entailment import Entailment, Rule


def nothing_to_replace(term: Term, known: Entailment) -> Term | None:
    """replace(s, p, p) ---> s;  replace(s, p, r) ---> s  if s cannot contain p;  and replace_all"""
    source, pattern, replacement = term.args
    return source if pattern is replacement or never_contains(source, pattern, known) else None


def replace_prefix(term: Term, known: Entailment) -> Term | None:
    """replace(p s, p, r) ---> r s"""
    rest = Remainders(term.args[0], term.args[1], False)
    return concat([term.args[2], rest.left]) if rest.right is EMPTY_STRING else None


def replace_whole(term: Term, known: Entailment) -> Term | None:
    """replace(s, p, r) ---> ite(s = p, r, s)  if len(s) <= len(p)"""
    source, pattern, replacement = term.args
    if not known.at_most(source, pattern):
        return None
    return ite(equal(source, pattern), replacement, source)


def replace_in_front(term: Term, known: Entailment) -> Term | None:
    """replace(s u, p, r) ---> replace(s, p, r) u  if s contains p"""
    source, pattern, replacement = term.args
    parts = pieces(source)
    if len(parts) < 2 or len(parts) > MAX_PIECES:
        return None
    front = concat(parts[:-1])
    if not always_contains(front, pattern):
        return None
    return concat([make("str.replace", front, pattern, replacement), parts[-1]])


def keep_literal_front(term: Term, known: Entailment) -> Term | None:
    """replace("ab" s, "b" p, r) ---> "a" replace("b" s, "b" p, r);  and replace_all"""
    sources, patterns = pieces(term.args[0]), pieces(term.args[1])
    if not sources or not patterns or sources[0].op != "string" or patterns[0].op != "string":
        return None
    text = sources[0].text
    kept = first_possible_match(text, patterns[0].text)
    if kept == 0:
        return None
    rest = concat([string(text[kept:]), *sources[1:]])
    return concat([string(text[:kept]), make(term.op, rest, term.args[1], term.args[2])])


def replace_all_empty(term: Term, known: Entailment) -> Term | None:
    """replace_all(s, "", r) ---> s;  replace_all("", p, r) ---> "" """
    return term.args[0] if EMPTY_STRING in term.args[:2] else None


def replace_all_whole(term: Term, known: Entailment) -> Term | None:
    """replace_all(s, p, r) ---> ite(p = "", s, replace(s, p, r))  if len(s) <= len(p) or 1"""
    source, pattern, _ = term.args
    if not known.at_most(source, pattern) and not known.is_short(source):
        return None
    return ite(equal(pattern, EMPTY_STRING), source, make("str.replace", *term.args))


def replace_word(term: Term, known: Entailment) -> Term | None:
    """replace_re(s, to_re(p), r) ---> replace(s, p, r);  likewise for all, or longest, matches"""
    source, regex, replacement = term.args
    if regex.op != "str.to_re":
        return None
    op: Op = "str.replace_all" if term.op.endswith("_all") else "str.replace"
    return make(op, source, regex.args[0], replacement)


def trivial_regex(term: Term, known: Entailment) -> Term | None:
    """replace_re(s, R, r) ---> r s  if "" is in R;  either replacement ---> s  if R is empty"""
    source, regex, replacement = term.args
    if not known.is_ground(regex):
        return None
    node = known.languages.of(regex)
    if node.nullable and term.op == "str.replace_re":
        return concat([replacement, source])
    return source if node.kind == EMPTY or source is EMPTY_STRING else None


RULES: Final[dict[Op, list[Rule]]] = {
    "str.replace": [
        nothing_to_replace,
        replace_prefix,
        replace_whole,
        replace_in_front,
        keep_literal_front,
    ],
    "str.replace_all": [
        replace_all_empty,
        nothing_to_replace,
        replace_all_whole,
        keep_literal_front,
    ],
    "str.replace_re": [replace_word, trivial_regex],
    "str.replace_re_all": [replace_word, trivial_regex],
    "str.replace_re_longest": [replace_word],
    "str.replace_re_longest_all": [replace_word],
}
