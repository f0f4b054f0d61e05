"""A tree as the source of an ECMAScript pattern with the flag `u`, its groups numbered outright."""

from __future__ import annotations

from intervals.charset import CharSet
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
from smtlib_frontend.dialects.unicode import UNICODE
from smtlib_frontend.errors import SortError
from smtlib_frontend.operators import MAX_CODE_POINT


def ecmascript_source(tree: Tree) -> str:
    """Precondition: the tree has only constructs that ECMAScript has."""
    if tree is TEXT_START or tree is TEXT_END:
        return "^" if tree is TEXT_START else "$"
    if isinstance(tree, OneOf):
        return _class_source(tree.members)
    if isinstance(tree, Series):
        return "".join([_enclosed(part, isinstance(part, Alternation)) for part in tree.parts])
    if isinstance(tree, Alternation):
        return "|".join(map(ecmascript_source, tree.parts))
    if isinstance(tree, Repeat):
        body = _enclosed(tree.body, not isinstance(tree.body, OneOf | Capture))
        high = "" if tree.high is None else tree.high
        return f"{body}{{{tree.low},{high}}}{'' if tree.is_greedy else '?'}"
    if isinstance(tree, Capture):
        return f"(?<{tree.group}>{ecmascript_source(tree.body)})"
    if isinstance(tree, Look):
        kind = "<" * tree.is_behind + ("=" if tree.is_positive else "!")
        return f"(?{kind}{ecmascript_source(tree.body)})"
    assert isinstance(tree, Backreference)
    if tree.fold is not str:
        raise SortError("a backreference that ignores case is supported only in str.in_re")
    return f"\\k<{tree.group}>"


def _enclosed(tree: Tree, needs_parentheses: bool) -> str:
    return f"(?:{ecmascript_source(tree)})" if needs_parentheses else ecmascript_source(tree)


def _class_source(members: CharSet) -> str:
    if len(members) == 1:
        return _character_source(members.first())
    is_negated = MAX_CODE_POINT in members
    ranges = (UNICODE - members if is_negated else members).ranges()
    items = ["-".join(map(_character_source, sorted({low, high}))) for low, high in ranges]
    return "[" + "^" * is_negated + "".join(items) + "]"


def _character_source(code: int) -> str:
    char = chr(code)
    is_plain = " " <= char <= "~" and char not in "^$\\.*+?()[]{}|-"
    return char if is_plain else f"\\u{{{code:x}}}"
