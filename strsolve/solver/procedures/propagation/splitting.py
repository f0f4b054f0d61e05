"""Constraints on a term, and their pre-images under concatenation: a state after each piece."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.base.budget import Budget
from strsolve.languages.automata.char_automata import AnyWord, states_after
from strsolve.languages.automata.cost_automata import CostAutomaton
from strsolve.languages.automata.operations import product, reverse
from strsolve.languages.automata.sfa import SFA, Numbering
from strsolve.languages.automata.sft import domain

# In place of a state: all initial ones before the first piece, all final ones after the last.
BOUNDARY: Final = -1


class RegularConstraint:
    """A term's value is in `words`, and has a run in each automaton of `costs`.

    Bit n of `reasons` says that decision n of the search asked for part of this.
    """

    def __init__(self, words: SFA, costs: list[CostAutomaton], reasons: int = 0) -> None:
        self.words = words
        self.costs = costs
        self.reasons = reasons


class ConcatenationSplit:
    """Cuts a run of the product of a constraint's automata between the pieces.

    Only cuts from which the remaining pieces can reach a final state are offered, so a choice
    can fail only over a shared variable or over arithmetic.
    """

    def __init__(
        self, values: list[SFA | str], constraint: RegularConstraint, budget: Budget
    ) -> None:
        """`values` has the text of each literal, and a superset of each other piece's values."""
        self._values = values
        self._constraint = constraint
        self._budget = budget
        self._product = constraint.words
        # For each state of the product, that of `words` and then that of each cost automaton.
        self._factors: list[tuple[int, ...]] = [(s,) for s in range(constraint.words.size())]
        for costs in constraint.costs:
            self._multiply_by(costs)
        # Before each piece and after the last, the states from which the rest can be read.
        self._live = [self._product.final]
        backwards = reverse(self._product)
        for words in values[::-1]:
            mirrored = words[::-1] if isinstance(words, str) else reverse(words)
            self._live.append(set(self._after(backwards, self._live[-1], mirrored)))
        self._live.reverse()

    def cuts(self, index: int, start: int) -> list[int]:
        """The states that may follow a piece, nearest first."""
        if index + 1 == len(self._values):
            return [BOUNDARY]
        starts = {start} if index else self._live[0].intersection(self._product.initial)
        ends = self._after(self._product, starts, self._values[index])
        return [state for state in ends if state in self._live[index + 1]]

    def between(self, start: int, cut: int) -> RegularConstraint:
        """The constraint on a piece that leads from one state to another."""
        words = self._constraint.words
        if not isinstance(words, AnyWord):
            initial = words.initial if start == BOUNDARY else [self._factors[start][0]]
            ends = words.final if cut == BOUNDARY else {self._factors[cut][0]}
            words = words.between(initial, ends)
        costs = []
        for place, automaton in enumerate(self._constraint.costs, 1):
            machine = automaton.machine
            initial = machine.initial if start == BOUNDARY else [self._factors[start][place]]
            final = machine.final
            if cut != BOUNDARY:
                final = {self._factors[cut][place]: [()]}
            costs.append(automaton.with_machine(machine.between(initial, final)))
        return RegularConstraint(words, costs)

    def _multiply_by(self, costs: CostAutomaton) -> None:
        states, pairs = Numbering(), Numbering()
        inputs = domain(costs.machine, self._budget, states)
        self._product = product(self._product, inputs, self._budget, pairs)
        self._factors = [(*self._factors[old], states.items[new]) for old, new in pairs.items]

    def _after(self, sfa: SFA, states: set[int], words: SFA | str) -> list[int]:
        if not isinstance(words, str):
            return states_after(sfa.between(sorted(states), sfa.final), words, self._budget)
        for char in words:
            self._budget.spend(1 + len(states))
            states = sfa.step(states, ord(char))
        return sorted(states)
