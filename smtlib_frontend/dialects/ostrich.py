"""OSTRICH's regex operators, with ECMAScript's meaning.

An order of alternatives, a group or an anchor is no part of a language, and the rewriter would not
keep it. So a regex that has one is read as a single `re.pattern`, a fragment, and the standard
operators that are applied to a fragment give a larger one.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Final

from intervals.charset import EMPTY, CharSet, single, span
from smtlib_frontend.apply import Builder, Call, apply_operator
from smtlib_frontend.build import EMPTY_STRING, MINUS_ONE, ONE, ZERO
from smtlib_frontend.dialects.automaton_text import read_automaton
from smtlib_frontend.dialects.ecmascript import FLAGS
from smtlib_frontend.dialects.ecmascript_classes import closed_under, upper_fold
from smtlib_frontend.dialects.ecmascript_printing import ecmascript_source
from smtlib_frontend.dialects.literals import Template, read_pattern_literals, template_text
from smtlib_frontend.dialects.operators import apply_function
from smtlib_frontend.dialects.tree import (
    ANY_CHARACTER,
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
    series,
    subtrees,
)
from smtlib_frontend.dialects.unicode import UNICODE
from smtlib_frontend.errors import SortError
from smtlib_frontend.operators import REGLAN, STRING, Op
from smtlib_frontend.terms import TRUE, Term, integer, make_from, operation, string

_SEARCHED: Final = "ecmascript unicode"
_WHOLE: Final = _SEARCHED + " start end"
_FRAGMENT: Final = _WHOLE + " fragment"
# A single match needs no separator, so this one can mark a term that `str.extract` made.
_EXTRACTED: Final = "str.extract"
_BOUNDS: Final = {"re.*": (0, None), "re.+": (1, None), "re.opt": (0, 1)}
# A shared term is written out each time that it occurs.
_MAX_OPERATORS: Final = 100_000


def combined(op: Op, args: list[Term]) -> Term:
    """A standard operator on some `re.pattern`."""
    term = make_from(op, args)
    fragments = [arg for arg in args if arg.op == "re.pattern" and arg.args[1].text == _FRAGMENT]
    if not fragments or op not in ("re.++", "re.union", "re.loop", *_BOUNDS):
        return term
    try:
        return _pattern(_tree(term), _FRAGMENT)
    except SortError:
        if any(map(depends_on_context, fragments)):
            raise
        return term


def require_language(regex: Term) -> None:
    """For an argument that will come to stand in other regexes without `combined`."""
    if depends_on_context(regex):
        raise SortError("a regex with an anchor or a reference cannot be a function's argument")


def depends_on_context(regex: Term) -> bool:
    """Whether it is a fragment whose language changes with what stands around it."""
    if regex.op != "re.pattern" or regex.args[1].text != _FRAGMENT:
        return False
    return any(isinstance(tree, Look | Backreference) for tree in subtrees(_tree(regex)))


def _pattern(tree: Tree, options: str) -> Term:
    try:
        return apply_function("re.pattern", [string(ecmascript_source(tree)), string(options)])
    except RecursionError:
        raise SortError("a regex with groups or anchors is nested too deeply") from None


def _tree(regex: Term) -> Tree:
    try:
        return _convert(regex, [_MAX_OPERATORS])
    except RecursionError:
        raise SortError("a regex with groups or anchors is nested too deeply") from None


def _convert(regex: Term, allowed: list[int]) -> Tree:
    op, args = regex.op, regex.args
    allowed[0] -= 1
    if allowed[0] < 0:
        raise SortError(f"a regex with groups or anchors has over {_MAX_OPERATORS} operators")
    if op == "re.pattern" and args[1].text.startswith("ecmascript"):
        words = [word for word in args[1].text.split() if word not in ("start", "end")]
        if len(words) == len(args[1].text.split()) - 2:
            return read_pattern_literals(args[0].text, " ".join(words)).root
    if op == "str.to_re" and args[0].op == "string":
        return series([OneOf(single(ord(char))) for char in args[0].text])
    if op == "re.all":
        return Repeat(ANY_CHARACTER, 0, None)
    if op == "re.++":
        return Series(tuple([_convert(arg, allowed) for arg in args]))
    if op == "re.union":
        return Alternation(tuple([_convert(arg, allowed) for arg in args]))
    if op in _BOUNDS:
        return Repeat(_convert(args[0], allowed), *_BOUNDS[op])
    if op == "re.loop":
        low, high = args[1].number, None if args[2].number < 0 else args[2].number
        is_empty = high is not None and low > high
        return OneOf(EMPTY) if is_empty else Repeat(_convert(args[0], allowed), low, high)
    members, has_more = _characters(regex)
    if has_more:
        raise SortError(f"{op} is not supported beside groups, anchors or lazy quantifiers")
    return OneOf(members)


def _characters(regex: Term) -> tuple[CharSet, bool]:
    """The characters in a Boolean combination of classes, and whether it may hold other words."""
    op, args = regex.op, regex.args
    if op == "re.none" or op == "re.allchar":
        return EMPTY if op == "re.none" else UNICODE, False
    if op in ("str.to_re", "re.range") and all(arg.op == "string" for arg in args):
        low, high = args[0].text, args[-1].text
        is_class = len(low) == len(high) == 1
        return span(ord(low), ord(high)) if is_class else EMPTY, not is_class and len(args) == 1
    if op not in ("re.comp", "re.diff", "re.inter", "re.union"):
        name = "a variable" if op in ("var", "apply", "str.to_re", "re.range") else op
        raise SortError(f"{name} is not supported here, beside groups, anchors or lazy quantifiers")
    members, has_more = _characters(args[0])
    for other, other_has_more in map(_characters, args[1:]):
        if op == "re.union":
            members, has_more = members | other, has_more or other_has_more
        elif op == "re.inter":
            members, has_more = members & other, has_more and other_has_more
        else:
            members -= other
    return (UNICODE - members, True) if op == "re.comp" else (members, has_more)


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
    return _pattern(folded(_tree(regex)), _FRAGMENT if depends_on_context(regex) else _WHOLE)


def _lazy(call: Call) -> Term:
    call.check(REGLAN, indices=2 if call.name == "re.loop?" else 0)
    low, high = call.numerals() or _BOUNDS[call.name[:-1]]
    if high is not None and low > high:
        return make_from("re.none", [])
    return _pattern(Repeat(_tree(call.args[0]), low or 0, high, is_greedy=False), _FRAGMENT)


def _fragment(tree_of: Callable[[Call], Tree], *sorts: str, indices: int = 0) -> Builder:
    def build(call: Call) -> Term:
        call.check(*sorts, indices=indices)
        return _pattern(tree_of(call), _FRAGMENT)

    return build


def _extract(call: Call) -> Term:
    call.check(STRING, REGLAN, indices=1)
    text, regex = call.args
    pattern, template = _pattern(_tree(regex), _WHOLE), template_text([*call.numerals()])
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
    template = string(template_text(_template(_tree(replacement))))
    pattern = _pattern(_tree(regex), _SEARCHED)
    return apply_function("str.substitute", [text, *pattern.args, most, template])


def _template(tree: Tree) -> Template:
    if isinstance(tree, Series):
        return [piece for part in tree.parts for piece in _template(part)]
    if isinstance(tree, Backreference):
        return [tree.group]
    if isinstance(tree, OneOf) and len(tree.members) == 1:
        return [chr(tree.members.first())]
    raise SortError("a replacement must be a concatenation of words and references")


def _longest(op: Op) -> Builder:
    def build(call: Call) -> Term:
        call.check(STRING, REGLAN, STRING)
        return operation(op, STRING, call.args)

    return build


def _spelling_of(op: Op) -> Builder:
    return lambda call: None if call.indices else apply_operator(op, call.args)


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
        lambda call: Capture(_tree(call.args[0]), call.numerals()[0]), REGLAN, indices=1
    ),
    "re.reference": _fragment(lambda call: Backreference(call.numerals()[0]), indices=1),
    "re.begin-anchor": _fragment(lambda call: TEXT_START),
    "re.end-anchor": _fragment(lambda call: TEXT_END),
    "re.eps": _empty_word,
    "str.extract": _extract,
    "str.replace_cg": _replace_groups,
    "str.replace_cg_all": _replace_groups,
    "str.replace_re_longest": _longest("str.replace_re_longest"),
    "str.replace_re_longest_all": _longest("str.replace_re_longest_all"),
    "str.replacere": _spelling_of("str.replace_re"),
    "str.replaceallre": _spelling_of("str.replace_re_all"),
    "str.reverse": _spelling_of("str.rev"),
}
