"""Integer measures of a string, as transducers that can be pushed back like automata."""

from __future__ import annotations

from intervals.charset import CharSet
from smtlib_frontend.build import ONE, total
from smtlib_frontend.terms import Term
from strsolve.algebra.characters import ALL_CHARS
from strsolve.automata.sft import COPY, SFT, Output, evaluate_output
from strsolve.budget import Budget

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Final


class Meter:
    """What `machine` outputs for a term, summed, is that term's contribution to `counter`."""

    def __init__(self, counter: Term, machine: SFT) -> None:
        self.counter = counter
        self.machine = machine

    def measures_length(self) -> bool:
        return self.machine.edges is _LENGTH.edges


_LENGTH: Final = SFT([[(ALL_CHARS, (1,), 0)]], [0], {0: [()]})

# One more than `str.to_code`. State 1 guesses that the first character is the only one.
_CODE: Final = SFT(
    [
        [(ALL_CHARS, (COPY + 1,), 1), (ALL_CHARS, (), 2)],
        [],
        [(ALL_CHARS, (), 3)],
        [(ALL_CHARS, (), 3)],
    ],
    [0],
    {0: [()], 1: [()], 3: [()]},
)

# A mark on any position is worth `position * POSITION_WEIGHT + code + 1`; the end has code -1.
POSITION_WEIGHT: Final = 1 << 18
MARK: Final = SFT(
    [[(ALL_CHARS, (POSITION_WEIGHT,), 0), (ALL_CHARS, (COPY + 1,), 1)], [(ALL_CHARS, (), 1)]],
    [0],
    {0: [()], 1: [()]},
)


def meter_for(measure: Term) -> Meter | None:
    """The meter that gives an integer function of its first argument, if there is one."""
    if measure.op == "str.len":
        return Meter(measure, _LENGTH)
    return Meter(total([measure, ONE]), _CODE) if measure.op == "str.to_code" else None


def summed(machine: SFT) -> SFT:
    """The same meter with the constants of each output added up, so that more edges merge."""
    edges = [[(label, _sum(output), to) for label, output, to in row] for row in machine.edges]
    final = {state: [_sum(output) for output in ends] for state, ends in machine.final.items()}
    return SFT(edges, machine.initial, final)


def mirrored(machine: SFT) -> SFT:
    """The meter of the reversed word. A new state stands for each way to end, and pays for it."""
    edges: list[list[tuple[CharSet, Output, int]]] = [[] for _ in machine.edges]
    for source, row in enumerate(machine.edges):
        for label, output, target in row:
            edges[target].append((label, output, source))
    final: dict[int, list[Output]] = {state: [()] for state in machine.initial}
    initial = []
    for state, endings in machine.final.items():
        for ending in endings:
            if state in machine.initial:
                final[len(edges)] = [ending]
            initial.append(len(edges))
            edges.append([(label, ending + output, to) for label, output, to in edges[state]])
    return SFT(edges, initial, final)


def readings(machine: SFT, text: str, budget: Budget) -> list[int]:
    """Every sum that a meter can give a literal."""
    runs = {(state, 0) for state in machine.initial}
    for char in text:
        budget.spend(2 * len(runs))
        code = ord(char)
        runs = {
            (target, value + sum([evaluate_output(function, code) for function in output]))
            for state, value in runs
            for label, output, target in machine.edges[state]
            if code in label
        }
    return sorted(
        {value + sum(end) for state, value in runs for end in machine.final.get(state, [])}
    )


def _sum(output: Output) -> Output:
    constant = sum([function for function in output if function >= 0])
    copies = tuple([function for function in output if function < 0])
    return (constant, *copies) if constant else copies
