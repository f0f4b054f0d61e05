"""The ways to share what is demanded of a concatenation among its pieces."""

from __future__ import annotations

from smtlib_frontend.terms import Term
from strsolve.automata.char_automata import ANY_WORD
from strsolve.automata.operations import product, reverse
from strsolve.automata.sfa import SFA, Numbering
from strsolve.automata.sft import domain
from strsolve.budget import Budget
from strsolve.procedures.propagation.meters import Meter


class Demand:
    """A term's value is to be in `words`, and measured by `meters`.

    Bit n of `reasons` says that the choice at level n of the search asked for part of this.
    """

    def __init__(self, words: SFA, meters: list[Meter], reasons: int = 0) -> None:
        self.words = words
        self.meters = meters
        self.reasons = reasons


class Split:
    """Runs the automaton and the meters side by side, and cuts the run between the pieces.

    Only cuts from which the remaining pieces can reach a final state are offered, so a choice
    can fail only over a shared variable or over arithmetic.
    """

    def __init__(
        self, pieces: tuple[Term, ...], values: list[SFA], demand: Demand, budget: Budget
    ) -> None:
        self._pieces = pieces
        self._values = values
        self._demand = demand
        self._budget = budget
        self._joint = demand.words
        # For each joint state, the state of the automaton and then that of each meter.
        self._parts: list[tuple[int, ...]] = [(state,) for state in range(demand.words.size())]
        for meter in demand.meters:
            self._run_beside(meter)
        backwards = reverse(self._joint)
        self._live = [self._joint.final]
        for piece, words in zip(pieces[::-1], values[::-1]):
            if piece.op == "string":
                self._live.append(self._after_text(backwards, self._live[-1], piece.text[::-1]))
            else:
                self._live.append(set(self._after(backwards, self._live[-1], reverse(words))))
        self._live.reverse()
        # (piece, state before it) from which no choice works, and the levels to blame.
        self.dead_ends: dict[tuple[int, int], int] = {}

    def cuts(self, index: int, start: int) -> list[int]:
        """The states after a piece, nearest first. The first piece has no `start`, and the last
        has one cut, -1, for all final states."""
        starts = {start} if index else self._live[0].intersection(self._joint.initial)
        if index + 1 == len(self._pieces):
            return [-1]
        piece = self._pieces[index]
        if piece.op == "string":
            ends = sorted(self._after_text(self._joint, starts, piece.text))
        else:
            ends = self._after(self._joint, starts, self._values[index])
        return [state for state in ends if state in self._live[index + 1]]

    def share(self, index: int, start: int, cut: int) -> Demand:
        """What is demanded of a piece between two states."""
        words = self._demand.words
        if words is not ANY_WORD:
            initial = [self._parts[start][0]] if index else words.initial
            words = words.between(initial, words.final if cut < 0 else {self._parts[cut][0]})
        meters = []
        for place, meter in enumerate(self._demand.meters, 1):
            machine = meter.machine
            initial = [self._parts[start][place]] if index else machine.initial
            final = machine.final
            if cut >= 0:
                final = {self._parts[cut][place]: [()]}
            meters.append(meter.on(machine.between(initial, final)))
        return Demand(words, meters)

    def _run_beside(self, meter: Meter) -> None:
        states, pairs = Numbering(), Numbering()
        inputs = domain(meter.machine, self._budget, states)
        self._joint = product(self._joint, inputs, self._budget, pairs)
        self._parts = [(*self._parts[left], states.items[right]) for left, right in pairs.items]

    def _after(self, sfa: SFA, starts: set[int], words: SFA) -> list[int]:
        pairs = Numbering()
        product(sfa.between(sorted(starts), sfa.final), words, self._budget, pairs)
        return list(dict.fromkeys([state for state, own in pairs.items if own in words.final]))

    def _after_text(self, sfa: SFA, states: set[int], text: str) -> set[int]:
        for char in text:
            self._budget.spend(1 + len(states))
            states = sfa.step(states, ord(char))
        return states
