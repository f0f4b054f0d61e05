"""Random texts that a pattern is likely to match, for a search that tries each."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from intervals.charset import CharSet
from smtlib_frontend.dialects.tree import (
    Alternation,
    AtomicGroup,
    Backreference,
    Capture,
    IfCaptured,
    Look,
    OneOf,
    Repeat,
    Series,
    Tree,
)
from strsolve.languages.algebra.characters import CHARS

_MAX_PARTS: Final = 2000


def sample_match(root: Tree, hint: str, below: Callable[[int], int], alphabet: CharSet) -> str:
    """`below(n)` is a random number under n. A group may get a part of `hint` as its text."""
    groups: dict[int, str] = {}
    parts_left = _MAX_PARTS

    def text_of(tree: Tree) -> str:
        nonlocal parts_left
        parts_left -= 1
        if parts_left < 0:
            return ""
        if isinstance(tree, OneOf):
            members = tree.members & alphabet
            if not members:
                return ""
            code = (
                ord(hint[below(len(hint))]) if hint and below(2) else CHARS.pick(members) + below(3)
            )
            return chr(code if code in members else CHARS.pick(members))
        if isinstance(tree, Series):
            return "".join(map(text_of, tree.parts))
        if isinstance(tree, Alternation):
            return text_of(tree.parts[below(len(tree.parts))])
        if isinstance(tree, Repeat):
            count = tree.low + below(1 + (1 << below(5)))
            count = min(count, _MAX_PARTS if tree.high is None else tree.high, _MAX_PARTS)
            return "".join([text_of(tree.body) for _ in range(count)])
        if isinstance(tree, Capture):
            text = text_of(tree.body)
            if hint and not below(3):
                text = hint if below(2) else hint[below(len(hint)) :][: 1 + below(len(hint))]
            groups[tree.group] = text
            return text
        if isinstance(tree, Backreference):
            return groups.get(tree.group, "")
        if isinstance(tree, IfCaptured):
            return text_of(tree.parts[tree.group not in groups])
        if isinstance(tree, Look) and not (tree.is_positive and below(2)):
            return ""
        assert isinstance(tree, Look | AtomicGroup)
        return text_of(tree.body)

    return text_of(root)
