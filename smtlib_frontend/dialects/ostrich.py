"""OSTRICH's regex operators, with ECMAScript's meaning."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Final, cast

from smtlib_frontend.apply import Builder, Call
from smtlib_frontend.build import EMPTY_STRING, MINUS_ONE, ONE, ZERO
from smtlib_frontend.dialects.automaton_text import read_automaton
from smtlib_frontend.dialects.ecmascript import FLAGS
from smtlib_frontend.dialects.ecmascript_classes import closed_under, upper_fold
from smtlib_frontend.dialects.fragments import (
    BOUNDS,
    FRAGMENT,
    SEARCHED,
    WHOLE,
    depends_on_context,
    pattern_term,
    regex_tree,
)
from smtlib_frontend.dialects.literals import Template, template_text
from smtlib_frontend.dialects.operators import apply_function
from smtlib_frontend.dialects.tree import (
    TEXT_END,
    TEXT_START,
    Alternation,
    Backreference,
    Capture,
    Look,
    OneOf,
    Repeat,
    Series,
    Tree,
)
from smtlib_frontend.errors import SortError
from smtlib_frontend.operators import REGLAN, STRING, Op
from smtlib_frontend.terms import TRUE, Term, integer, make_from, operation, string

# A single match needs no separator, so this one can mark a term that `str.extract` made.
_EXTRACTED: Final = "str.extract"


def _from_text(call: Call) -> Term:
    call.check(*[STRING] * (2 if call.name.endswith("_flags") else 1))
    if any(arg.op != "string" for arg in call.args):
        raise SortError(f"the arguments of {call.name} must be literals")
    letters = call.args[1].text if len(call.args) > 1 else ""
    for letter in letters:
        if letter not in (*FLAGS.values(), "g", "y"):
            raise SortError(f"'{letter}' is no flag of ECMAScript 2020")
    flags = [name for name, letter in FLAGS.items() if letter in letters]
    options = " ".join(["ecmascript", *flags, "start end"])
    return apply_function("re.pattern", [call.args[0], string(options)])


def _from_automaton(call: Call) -> Term:
    call.check(STRING)
    if call.args[0].op != "string":
        raise SortError(f"the argument of {call.name} must be a literal")
    return read_automaton(call.args[0].text)


def _ignoring_case(call: Call) -> Term:
    def folded(tree: Tree) -> Tree:
        if isinstance(tree, OneOf):
            return OneOf(closed_under(upper_fold, tree.members))
        if isinstance(tree, Series | Alternation):
            return replace(tree, parts=tuple(map(folded, tree.parts)))
        if isinstance(tree, Repeat | Capture | Look):
            return replace(tree, body=folded(tree.body))
        raise SortError("a reference is not supported under re.case_insensitive")

    call.check(REGLAN)
    regex = call.args[0]
    return pattern_term(folded(regex_tree(regex)), FRAGMENT if depends_on_context(regex) else WHOLE)


def _lazy(call: Call) -> Term:
    call.check(REGLAN, indices=2 if call.name == "re.loop?" else 0)
    low, high = call.numerals() or BOUNDS[call.name[:-1]]
    if high is not None and low > high:
        return make_from("re.none", [])
    return pattern_term(Repeat(regex_tree(call.args[0]), low or 0, high, is_greedy=False), FRAGMENT)


def _fragment(tree_of: Callable[[Call], Tree], *sorts: str, indices: int = 0) -> Builder:
    def build(call: Call) -> Term:
        call.check(*sorts, indices=indices)
        return pattern_term(tree_of(call), FRAGMENT)

    return build


def _extract(call: Call) -> Term:
    call.check(STRING, REGLAN, indices=1)
    text, regex = call.args
    pattern, template = pattern_term(regex_tree(regex), WHOLE), template_text([*call.numerals()])
    args = [text, *pattern.args, ONE, string(template), string(_EXTRACTED), ZERO, ZERO]
    return apply_function("str.join_matches", args)


def domain_of(term: Term) -> Term:
    """When the term's own operator has a value."""
    if term.op != "str.join_matches" or term.args[5].text != _EXTRACTED:
        return TRUE
    return make_from("str.in_re", [term.args[0], apply_function("re.pattern", [*term.args[1:3]])])


def _replace_groups(call: Call) -> Term:
    call.check(STRING, REGLAN, REGLAN)
    text, regex, replacement = call.args
    most = MINUS_ONE if call.name.endswith("_all") else integer(1)
    template = string(template_text(_template(regex_tree(replacement))))
    pattern = pattern_term(regex_tree(regex), SEARCHED)
    return apply_function("str.substitute", [text, *pattern.args, most, template])


def _template(tree: Tree) -> Template:
    if isinstance(tree, Series):
        return [piece for part in tree.parts for piece in _template(part)]
    if isinstance(tree, Backreference):
        return [tree.group]
    if isinstance(tree, OneOf) and len(tree.members) == 1:
        return [chr(tree.members.first())]
    raise SortError("a replacement must be a concatenation of words and references")


def _longest(call: Call) -> Term:
    call.check(STRING, REGLAN, STRING)
    return operation(cast(Op, call.name), STRING, call.args)


def _empty_word(call: Call) -> Term:
    call.check()
    return make_from("str.to_re", [EMPTY_STRING])


OPERATORS: Final[dict[str, Builder]] = {
    "re.from_ecma2020": _from_text,
    "re.from_ecma2020_flags": _from_text,
    "re.from.str": _from_text,
    "re.from_automaton": _from_automaton,
    "re.case_insensitive": _ignoring_case,
    "re.*?": _lazy,
    "re.+?": _lazy,
    "re.opt?": _lazy,
    "re.loop?": _lazy,
    "re.capture": _fragment(
        lambda call: Capture(regex_tree(call.args[0]), call.numerals()[0]), REGLAN, indices=1
    ),
    "re.reference": _fragment(lambda call: Backreference(call.numerals()[0]), indices=1),
    "re.begin-anchor": _fragment(lambda call: TEXT_START),
    "re.end-anchor": _fragment(lambda call: TEXT_END),
    "re.eps": _empty_word,
    "str.extract": _extract,
    "str.replace_cg": _replace_groups,
    "str.replace_cg_all": _replace_groups,
    "str.replace_re_longest": _longest,
    "str.replace_re_longest_all": _longest,
}
