"""The pre-image of a constraint under concatenation: a choice of a state after each piece."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.base.budget import Budget
from strsolve.languages.automata.char_automata import AnyWord, states_after
from strsolve.languages.automata.cost_automata import CostAutomaton
from strsolve.languages.automata.operations import product, reverse
from strsolve.languages.automata.sfa import SFA, Numbering
from strsolve.languages.automata.sft import domain
from strsolve.solver.procedures.propagation.constraints import RegularConstraint

# In place of a state: all initial ones before the first piece, all final ones after the last.
BOUNDARY: Final = -1


class ConcatenationSplit:
    """Cuts a run of the product of a constraint's automata between the pieces.

    Only cuts from which the remaining pieces can reach a final state are offered, so a choice
    can fail only over a shared variable or over arithmetic.
    """

    def __init__(
        self,
        pieces: tuple[Term, ...],
        values: list[SFA],
        constraint: RegularConstraint,
        budget: Budget,
    ) -> None:
        """`values` has a superset of each piece's values."""
        self._pieces = pieces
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
        for piece, words in zip(pieces[::-1], values[::-1]):
            if piece.op == "string":
                self._live.append(self._after_text(backwards, self._live[-1], piece.text[::-1]))
            else:
                self._live.append(set(self._after(backwards, self._live[-1], reverse(words))))
        self._live.reverse()

    def cuts(self, index: int, start: int) -> list[int]:
        """The states that may follow a piece, nearest first."""
        if index + 1 == len(self._pieces):
            return [BOUNDARY]
        starts = {start} if index else self._live[0].intersection(self._product.initial)
        piece = self._pieces[index]
        if piece.op == "string":
            ends = sorted(self._after_text(self._product, starts, piece.text))
        else:
            ends = self._after(self._product, starts, self._values[index])
        return [state for state in ends if state in self._live[index + 1]]

    def between(self, start: int, cut: int) -> RegularConstraint:
        """The constraint on a piece that leads from one state to another."""
        words = self._constraint.words
        if not isinstance(words, AnyWord):
            initial = words.initial if start == BOUNDARY else [self._factors[start][0]]
            words = words.between(
                initial, words.final if cut == BOUNDARY else {self._factors[cut][0]}
            )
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

    def _after(self, sfa: SFA, starts: set[int], words: SFA) -> list[int]:
        return states_after(sfa.between(sorted(starts), sfa.final), words, self._budget)

    def _after_text(self, sfa: SFA, states: set[int], text: str) -> set[int]:
        for char in text:
            self._budget.spend(1 + len(states))
            states = sfa.step(states, ord(char))
        return states
