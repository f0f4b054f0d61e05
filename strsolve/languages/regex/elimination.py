"""Regexes for the states of an automaton, by state elimination and Arden's lemma."""

from __future__ import annotations

from collections.abc import Callable
from heapq import heapify, heappop, heappush
from typing import Any

from strsolve.base.budget import STEPS_TO_BUILD
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.node import Node


def least_solution(
    regexes: RegexBuilder,
    starts: list[Any],
    edges_from: Callable[[Any], list[tuple[Node, Any]]],
    exit_from: Callable[[Any], Node],
) -> list[Node]:
    """X[s] for each start s, where X[s] is `exit_from(s)` or, for an edge (r, t) from s, r·X[t].

    Precondition: the starts reach finitely many states, which are hashable.
    """
    unknowns: dict[Any, _StateEquation] = {}
    states: list[Any] = []

    def unknown(state: Any) -> _StateEquation:
        if state not in unknowns:
            unknowns[state] = _StateEquation(regexes, exit_from(state))
            states.append(state)
        return unknowns[state]

    # Nothing refers to these, so they are left with their solutions.
    answers = [_StateEquation(regexes, regexes.empty) for _ in starts]
    for answer, start in zip(answers, starts):
        answer.connect(regexes.epsilon, unknown(start))
    for state in states:
        for step, target in edges_from(state):
            unknowns[state].connect(step, unknown(target))
    # The fewest new edges first, and of those the farthest from the starts.
    queue = [(each.cost(), -index, each) for index, each in enumerate(unknowns.values())]
    heapify(queue)
    while queue:
        cost, order, cheapest = heappop(queue)
        if cheapest.cost() > cost:
            heappush(queue, (cheapest.cost(), order, cheapest))
        else:
            cheapest.eliminate()
    return [answer.exit for answer in answers]


class _StateEquation:
    def __init__(self, regexes: RegexBuilder, leaving: Node) -> None:
        self.exit = leaving
        self._regexes = regexes
        self._outgoing: dict[_StateEquation, Node] = {}
        self._incoming: dict[_StateEquation, None] = {}

    def connect(self, step: Node, target: _StateEquation) -> None:
        self._regexes.budget.spend(STEPS_TO_BUILD)
        earlier = self._outgoing.get(target, self._regexes.empty)
        self._outgoing[target] = self._regexes.union([earlier, step])
        target._incoming[self] = None

    def cost(self) -> int:
        return len(self._incoming) * len(self._outgoing)

    def eliminate(self) -> None:
        regexes = self._regexes
        around = regexes.star(self._outgoing.pop(self, regexes.empty))
        self._incoming.pop(self, None)
        for target in self._outgoing:
            del target._incoming[self]
        for source in self._incoming:
            prefix = regexes.concat(source._outgoing.pop(self), around)
            source.exit = regexes.union([source.exit, regexes.concat(prefix, self.exit)])
            for target, step in self._outgoing.items():
                source.connect(regexes.concat(prefix, step), target)
