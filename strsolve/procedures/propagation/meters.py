"""Integer measures of a string, as transducers that can be pushed back like automata.

These are the cost-enriched automata of Chen et al., "A Decision Procedure for Path Feasibility
of String Manipulating Programs with Integer Data Type", 2020.
"""

from __future__ import annotations

from intervals.charset import CharSet
from smtlib_frontend.terms import Term
from strsolve.automata.sfa import Numbering
from strsolve.automata.sft import SFT, Output, evaluate_output
from strsolve.budget import Budget, Unsupported
from strsolve.procedures.parikh import MAX_SLOTS, SLOT, slot_of


class Meter:
    """A term must have a run of `machine`. What it writes to slot i adds to `counters[i]`."""

    def __init__(self, counters: list[Term], machine: SFT) -> None:
        self.counters = counters
        self.machine = machine

    def on(self, machine: SFT) -> Meter:
        return Meter(self.counters, machine)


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


def side_by_side(left: Meter, right: Meter, budget: Budget) -> Meter:
    """One meter for both, with the counters of `left` first."""
    if len(left.counters) + len(right.counters) > MAX_SLOTS:
        raise Unsupported("a string has too many measures")
    offset = SLOT * len(left.counters)
    first, second = left.machine, right.machine
    pairs = Numbering()
    initial = [pairs.of((p, q)) for p in first.initial for q in second.initial]
    edges: list[list[tuple[CharSet, Output, int]]] = []
    final: dict[int, list[Output]] = {}

    def joined(ours: Output, theirs: Output) -> Output:
        return ours + tuple([function + offset for function in theirs])

    for p, q in pairs.items:
        budget.spend(3 + 2 * len(first.edges[p]) * len(second.edges[q]))
        if p in first.final and q in second.final:
            final[len(edges)] = [joined(a, b) for a in first.final[p] for b in second.final[q]]
        edges.append(
            [
                (label & guard, joined(ours, theirs), pairs.of((target, other)))
                for label, ours, target in first.edges[p]
                for guard, theirs, other in second.edges[q]
                if label & guard
            ]
        )
    return Meter(left.counters + right.counters, SFT(edges, initial, final))


def readings(meter: Meter, text: str, budget: Budget) -> list[tuple[int, ...]]:
    """Every way in which a literal can add to the counters."""
    machine = meter.machine
    runs = {(state, (0,) * len(meter.counters)) for state in machine.initial}
    for char in text:
        budget.spend(4 * len(runs))
        runs = {
            (target, _added(values, output, ord(char)))
            for state, values in runs
            for label, output, target in machine.edges[state]
            if ord(char) in label
        }
    return sorted(
        {_added(values, end, 0) for state, values in runs for end in machine.final.get(state, [])}
    )


def _added(values: tuple[int, ...], output: Output, code: int) -> tuple[int, ...]:
    sums = list(values)
    for function in output:
        slot, weight = slot_of(evaluate_output(function, code))
        sums[slot] += weight
    return tuple(sums)


def _sum(output: Output) -> Output:
    sums: dict[int, int] = {}
    for function in output:
        if function >= 0:
            slot, weight = slot_of(function)
            sums[slot] = sums.get(slot, 0) + weight
    constants = [SLOT * slot + sums[slot] for slot in sorted(sums) if sums[slot]]
    return tuple(constants + [function for function in output if function < 0])
