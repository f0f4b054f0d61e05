"""Regexes with groups, anchors or lazy quantifiers.

An order of alternatives, a group or an anchor is no part of a language, and the rewriter would not
keep it. So a regex that has one is read as a single `re.pattern`, a fragment, and the standard
operators that are applied to a fragment give a larger one.
"""

from __future__ import annotations

from typing import Final

from intervals.charset import EMPTY, CharSet, single, span
from smtlib_frontend.dialects.ecmascript_printing import ecmascript_source
from smtlib_frontend.dialects.literals import read_pattern_literals
from smtlib_frontend.dialects.tree import (
    ANY_CHARACTER,
    Alternation,
    Backreference,
    Look,
    OneOf,
    PatternError,
    Repeat,
    Series,
    Tree,
    series,
    subtrees,
)
from smtlib_frontend.dialects.unicode import UNICODE
from smtlib_frontend.errors import SortError
from smtlib_frontend.operators import REGLAN, Op
from smtlib_frontend.terms import Term, make_from, operation, string

SEARCHED: Final = "ecmascript unicode"
WHOLE: Final = SEARCHED + " start end"
FRAGMENT: Final = WHOLE + " fragment"
BOUNDS: Final = {"re.*": (0, None), "re.+": (1, None), "re.opt": (0, 1)}
# A shared term is written out each time that it occurs.
_MAX_OPERATORS: Final = 100_000
_TOO_DEEP: Final = "a regex with groups or anchors is nested too deeply"


def combined(op: Op, args: list[Term]) -> Term:
    """A standard operator on some `re.pattern`."""
    term = make_from(op, args)
    fragments = [arg for arg in args if arg.op == "re.pattern" and arg.args[1].text == FRAGMENT]
    if not fragments or op not in ("re.++", "re.union", "re.loop", *BOUNDS):
        return term
    try:
        return pattern_term(regex_tree(term), FRAGMENT)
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
    if regex.op != "re.pattern" or regex.args[1].text != FRAGMENT:
        return False
    return any(isinstance(tree, Look | Backreference) for tree in subtrees(regex_tree(regex)))


def pattern_term(tree: Tree, options: str) -> Term:
    try:
        source = ecmascript_source(tree)
        read_pattern_literals(source, options)
    except RecursionError:
        raise SortError(_TOO_DEEP) from None
    except PatternError as error:
        raise SortError(str(error)) from None
    return operation("re.pattern", REGLAN, [string(source), string(options)])


def regex_tree(regex: Term) -> Tree:
    try:
        return _convert(regex, [_MAX_OPERATORS])
    except RecursionError:
        raise SortError(_TOO_DEEP) from None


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
    if op in BOUNDS:
        return Repeat(_convert(args[0], allowed), *BOUNDS[op])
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
        name = "a variable" if op in ("var", "bound", "apply", "str.to_re", "re.range") else op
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
