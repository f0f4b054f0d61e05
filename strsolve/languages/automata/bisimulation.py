"""Equivalence, inclusion and emptiness of S-AFAs by bisimulation up to congruence.

Algorithm 2 of D'Antoni, Kincaid and Wang, "A Symbolic Decision Procedure for Symbolic Alternating
Finite Automata". Unlike the printed version, it relates the successors of a pair rather than the
pair again, and checks the first pairs for acceptance too.
"""

from __future__ import annotations

from heapq import heappop, heappush

from strsolve.base.budget import STEPS_TO_BUILD
from strsolve.languages.algebra.base import Label, Letter
from strsolve.languages.automata.alternating import SAFA
from strsolve.languages.automata.congruence import Congruence
from strsolve.languages.automata.formulas import ALL, StateFormula, StateFormulas


class BisimulationSearch:
    """Whether both sides of each goal accept the same words. It can go on after `OutOfSteps`."""

    def __init__(self, automaton: SAFA, goals: list[tuple[StateFormula, StateFormula]]) -> None:
        self.relation = Congruence(automaton.formulas.budget)
        self._automaton = automaton
        self._word: list[Letter] | None = None
        # For each pair of the relation: the pair that it follows, or -1, and on which letter.
        self._routes: list[tuple[int, Letter]] = []
        # Small pairs come first, because they generate more of the congruence.
        self._worklist: list[tuple[int, int]] = []
        # The pair in hand, the letters that it has yet to try, and what the others led to.
        self._current = -1
        self._untried: Label = automaton.algebra.bottom
        self._successors: list[tuple[StateFormula, StateFormula, Letter]] = []
        for left, right in goals:
            self._note(left, right, None)

    def run(self) -> list[Letter] | None:
        """A word that only one side of some goal accepts, or None if there is none."""
        algebra = self._automaton.algebra
        while self._word is None:
            if not algebra.is_empty(self._untried):
                self._try_a_letter()
            elif self._successors:
                self._relate_successors()
            elif self._worklist:
                self._current = heappop(self._worklist)[1]
                self._untried = algebra.top
            else:
                break
        return self._word

    def _try_a_letter(self) -> None:
        """One representative stands for all the letters on which both sides move alike."""
        automaton, algebra = self._automaton, self._automaton.algebra
        automaton.formulas.budget.spend(STEPS_TO_BUILD)
        left, right = self.relation.pairs[self._current]
        letter = algebra.pick(self._untried)
        left_class, next_left = automaton.step(left, letter)
        right_class, next_right = automaton.step(right, letter)
        self._untried = algebra.difference(self._untried, algebra.meet(left_class, right_class))
        self._note(next_left, next_right, letter)

    def _note(self, left: StateFormula, right: StateFormula, letter: Letter) -> None:
        if left.accepting != right.accepting:
            self._word = self._word_to(self._current, letter)
        elif left is not right:
            self._successors.append((left, right, letter))

    def _relate_successors(self) -> None:
        successors = self._successors
        if len(successors) > 1:
            successors.sort(key=lambda successor: -successor[0].size - successor[1].size)
        while successors:
            self._automaton.formulas.budget.spend(STEPS_TO_BUILD)
            left, right, letter = successors[-1]
            if not self.relation.proves(left, right):
                heappush(self._worklist, (left.size + right.size, len(self._routes)))
                self._routes.append((self._current, letter))
                self.relation.add(left, right)
            successors.pop()

    def _word_to(self, pair: int, letter: Letter) -> list[Letter]:
        word = []
        while pair >= 0:
            word.append(letter)
            pair, letter = self._routes[pair]
        return word[::-1]


def inclusion_goal(
    formulas: StateFormulas, smaller: StateFormula, larger: StateFormula
) -> tuple[StateFormula, StateFormula]:
    """A pair that is equivalent just if `larger` accepts every word of `smaller`."""
    if smaller.kind == ALL:
        return formulas.all_of([smaller, larger]), smaller
    return formulas.any_of([smaller, larger]), larger
