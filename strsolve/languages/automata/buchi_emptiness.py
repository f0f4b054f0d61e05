"""Emptiness of a Büchi automaton, with a word of concrete letters if it has one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from strsolve.base.budget import STEPS_TO_VISIT, Budget
from strsolve.languages.automata.buchi import Buchi
from strsolve.languages.automata.operations import shortest_word
from strsolve.languages.automata.sfa import SFA, Numbering

_LOOKAHEAD = 32


@dataclass(frozen=True)
class Lasso:
    """The infinite word `prefix`, `cycle`, `cycle`, and so on."""

    prefix: list[Any]
    cycle: list[Any]


def find_lasso(automaton: Buchi, budget: Budget) -> Lasso | None:
    """A word of the automaton. It explores only until it has closed an accepting cycle."""
    search = _CycleSearch(automaton, budget)
    accepting = search.run()
    if accepting is None:
        return None
    edges = [search.edges.get(state, []) for state in range(len(search.states.items))]
    # A copy of the accepting state starts the cycle, so that it has at least one letter.
    graph = SFA(automaton.algebra, [*edges, edges[accepting]], search.initial, {accepting})
    prefix = shortest_word(graph, budget)
    cycle = shortest_word(graph.between([len(edges)], {accepting}), budget)
    assert prefix is not None and cycle is not None
    return Lasso(prefix, cycle)


class _CycleSearch:
    """Depth-first search that merges strongly connected components as cycles close
    (Couvreur, "On-the-fly Verification of Linear Temporal Logic", 1999).
    """

    def __init__(self, automaton: Buchi, budget: Budget) -> None:
        self.states = Numbering()
        self.initial = [self.states.of(state) for state in automaton.initial]
        self.edges: dict[int, list[tuple[Any, int]]] = {}
        self._automaton = automaton
        self._budget = budget
        # The states whose component is unfinished, each with its place in that order.
        self._open: dict[int, int] = {}
        # For each unfinished component: the place of its first state, and an accepting state.
        self._components: list[tuple[int, int | None]] = []

    def run(self) -> int | None:
        """An accepting state that is reachable and lies on a cycle."""
        path: list[tuple[int | None, Iterator[int]]] = [(None, iter(self.initial))]
        while path:
            self._budget.spend(STEPS_TO_VISIT)
            state, targets = path[-1]
            target = next(targets, None)
            if target is None:
                path.pop()
                if state is not None:
                    self._leave(state)
            elif target not in self.edges:
                path.append((target, self._enter(target)))
            elif target in self._open and (accepting := self._close_cycle(target)) is not None:
                return accepting
        return None

    def _enter(self, state: int) -> Iterator[int]:
        item = self.states.items[state]
        self.edges[state] = []
        place = self._open[state] = len(self._open)
        self._components.append((place, state if self._automaton.is_accepting(item) else None))
        return self._targets(state, iter(self._automaton.successors(item)))

    def _targets(self, state: int, moves: Iterator[tuple[Any, Any]]) -> Iterator[int]:
        """Looks a few moves ahead for one that closes a cycle."""
        while edges := [(label, self.states.of(to)) for label, to in islice(moves, _LOOKAHEAD)]:
            self.edges[state] += edges
            yield from sorted([to for _, to in edges], key=lambda to: to not in self._open)

    def _leave(self, state: int) -> None:
        place = self._open[state]
        if self._components[-1][0] == place:
            self._components.pop()
            while len(self._open) > place:
                self._open.popitem()

    def _close_cycle(self, target: int) -> int | None:
        while True:
            place, accepting = self._components[-1]
            if accepting is not None or place <= self._open[target]:
                return accepting
            self._components.pop()
