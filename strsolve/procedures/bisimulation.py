"""Regular constraints and equalities of languages, by bisimulation up to congruence."""

from __future__ import annotations

from strsolve.algebra.characters import text_of
from strsolve.automata import bisimulation
from strsolve.automata.large_loops import emptiness_search
from strsolve.procedures.interface import Problem
from strsolve.procedures.regular import Regular
from strsolve.regex.node import Node


class Bisimulation(Regular):
    """Proves inclusions whose larger side has too many deterministic states to enumerate."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._bisimulations: dict[Node, bisimulation.Bisimulation] = {}

    def find_word(self, node: Node) -> str | None:
        if node not in self._bisimulations:
            self._bisimulations[node] = emptiness_search(self.languages, node)
        codes = self._bisimulations[node].run()
        return None if codes is None else text_of(codes)
