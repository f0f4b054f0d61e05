"""Patterns of Python's `re`. Its own parser reads them, so the syntax is the running Python's."""

from __future__ import annotations

import re
from functools import lru_cache
from importlib import import_module
from typing import Any, Final

from intervals.charset import EMPTY, CharSet, from_ranges, single
from smtlib_frontend.dialects.tree import (
    ANY_CHARACTER,
    TEXT_END,
    TEXT_START,
    Alternation,
    AtomicGroup,
    Backreference,
    Capture,
    IfCaptured,
    Look,
    OneOf,
    PatternError,
    Repeat,
    Series,
    Tree,
    children,
    groups_in,
    groups_read_by,
    line_edge,
    series,
    subtrees,
    word_boundary,
)
from smtlib_frontend.dialects.unicode import UNICODE, cased_characters, cased_set, category, set_of

_parser: Final[Any] = import_module("re._parser")
_compiler: Final[Any] = import_module("re._compiler")

FLAGS: Final = {
    "ascii": re.ASCII,
    "dotall": re.DOTALL,
    "ignorecase": re.IGNORECASE,
    "multiline": re.MULTILINE,
    "verbose": re.VERBOSE,
}

_NEWLINE: Final = single(ord("\n"))
_CHARACTER_TYPE_FLAGS: Final = int(re.ASCII | re.UNICODE)
_POSSESSIVE: Final = "a possessive quantifier"
_CATEGORIES: Final = {
    "CATEGORY_DIGIT": r"\d",
    "CATEGORY_NOT_DIGIT": r"\D",
    "CATEGORY_SPACE": r"\s",
    "CATEGORY_NOT_SPACE": r"\S",
    "CATEGORY_WORD": r"\w",
    "CATEGORY_NOT_WORD": r"\W",
}


def read_python(source: str, flags: int) -> Tree:
    """Raises `re.error`. Unlike `re.compile`, it takes a lookbehind of any width."""
    parsed = _parser.parse(source, int(flags))
    return _items(parsed, parsed.state.flags)


def unreliable_groups(root: Tree) -> set[int]:
    """Those to which `re` may give a wrong value, or for which it may raise `SystemError`.

    Inside a possessive loop, it does not restore a group when it gives up a choice.
    """
    groups: set[int] = set()
    for tree in subtrees(root):
        is_possessive = isinstance(tree, AtomicGroup) and tree.construct == _POSSESSIVE
        for loop in children(tree) if is_possessive else ():
            if isinstance(loop, Repeat) and loop.high != 1:
                choices = (Alternation, Repeat, Look)
                if any(isinstance(part, choices) for part in subtrees(loop.body)):
                    groups |= groups_in(loop)
    return groups


def is_searched_unreliably(source: str, flags: int) -> bool:
    r"""Whether a search by `re` may miss a match, as that for `(?a:\W)` misses "é".

    It skips to a member of the first class, which it reads with the flags of the whole pattern.
    """
    items = _parser.parse(source, int(flags))
    inner = outer = items.state.flags
    while len(items) and items[0][0].name == "SUBPATTERN":
        _, added, removed, items = items[0][1]
        inner = _scoped(inner, added, removed)
    if not len(items) or items[0][0].name != "IN":
        return False
    return bool(_class_members(items[0][1], inner) - _class_members(items[0][1], outer))


def _scoped(flags: int, added: int, removed: int) -> int:
    if added & _CHARACTER_TYPE_FLAGS:
        flags &= ~_CHARACTER_TYPE_FLAGS
    return (flags | added) & ~removed


def _items(items: Any, flags: int) -> Tree:
    return series([_item(op, value, flags) for op, value in items])


def _item(op: Any, value: Any, flags: int) -> Tree:
    name = op.name
    if name in ("LITERAL", "NOT_LITERAL", "IN"):
        return OneOf(_members(op, tuple(value) if name == "IN" else value, flags))
    if name == "ANY":
        return ANY_CHARACTER if flags & re.DOTALL else OneOf(UNICODE - _NEWLINE)
    if name == "BRANCH":
        return Alternation(tuple([_items(branch, flags) for branch in value[1]]))
    if name == "SUBPATTERN":
        group, added, removed, items = value
        body = _items(items, _scoped(flags, added, removed))
        if group is not None and group in groups_read_by(body):
            # What `re` does there depends on marks that an earlier iteration left behind.
            raise PatternError(
                "a conditional group inside the group that it tests is not supported"
            )
        return body if group is None else Capture(body, group)
    if name in ("MAX_REPEAT", "MIN_REPEAT", "POSSESSIVE_REPEAT"):
        low, high, body = value[0], value[1], _items(value[2], flags)
        high = None if high == _parser.MAXREPEAT else high
        if name != "POSSESSIVE_REPEAT":
            return Repeat(body, low, high, name == "MAX_REPEAT")
        # `re` goes back into no iteration, not even to reach the least number of them.
        return AtomicGroup(Repeat(AtomicGroup(body, _POSSESSIVE), low, high), _POSSESSIVE)
    if name == "ATOMIC_GROUP":
        return AtomicGroup(_items(value, flags), "an atomic group (?>...)")
    if name in ("ASSERT", "ASSERT_NOT"):
        return Look(_items(value[1], flags), value[0] < 0, name == "ASSERT")
    if name == "AT":
        return _anchor(value.name, flags)
    if name == "GROUPREF":
        lower = _ascii_lower if flags & re.ASCII else _simple_lower
        return Backreference(value, lower if flags & re.IGNORECASE else str)
    if name == "GROUPREF_EXISTS":
        return IfCaptured(value[0], (_items(value[1], flags), _items(value[2] or [], flags)))
    if name == "FAILURE":
        return OneOf(EMPTY)
    raise PatternError(f"the construct {name} is not supported")


def _anchor(name: str, flags: int) -> Tree:
    if name in ("AT_BOUNDARY", "AT_NON_BOUNDARY"):
        test = word_boundary(category(r"\w", bool(flags & re.ASCII)), name == "AT_BOUNDARY")
        if name == "AT_BOUNDARY" or re.fullmatch(r"\B", ""):
            return test
        # Before Python 3.14, \B never matches in an empty string.
        not_empty = (Look(ANY_CHARACTER, True, True), Look(ANY_CHARACTER, False, True))
        return Series((test, Alternation(not_empty)))
    is_start = name.startswith("AT_BEGINNING")
    if flags & re.MULTILINE and not name.endswith("_STRING"):
        return line_edge(_NEWLINE, is_start)
    if name == "AT_END":
        return Look(Series((Repeat(OneOf(_NEWLINE), 0, 1), TEXT_END)), False, True)
    return TEXT_START if is_start else TEXT_END


@lru_cache(maxsize=1024)
def _members(op: Any, value: Any, flags: int) -> CharSet:
    """The characters that a literal or a class matches."""
    members = _class_members(value, flags) if op.name == "IN" else single(value)
    if op.name == "NOT_LITERAL":
        members = UNICODE - members
    if not flags & re.IGNORECASE:
        return members
    alone = _parser.SubPattern(_parser.State(), [(op, value)])
    matcher = _compiler.compile(alone, flags & (re.IGNORECASE | _CHARACTER_TYPE_FLAGS))
    return (members - cased_set()) | set_of(filter(matcher.fullmatch, cased_characters()))


def _class_members(items: Any, flags: int) -> CharSet:
    ranges = []
    named = EMPTY
    for op, value in items:
        if op.name == "CATEGORY":
            named |= category(_CATEGORIES[value.name], bool(flags & re.ASCII))
        elif op.name != "NEGATE":
            ranges.append(value if op.name == "RANGE" else (value, value))
    members = named | from_ranges(ranges)
    return UNICODE - members if items[0][0].name == "NEGATE" else members


def _simple_lower(char: str) -> str:
    return char.lower()[0]


def _ascii_lower(char: str) -> str:
    return char.lower() if char.isascii() else char
