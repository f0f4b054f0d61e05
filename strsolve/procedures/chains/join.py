"""Two machines with inputs of their own as one, whose runs make two tracks equal."""

from __future__ import annotations

from strsolve.budget import Budget
from strsolve.procedures.chains.machine import END, START, Builder, Edge, Machine
from strsolve.procedures.chains.overhangs import DIFFERENT, LEVEL, cancelled
from strsolve.procedures.chains.reading import Comparison


class Join(Builder):
    """Only the machine that is behind moves, so no overhang is longer than one edge's output.

    Precondition: only the first writes the equation's left track, and only the second its right.
    """

    def __init__(
        self, first: Machine, second: Machine, equation: Comparison, budget: Budget
    ) -> None:
        super().__init__((START, START, LEVEL), (END, END, LEVEL))
        self._first = first
        self._second = second
        self._equation = equation
        self._budget = budget

    def row(self, state: int) -> list[Edge]:
        one, two, (left, right) = self.states.items[state]
        first_moves = bool(right) or (not left and one != END)
        edges = self._first[one] if first_moves else self._second[two]
        self._budget.spend(3 + len(edges))
        row: list[Edge] = []
        for letter, outputs, target in edges:
            equation = self._equation
            overhang = cancelled(left + outputs[equation.left], right + outputs[equation.right])
            if overhang != DIFFERENT:
                after = (target, two, overhang) if first_moves else (one, target, overhang)
                row.append((letter, outputs, self.states.of(after)))
        return row
