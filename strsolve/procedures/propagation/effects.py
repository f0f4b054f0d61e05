"""The classes of words that an automaton cannot tell apart, wherever in its input they stand.

An unknown replacement matters only by its class, so any one word can stand for it (Chen, Chen,
Hague, Lin, Wu, "What Is Decidable about String Constraints with the ReplaceAll Function", 2018).
"""

from __future__ import annotations

from intervals.charset import CharSet
from strsolve.algebra.characters import CHARS, text_of
from strsolve.automata.operations import shortest_word
from strsolve.automata.sfa import SFA, crawl
from strsolve.budget import Budget

# For each state, the states that a word leads to.
_Effect = tuple[frozenset[int], ...]


class Effects:
    """Classes are numbered from 0, those with shorter words first. There can be 2^(n²) of them."""

    def __init__(self, sfa: SFA, budget: Budget) -> None:
        self._sfa = sfa
        self._budget = budget
        labels = list({label: None for row in sfa.edges for label, _ in row})
        self._blocks: list[CharSet] = [block for block, _ in CHARS.minterms(labels)]
        identity = tuple([frozenset([state]) for state in range(sfa.size())])
        self._monoid = crawl(CHARS, [identity], self._successors, lambda effect: True, budget)

    def count(self) -> int:
        return self._monoid.size()

    def words(self, number: int) -> SFA:
        return self._monoid.between(self._monoid.initial, {number})

    def example(self, number: int) -> str:
        return text_of(shortest_word(self.words(number), self._budget) or [])

    def _successors(self, effect: _Effect) -> list[tuple[CharSet, _Effect]]:
        moves: list[tuple[CharSet, _Effect]] = []
        for block in self._blocks:
            self._budget.spend(sum([1 + len(states) for states in effect]))
            letter = CHARS.pick(block)
            moves.append((block, tuple([frozenset(self._sfa.step(s, letter)) for s in effect])))
        return moves
