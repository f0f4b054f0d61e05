"""Copies of a regex in another builder."""

from __future__ import annotations

from smtlib_frontend.hints import Callable, Container
from strsolve.languages.algebra.base import Label
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.node import EMPTY, LETTER, Node


def parts_first(root: Node, known: Container[Node] = ()) -> list[Node]:
    """The nodes under `root`, each after its parts, leaving out what is or lies under `known`."""
    done: dict[Node, None] = {}
    pending = [(root, False)]
    while pending:
        node, parts_are_done = pending.pop()
        if parts_are_done:
            done[node] = None
        elif node not in done and node not in known:
            pending.append((node, True))
            pending.extend([(part, False) for part in node.parts])
    return list(done)


class Transfer:
    """`letter` gives the regex that takes the place of each label."""

    def __init__(self, into: RegexBuilder, letter: Callable[[Label], Node]) -> None:
        self._into = into
        self._letter = letter
        self._copies: dict[Node, Node] = {}

    def of(self, root: Node) -> Node:
        into, copies = self._into, self._copies
        for node in parts_first(root, copies):
            if node.parts:
                copies[node] = into.rebuild(node, [copies[part] for part in node.parts])
            elif node.kind == LETTER:
                copies[node] = self._letter(node.label)
            else:
                copies[node] = into.empty if node.kind == EMPTY else into.epsilon
        return copies[root]
