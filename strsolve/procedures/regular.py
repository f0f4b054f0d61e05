"""The Regular procedure: emptiness by a search over derivatives."""

from __future__ import annotations

from strsolve.procedures.emptiness import EmptinessProcedure
from strsolve.procedures.interface import Problem
from strsolve.regex.node import Node
from strsolve.regex.search import WordSearch


class Regular(EmptinessProcedure):
    """Looks for a word by best-first search over symbolic derivatives.

    Takes what an `EmptinessProcedure` does, answers `sat` or `unsat`, and is complete for it.
    Veanes, Ball, Ebner, Zhuchko, "Symbolic Automata: Omega-Regularity Modulo Theories".
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._searches: dict[Node, WordSearch] = {}

    def find_word(self, node: Node) -> list[int] | None:
        if node not in self._searches:
            self._searches[node] = WordSearch(self.languages, node)
        return self._searches[node].run()
