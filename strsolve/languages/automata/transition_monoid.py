"""The transition monoid: the classes of words that an automaton cannot tell apart anywhere.

An unknown replacement matters only by its class, so any one word can stand for it (Chen, Chen,
Hague, Lin, Wu, "What Is Decidable about String Constraints with the ReplaceAll Function", 2018).
"""

from __future__ import annotations

from intervals.charset import CharSet
from intervals.minterms import minterms
from strsolve.base.budget import Budget
from strsolve.languages.algebra.characters import CHARS, text_of
from strsolve.languages.automata.operations import shortest_word
from strsolve.languages.automata.sfa import SFA, crawl

# For each state, the states that a word leads to.
_Relation = tuple[frozenset[int], ...]


class TransitionMonoid:
    """Elements are numbered from 0, those with shorter words first. There can be 2^(n²) of them."""

    def __init__(self, sfa: SFA, alphabet: CharSet, budget: Budget) -> None:
        self._sfa = sfa
        self._budget = budget
        labels = list({label: None for row in sfa.edges for label, _ in row})
        self._minterms: list[CharSet] = [block for block, _ in minterms(labels, alphabet)]
        identity = tuple([frozenset([state]) for state in range(sfa.size())])
        self._cayley_graph = crawl(CHARS, [identity], self._successors, lambda _: True, budget)

    def size(self) -> int:
        return self._cayley_graph.size()

    def words(self, element: int) -> SFA:
        return self._cayley_graph.between(self._cayley_graph.initial, {element})

    def shortest_word(self, element: int) -> str:
        return text_of(shortest_word(self.words(element), self._budget) or [])

    def _successors(self, relation: _Relation) -> list[tuple[CharSet, _Relation]]:
        moves: list[tuple[CharSet, _Relation]] = []
        for minterm in self._minterms:
            self._budget.spend(sum([1 + len(states) for states in relation]))
            letter = CHARS.pick(minterm)
            longer = [frozenset(self._sfa.step(states, letter)) for states in relation]
            moves.append((minterm, tuple(longer)))
        return moves
