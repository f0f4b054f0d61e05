"""Symbolic finite automata over any algebra."""

from __future__ import annotations

from smtlib_frontend.hints import Any, Callable, Iterable
from strsolve.base.budget import STEPS_TO_BUILD, STEPS_TO_VISIT, Budget
from strsolve.languages.algebra.base import Algebra, Label, Letter
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.derivatives import derivative, moves
from strsolve.languages.regex.node import Node, alternatives


class SFA:
    """States are 0, 1, ...; `edges[state]` lists (satisfiable label, target). Never changed."""

    def __init__(
        self,
        algebra: Algebra,
        edges: list[list[tuple[Label, int]]],
        initial: list[int],
        final: set[int],
    ) -> None:
        self.algebra = algebra
        self.edges = edges
        self.initial = initial
        self.final = final

    def size(self) -> int:
        return len(self.edges)

    def step(self, states: Iterable[int], letter: Letter) -> set[int]:
        contains = self.algebra.contains
        return {
            to for state in states for label, to in self.edges[state] if contains(label, letter)
        }

    def after(self, states: set[int], word: Iterable[Letter]) -> set[int]:
        for letter in word:
            states = self.step(states, letter)
        return states

    def accepts(self, word: Iterable[Letter]) -> bool:
        return not self.after(set(self.initial), word).isdisjoint(self.final)

    def between(self, initial: list[int], final: set[int]) -> SFA:
        """The same edges with other ends."""
        return SFA(self.algebra, self.edges, initial, final)


class Numbering:
    """Numbers things in the order in which they are first seen; `items` grows as a worklist."""

    def __init__(self) -> None:
        self.items: list[Any] = []
        self._numbers: dict[Any, int] = {}

    def of(self, item: Any) -> int:
        number = self._numbers.get(item)
        if number is None:
            number = self._numbers[item] = len(self.items)
            self.items.append(item)
        return number


def crawl(
    algebra: Algebra,
    starts: Iterable[Any],
    successors: Callable[[Any], list[tuple[Label, Any]]],
    is_final: Callable[[Any], bool],
    budget: Budget,
    states: Numbering | None = None,
) -> SFA:
    """The automaton of the hashable states that `successors` reaches, with parallel edges joined.

    Pass `states` to learn what each state number stands for.
    """
    states = Numbering() if states is None else states
    initial = sorted({states.of(start) for start in starts})
    edges: list[list[tuple[Label, int]]] = []
    final: set[int] = set()
    while len(edges) < len(states.items):
        state = states.items[len(edges)]
        if is_final(state):
            final.add(len(edges))
        found = successors(state)
        budget.spend(STEPS_TO_BUILD + STEPS_TO_VISIT * len(found))
        labels: dict[int, Label] = {}
        for label, successor in found:
            target = states.of(successor)
            earlier = labels.get(target)
            labels[target] = label if earlier is None else algebra.join(earlier, label)
        edges.append([(label, target) for target, label in labels.items()])
    return SFA(algebra, edges, initial, final)


def from_regex(regexes: RegexBuilder, root: Node) -> SFA:
    """The automaton of partial derivatives. It may have dead states."""
    return crawl(
        regexes.algebra,
        alternatives(root),
        lambda node: moves(regexes, node),
        lambda node: node.nullable,
        regexes.budget,
    )


def deterministic_from_regex(regexes: RegexBuilder, root: Node) -> SFA:
    """The complete deterministic automaton of derivatives."""
    return crawl(
        regexes.algebra,
        [root],
        lambda node: derivative(regexes, node),
        lambda node: node.nullable,
        regexes.budget,
    )


def from_labels(algebra: Algebra, labels: list[Label]) -> SFA:
    """The words whose i-th letter is in labels[i]."""
    edges = [[(label, index + 1)] for index, label in enumerate(labels)]
    return SFA(algebra, [*edges, []], [0], {len(labels)})
