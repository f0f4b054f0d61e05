"""The syntax tree that Python's and ECMAScript's patterns share.

Flags are applied while a pattern is read, and anchors and word boundaries become lookarounds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Final

from intervals.charset import CharSet
from smtlib_frontend.dialects.unicode import UNICODE


class PatternError(ValueError):
    """A pattern, its options or a template is malformed."""


@dataclass(frozen=True, eq=False)
class OneOf:
    members: CharSet


@dataclass(frozen=True, eq=False)
class Series:
    parts: tuple[Tree, ...]


@dataclass(frozen=True, eq=False)
class Alternation:
    """Earlier parts are preferred. There is at least one."""

    parts: tuple[Tree, ...]


@dataclass(frozen=True, eq=False)
class Repeat:
    body: Tree
    low: int
    high: int | None
    is_greedy: bool = True


@dataclass(frozen=True, eq=False)
class Capture:
    body: Tree
    group: int


@dataclass(frozen=True, eq=False)
class Look:
    body: Tree
    is_behind: bool
    is_positive: bool


@dataclass(frozen=True, eq=False)
class AtomicGroup:
    """Only the first match of its body is tried. `construct` names it in messages."""

    body: Tree
    construct: str


@dataclass(frozen=True, eq=False)
class Backreference:
    """Characters are compared after `fold`."""

    group: int
    fold: Callable[[str], str] = str


@dataclass(frozen=True, eq=False)
class IfCaptured:
    """The first of its two parts if the group has a value, else the second."""

    group: int
    parts: tuple[Tree, ...]


Tree = (
    OneOf
    | Series
    | Alternation
    | Repeat
    | Capture
    | Look
    | AtomicGroup
    | Backreference
    | IfCaptured
)


@dataclass(frozen=True, eq=False)
class ParsedPattern:
    """The two dialects match one tree differently:

    | case                                   | Python               | ECMAScript            |
    | an optional iteration that is empty    | ends the loop        | fails                 |
    | groups in a loop, at a new iteration   | keep their values    | lose them             |
    | a backreference to a group without one | fails                | matches ""            |
    | the body of a lookbehind               | is matched forwards  | is matched backwards  |
    | the search after an empty match        | is for a longer one  | starts one further on |
    """

    root: Tree
    is_ecmascript: bool


ANY_CHARACTER: Final = OneOf(UNICODE)
TEXT_START: Final = Look(ANY_CHARACTER, is_behind=True, is_positive=False)
TEXT_END: Final = Look(ANY_CHARACTER, is_behind=False, is_positive=False)


def series(parts: list[Tree]) -> Tree:
    return parts[0] if len(parts) == 1 else Series(tuple(parts))


def line_edge(line_ends: CharSet, is_start: bool) -> Tree:
    return Look(OneOf(UNICODE - line_ends), is_behind=is_start, is_positive=False)


def word_boundary(word_characters: CharSet, is_wanted: bool) -> Tree:
    word = OneOf(word_characters)
    after_word = Series((Look(word, True, True), Look(word, False, not is_wanted)))
    after_other = Series((Look(word, True, False), Look(word, False, is_wanted)))
    return Alternation((after_word, after_other))


def children(tree: Tree) -> tuple[Tree, ...]:
    if isinstance(tree, OneOf | Backreference):
        return ()
    return tree.parts if isinstance(tree, Series | Alternation | IfCaptured) else (tree.body,)


def subtrees(root: Tree) -> Iterator[Tree]:
    pending = [root]
    while pending:
        yield (tree := pending.pop())
        pending += children(tree)


def groups_in(root: Tree) -> set[int]:
    return {tree.group for tree in subtrees(root) if isinstance(tree, Capture)}


def groups_read_by(root: Tree) -> set[int]:
    return {tree.group for tree in subtrees(root) if isinstance(tree, Backreference | IfCaptured)}


def widths(tree: Tree) -> tuple[int, int | None]:
    """Bounds on the length of a match."""
    if isinstance(tree, OneOf):
        return 1, 1
    if isinstance(tree, Look | Backreference):
        return 0, 0 if isinstance(tree, Look) else None
    lows, highs = zip(*map(widths, children(tree))) if children(tree) else ((0,), (0,))
    if isinstance(tree, Repeat):
        if 0 in (tree.high, highs[0]):
            return 0, 0
        return tree.low * lows[0], tree.high and highs[0] and tree.high * highs[0]
    if isinstance(tree, Series):
        return sum(lows), None if None in highs else sum(highs)
    return min(lows), None if None in highs else max(highs)


def whole_texts(root: Tree) -> Tree:
    """A tree that matches, from end to end, the texts in which a search for `root` succeeds."""
    parts = _factors(root)
    anything = [Repeat(ANY_CHARACTER, 0, None)]
    before, after = anything, anything
    while parts and parts[0] is TEXT_START:
        before, parts = [], parts[1:]
    while parts and parts[-1] is TEXT_END:
        after, parts = [], parts[:-1]
    return series([*before, *parts, *after])


def _factors(tree: Tree) -> list[Tree]:
    if isinstance(tree, Series):
        return [each for part in tree.parts for each in _factors(part)]
    return [tree]
