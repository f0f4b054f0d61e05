"""Words of an extended regex, by best-first search over its partial derivatives."""

from __future__ import annotations

from _heapq import heappop, heappush

from strsolve.base.budget import STEPS_TO_BUILD, check_witness_length
from strsolve.languages.algebra.base import Label, Letter
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.derivatives import moves
from strsolve.languages.regex.node import CONCAT, EMPTY, LETTER, LOOP, Node, factors


class WordSearch:
    """A search that can go on after `OutOfSteps`.

    With `shortest` it is A* on the least length. Otherwise it is greedy: a step that helps any
    operand of an intersection comes first, so n `contains` do not cost 2^n states.
    """

    def __init__(self, regexes: RegexBuilder, root: Node, shortest: bool = False) -> None:
        self._regexes = regexes
        self._shortest = shortest
        # How each node was reached: (letters read, the node before, the last guard).
        self._routes: dict[Node, tuple[int, Node, Label]] = {root: (0, root, None)}
        self._queue: list[tuple[int, int, int, Node]] = []
        if root.kind != EMPTY:
            self._queue.append((0, 0, root.id, root))

    def run(self) -> list[Letter] | None:
        """A word, or None if the language is empty."""
        while self._queue:
            node = self._queue[0][3]
            if node.nullable or node.is_plain:
                return self._word_through(node)
            successors = moves(self._regexes, node)
            self._regexes.budget.spend(STEPS_TO_BUILD + len(successors))
            heappop(self._queue)
            read = self._routes[node][0] + 1
            for guard, target in successors:
                route = self._routes.get(target)
                if route is None or (self._shortest and read < route[0]):
                    self._routes[target] = (read, node, guard)
                    cost = read + target.min_length if self._shortest else target.distance
                    heappush(self._queue, (cost, target.distance, -target.id, target))
        return None

    def _word_through(self, last: Node) -> list[Letter]:
        read, node, guard = self._routes[last]
        check_witness_length(read + last.min_length)
        word = []
        while read:
            word.append(self._regexes.algebra.pick(guard))
            read, node, guard = self._routes[node]
        return word[::-1] + _shortest_plain_word(self._regexes, last)


def find_word(regexes: RegexBuilder, node: Node) -> list[Letter] | None:
    return WordSearch(regexes, node).run()


def shortest_word(regexes: RegexBuilder, node: Node) -> list[Letter] | None:
    return WordSearch(regexes, node, shortest=True).run()


def _shortest_plain_word(regexes: RegexBuilder, node: Node) -> list[Letter]:
    """Precondition: the node is nullable, or plain and not empty."""
    if node.nullable:
        return []
    if node.kind == LETTER:
        return [regexes.algebra.pick(node.label)]
    if node.kind == CONCAT:
        return [letter for part in factors(node) for letter in _shortest_plain_word(regexes, part)]
    if node.kind == LOOP:
        return _shortest_plain_word(regexes, node.parts[0]) * node.low
    return _shortest_plain_word(regexes, min(node.parts, key=lambda part: part.min_length))
