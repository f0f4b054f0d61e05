"""The Bisimulation procedure: emptiness by bisimulation up to congruence."""

from __future__ import annotations

from strsolve.languages.automata.bisimulation import BisimulationSearch
from strsolve.languages.automata.large_loops import emptiness_search
from strsolve.languages.regex.node import Node
from strsolve.solver.procedures.emptiness import EmptinessProcedure
from strsolve.solver.procedures.interface import Problem


class Bisimulation(EmptinessProcedure):
    """Proves inclusions whose larger side has too many deterministic states to enumerate.

    Takes what an `EmptinessProcedure` does, answers `sat` or `unsat`, and is complete for it.
    D'Antoni, Kincaid, Wang, "A Symbolic Decision Procedure for Symbolic Alternating Finite
    Automata".
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._searches: dict[Node, BisimulationSearch] = {}

    def find_word(self, node: Node) -> list[int] | None:
        if node not in self._searches:
            self._searches[node] = emptiness_search(self.languages, node)
        return self._searches[node].run()
