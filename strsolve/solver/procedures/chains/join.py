"""Two machines with inputs of their own as one, whose runs make two tracks equal."""

from __future__ import annotations

from strsolve.base.budget import STEPS_TO_BUILD, Budget
from strsolve.solver.procedures.chains.delays import MISMATCH, NO_DELAY, delay_between
from strsolve.solver.procedures.chains.multitrack import (
    END,
    START,
    Multitrack,
    MultitrackBuilder,
    TrackEdge,
)
from strsolve.solver.procedures.chains.systems import TrackComparison


class EquationJoin(MultitrackBuilder):
    """Only the machine that is behind moves, so no delay is longer than one edge's output.

    Precondition: only the first writes the equation's left track, and only the second its right.
    """

    def __init__(
        self, first: Multitrack, second: Multitrack, equation: TrackComparison, budget: Budget
    ) -> None:
        super().__init__((START, START, NO_DELAY), (END, END, NO_DELAY))
        self._first = first
        self._second = second
        self._equation = equation
        self._budget = budget

    def row(self, state: int) -> list[TrackEdge]:
        one, two, (left, right) = self.states.items[state]
        first_moves = bool(right) or (not left and one != END)
        edges = self._first[one] if first_moves else self._second[two]
        self._budget.spend(STEPS_TO_BUILD + len(edges))
        row: list[TrackEdge] = []
        for letter, outputs, target in edges:
            equation = self._equation
            delay = delay_between(left + outputs[equation.left], right + outputs[equation.right])
            if delay != MISMATCH:
                after = (target, two, delay) if first_moves else (one, target, delay)
                row.append((letter, outputs, self.states.of(after)))
        return row
