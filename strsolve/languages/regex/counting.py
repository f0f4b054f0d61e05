"""Counting, listing and uniform sampling of the words of one length, over characters."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from intervals.charset import CharSet
from strsolve.base.budget import STEPS_TO_BUILD, STEPS_TO_VISIT
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.derivatives import derivative
from strsolve.languages.regex.node import EMPTY, Node, alternatives, exceeds

_BITS_ADDED_PER_STEP = 1000


def count_words(regexes: RegexBuilder, root: Node, length: int) -> int:
    ways = {root: 1}
    for left in reversed(range(length)):
        following: dict[Node, int] = {}
        for node, count in ways.items():
            regexes.budget.spend(count.bit_length() // _BITS_ADDED_PER_STEP)
            for label, target in _edges(regexes, node, left):
                following[target] = following.get(target, 0) + count * len(label)
        if not following:
            return 0
        ways = following
    return sum([count for node, count in ways.items() if node.nullable])


class WordsOfLength:
    """The deterministic automaton unrolled to a given length, without its dead ends."""

    def __init__(self, regexes: RegexBuilder, root: Node, length: int) -> None:
        self._budget = regexes.budget
        self._root = root
        self._layers: list[dict[Node, list[tuple[CharSet, Node]]]] = []
        reached = [root]
        while reached and len(self._layers) < length:
            left = length - len(self._layers) - 1
            layer = {node: _edges(regexes, node, left) for node in reached}
            self._layers.append(layer)
            reached = list({target: None for edges in layer.values() for _, target in edges})
        live = {node for node in reached if node.nullable}
        for layer in reversed(self._layers):
            for node, edges in layer.items():
                layer[node] = [edge for edge in edges if edge[1] in live]
            live = {node for node, edges in layer.items() if edges}
        self.is_empty = root not in live

    def in_order(self) -> Iterator[str]:
        """By code point."""
        word: list[str] = []
        choices = [iter([] if self.is_empty else [("", self._root)])]
        while choices:
            choice = next(choices[-1], None)
            if choice is None:
                choices.pop()
                continue
            depth = len(choices) - 1
            word[depth:] = [choice[0]]
            if depth == len(self._layers):
                yield "".join(word)
            else:
                choices.append(_characters(self._layers[depth][choice[1]]))

    def sample(self, count: int, random: Random) -> list[str]:
        """Independent draws, each word as likely as any other. Precondition: there is a word."""
        # How many words go on from each node of each layer; one from those past the last.
        totals: list[dict[Node, int]] = [{}]
        for layer in reversed(self._layers):
            self._budget.spend(STEPS_TO_BUILD * len(layer))
            totals.append({node: sum(_weights(edges, totals[-1])) for node, edges in layer.items()})
        totals.reverse()
        return [self._draw(totals, random) for _ in range(count)]

    def _draw(self, totals: list[dict[Node, int]], random: Random) -> str:
        self._budget.spend(1 + STEPS_TO_BUILD * len(self._layers))
        node = self._root
        word = []
        for depth, layer in enumerate(self._layers):
            edges = layer[node]
            index = 0
            if len(edges) > 1:
                weights = _weights(edges, totals[depth + 1])
                ticket = random.randrange(totals[depth][node])
                while ticket >= weights[index]:
                    ticket -= weights[index]
                    index += 1
            label, node = edges[index]
            word.append(chr(label.nth(random.randrange(len(label)))))
        return "".join(word)


def _edges(regexes: RegexBuilder, node: Node, left: int) -> list[tuple[CharSet, Node]]:
    """The derivative, without the alternatives that have no word of length `left`.

    Dropping them keeps `.*a.{40}` from needing its 2^41 deterministic states.
    """
    edges = []
    for label, target in derivative(regexes, node):
        options = alternatives(target)
        regexes.budget.spend(STEPS_TO_VISIT + len(options))
        fitting = [o for o in options if o.min_length <= left and not exceeds(left, o.max_length)]
        kept = target if len(fitting) == len(options) else regexes.union(fitting)
        if kept.kind != EMPTY:
            edges.append((label, kept))
    return edges


def _weights(edges: list[tuple[CharSet, Node]], totals: dict[Node, int]) -> list[int]:
    return [len(label) * totals.get(target, 1) for label, target in edges]


def _characters(edges: list[tuple[CharSet, Node]]) -> Iterator[tuple[str, Node]]:
    runs = [(low, high, target) for label, target in edges for low, high in label.ranges()]
    for low, high, target in sorted(runs, key=lambda run: run[0]):
        for code in range(low, high + 1):
            yield chr(code), target
