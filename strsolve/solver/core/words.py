"""The words of a language, as many as are asked for."""

from __future__ import annotations

from intervals.charset import CharSet, single
from strsolve.base.budget import STEPS_TO_BUILD_TERM
from strsolve.languages.regex.derivatives import moves
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import Node


class Enumeration:
    """Breadth-first over prefixes, each of which is completed at once, so none is a dead end."""

    def __init__(self, languages: Languages, root: Node) -> None:
        self._languages = languages
        self._words: list[str] = []
        self._found: set[str] = set()
        self._completions: dict[Node, str | None] = {}
        self._visited: set[tuple[str, Node]] = set()
        # A prefix, the characters not yet tried after it, and the derivative by those.
        self._queue: list[tuple[str, CharSet, Node]] = []
        self._next = 0
        self._visit("", root)

    def word(self, index: int) -> str | None:
        """None if the language has no more than `index` words."""
        while len(self._words) <= index:
            if self._next == len(self._queue):
                return None
            prefix, chars, target = self._queue[self._next]
            code = self._languages.algebra.pick(chars)
            self._visit(prefix + chr(code), target)
            self._next += 1
            rest = chars - single(code)
            if rest:
                self._queue.append((prefix, rest, target))
        return self._words[index]

    def first(self, count: int) -> list[str]:
        self.word(count - 1)
        return self._words[:count]

    def _visit(self, prefix: str, node: Node) -> None:
        self._languages.budget.spend(STEPS_TO_BUILD_TERM)
        completion = self._completion(node)
        if completion is None or (prefix, node) in self._visited:
            return
        live = [m for m in moves(self._languages, node) if self._completion(m[1]) is not None]
        self._visited.add((prefix, node))
        self._queue += [(prefix, chars, target) for chars, target in live]
        if prefix + completion not in self._found:
            self._found.add(prefix + completion)
            self._words.append(prefix + completion)

    def _completion(self, node: Node) -> str | None:
        if node not in self._completions:
            self._completions[node] = self._languages.witness(node)
        return self._completions[node]
