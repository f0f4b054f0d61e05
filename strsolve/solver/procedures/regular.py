"""The Regular procedure: emptiness by a search over derivatives."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.languages.regex.node import Node
from strsolve.languages.regex.search import WordSearch
from strsolve.solver.procedures.emptiness import EmptinessProcedure
from strsolve.solver.procedures.interface import Problem

_SHARES_OF_A_TURN: Final = 4


class Regular(EmptinessProcedure):
    """Looks for a word by best-first search over symbolic derivatives.

    Takes what an `EmptinessProcedure` does, answers `sat` or `unsat`, and is complete for it.
    Veanes, Ball, Ebner, Zhuchko, "Symbolic Automata: Omega-Regularity Modulo Theories".
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._searches: dict[Node, WordSearch] = {}
        self._reversals: dict[Node, Node] = {}

    def find_word(self, node: Node) -> list[int] | None:
        """A search that outlasts its turn shares the next ones with a search from the other end,
        which is quick where the operands of an intersection cannot end alike."""
        if node in self._searches:
            with self.budget.at_most(self.budget.steps_left() // _SHARES_OF_A_TURN):
                word = self._search(self.languages.reverse(node, self._reversals))
                return None if word is None else word[::-1]
        return self._search(node)

    def _search(self, node: Node) -> list[int] | None:
        if node not in self._searches:
            self._searches[node] = WordSearch(self.languages, node)
        return self._searches[node].run()
