"""Multitrack machines: finite transducers with one input and several outputs, the tracks."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from strsolve.base.budget import ITEMS_PER_STEP, Budget, Unsupported
from strsolve.languages.automata.sfa import Numbering

# The letter read, after its source's tag, or nothing; what each track receives; the target.
TrackEdge = tuple[str, tuple[str, ...], int]
# The edges from each state. A run leads from `START` to `END`.
Multitrack = list[list[TrackEdge]]

START: Final = 0
END: Final = 1

_MAX_EDGES: Final = 1_000_000


class MultitrackBuilder:
    """Makes the row of each state that is named in `states`. `build` goes on after `OutOfSteps`."""

    def __init__(self, start: object, end: object) -> None:
        self.states = Numbering()
        self.states.of(start)
        self.states.of(end)
        self.machine: Multitrack = []
        self._size = 0

    def row(self, state: int) -> list[TrackEdge]:
        raise NotImplementedError

    def build(self) -> Multitrack:
        machine = self.machine
        while len(machine) < len(self.states.items):
            machine.append(self.row(len(machine)))
            self._size += len(machine[-1])
            if self._size > _MAX_EDGES:
                raise Unsupported("the product of the transducers is too large")
        return machine


def reversal(machine: Multitrack, budget: Budget) -> Multitrack:
    """The machine that reads and writes everything backwards."""
    swapped = {START: END, END: START}
    reversed_rows: Multitrack = [[] for _ in machine]
    for source, row in enumerate(machine):
        budget.spend(1 + len(row))
        for letter, outputs, target in row:
            backwards = tuple([output[::-1] for output in outputs])
            edge = (letter[::-1], backwards, swapped.get(source, source))
            reversed_rows[swapped.get(target, target)].append(edge)
    return reversed_rows


def predecessors(machine: Multitrack, budget: Budget) -> list[list[tuple[int, tuple[str, ...]]]]:
    """For each state, the source and the outputs of each edge into it."""
    entering: list[list[tuple[int, tuple[str, ...]]]] = [[] for _ in machine]
    for source, row in enumerate(machine):
        budget.spend(1 + len(row) // ITEMS_PER_STEP)
        for _, outputs, target in row:
            entering[target].append((source, outputs))
    return entering
