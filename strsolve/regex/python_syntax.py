"""Patterns of Python's `re`, read as the languages that `re.fullmatch` gives them.

`re`'s own parser reads the pattern, so the syntax is exactly that of the running Python.
"""

from __future__ import annotations

import re
from importlib import import_module
from typing import Any, Final

from intervals.charset import EMPTY, CharSet, from_ranges, single
from strsolve.algebra.cached import CachedAlgebra
from strsolve.algebra.characters import CharAlgebra
from strsolve.budget import Budget, Unsupported
from strsolve.regex.builder import RegexBuilder
from strsolve.regex.node import UNBOUNDED, Node
from strsolve.regex.python_syntax_classes import UNICODE, category, ignoring_case
from strsolve.regex.python_syntax_lookarounds import MarkedRegexes, without_lookarounds

_parser: Final[Any] = import_module("re._parser")
_compiler: Final[Any] = import_module("re._compiler")

_NEWLINE: Final = single(ord("\n"))
_CHARACTER_TYPE_FLAGS: Final = int(re.ASCII | re.UNICODE)
_CATEGORIES: Final = {
    "CATEGORY_DIGIT": r"\d",
    "CATEGORY_NOT_DIGIT": r"\D",
    "CATEGORY_SPACE": r"\s",
    "CATEGORY_NOT_SPACE": r"\S",
    "CATEGORY_WORD": r"\w",
    "CATEGORY_NOT_WORD": r"\W",
}
_REFUSALS: Final = {
    "GROUPREF": "a backreference is not regular",
    "GROUPREF_EXISTS": "a conditional group (?(...)...) is not supported",
    "ATOMIC_GROUP": "an atomic group (?>...) is not supported",
    "POSSESSIVE_REPEAT": "a possessive quantifier is not supported",
}


def unicode_regexes(budget: Budget | None = None) -> RegexBuilder:
    """A builder whose letters are all of Unicode's code points."""
    return RegexBuilder(CachedAlgebra(CharAlgebra(UNICODE)), budget)


def read_pattern(regexes: RegexBuilder, pattern: str, flags: int = 0) -> Node:
    """Raises `re.error` for a malformed pattern, and `Unsupported` with a construct's name."""
    re.compile(pattern, flags)  # Some errors are found only after parsing.
    parsed = _parser.parse(pattern, int(flags))
    reader = _PatternReader(regexes.budget)
    return without_lookarounds(reader.marked, reader.sequence(parsed, parsed.state.flags), regexes)


class _PatternReader:
    """Turns anchors and boundaries into lookarounds, and lookarounds into marks."""

    def __init__(self, budget: Budget) -> None:
        self.marked = MarkedRegexes(budget)
        self._regexes = self.marked.regexes
        self._classes: dict[tuple[str, str, int], CharSet] = {}

    def sequence(self, items: Any, flags: int) -> Node:
        return self._regexes.sequence([self._item(op, value, flags) for op, value in items])

    def _item(self, op: Any, value: Any, flags: int) -> Node:
        marked, regexes, name = self.marked, self._regexes, op.name
        if name in ("LITERAL", "NOT_LITERAL", "IN"):
            key = (name, repr(value), flags)
            if key not in self._classes:
                self._classes[key] = _members(op, value, flags)
            return regexes.letter(self._classes[key])
        if name == "ANY":
            return regexes.letter(UNICODE if flags & re.DOTALL else UNICODE - _NEWLINE)
        if name == "BRANCH":
            return regexes.union([self.sequence(branch, flags) for branch in value[1]])
        if name == "SUBPATTERN":
            _, added, removed, items = value
            if added & _CHARACTER_TYPE_FLAGS:
                flags &= ~_CHARACTER_TYPE_FLAGS
            return self.sequence(items, (flags | added) & ~removed)
        if name in ("MAX_REPEAT", "MIN_REPEAT"):
            low, high, items = value
            high = UNBOUNDED if high == _parser.MAXREPEAT else high
            return regexes.loop(self.sequence(items, flags), low, high)
        if name in ("ASSERT", "ASSERT_NOT"):
            direction, items = value
            # A test of no width, such as (?<!^), is the same in both directions.
            is_ahead = direction > 0 or items.getwidth() == (0, 0)
            look = marked.lookahead if is_ahead else marked.lookbehind
            return look(self.sequence(items, flags), name == "ASSERT")
        if name == "AT":
            return self._anchor(value.name, flags)
        if name == "FAILURE":
            return regexes.empty
        raise Unsupported(_REFUSALS.get(name, f"the construct {name} is not supported"))

    def _anchor(self, name: str, flags: int) -> Node:
        marked, regexes = self.marked, self._regexes
        if name in ("AT_BOUNDARY", "AT_NON_BOUNDARY"):
            return self._boundary(name == "AT_BOUNDARY", flags)
        by_line = flags & re.MULTILINE and not name.endswith("_STRING")
        obstacle = regexes.letter(UNICODE - _NEWLINE if by_line else UNICODE)
        if name.startswith("AT_BEGINNING"):
            return marked.lookbehind(obstacle, False)
        at_end = marked.lookahead(obstacle, False)
        if name == "AT_END" and not by_line:
            return marked.lookahead(
                regexes.concat(regexes.loop(regexes.letter(_NEWLINE), 0, 1), at_end), True
            )
        return at_end

    def _boundary(self, wanted: bool, flags: int) -> Node:
        marked, regexes = self.marked, self._regexes
        word = regexes.letter(category(r"\w", bool(flags & re.ASCII)))
        test = regexes.union(
            [
                regexes.concat(
                    marked.lookbehind(word, before), marked.lookahead(word, before != wanted)
                )
                for before in (True, False)
            ]
        )
        if wanted or re.fullmatch(r"\B", ""):
            return test
        # Before Python 3.14, \B never matches in an empty string.
        anything = regexes.letter(UNICODE)
        not_empty = [marked.lookbehind(anything, True), marked.lookahead(anything, True)]
        return regexes.concat(test, regexes.union(not_empty))


def _members(op: Any, value: Any, flags: int) -> CharSet:
    """The characters that a literal or a class matches."""
    members = _class_members(value, flags) if op.name == "IN" else single(value)
    if op.name == "NOT_LITERAL":
        members = UNICODE - members
    if not flags & re.IGNORECASE:
        return members
    alone = _parser.SubPattern(_parser.State(), [(op, value)])
    matcher = _compiler.compile(alone, flags & (re.IGNORECASE | _CHARACTER_TYPE_FLAGS))
    return ignoring_case(members, matcher.fullmatch)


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
